"""Teach Numba the type of a `Struct`, and how to read and write its fields."""

from functools import cache
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from tdvrp.kernels.compiler.backend.lowering import set_apart
from tdvrp.kernels.compiler.layouts import Layout, Several
from tdvrp.kernels.compiler.struct import classes

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.void}
_WORD = ir.IntType(64)


class StructType(types.Type):
    """Numba's view of a `Struct` class."""


@cache
def numba_type(kind: Any) -> Any:
    """Return the Numba type of a kind of field or argument."""
    if isinstance(kind, Layout):
        element = numba.from_dtype(kind.dtype)
        return types.Array(element, kind.ndim, "C") if kind.ndim else element
    if isinstance(kind, Several):
        return types.CPointer(numba_type(kind.element))
    return _SCALARS.get(kind) or StructType(kind._name)


@register_model(StructType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:  # type: ignore[override]
        field = classes[struct.name]._fields.get(name)
        return field and numba_type(field.kind)


def _slot(builder: Any, struct: Any, offset: int, content: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [_WORD(offset)]), content.as_pointer())


@lower_getattr_generic(StructType)
def _load(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    field = classes[owner.name]._fields[name]
    kind = numba_type(field.kind)
    if not isinstance(kind, types.Array):
        data = builder.load(_slot(builder, struct, field.offset, context.get_data_type(kind)))
        set_apart(data, f"{owner.name}.{name}")
        return context.data_model_manager[kind].from_data(builder, data)

    def constant(index: int, content: Any) -> Any:
        value = builder.load(_slot(builder, struct, field.offset + index, content))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    shape = [constant(1 + axis, _WORD) for axis in range(kind.ndim)]
    count, strides = shape[-1], [_WORD(field.kind.dtype.itemsize)]
    for axis in reversed(range(kind.ndim - 1)):
        strides.insert(0, builder.mul(strides[-1], count))
        count = builder.mul(count, shape[axis])
    members = {
        "nitems": count,
        "itemsize": strides[-1],
        "data": constant(0, context.get_data_type(kind.dtype).as_pointer()),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
    }
    model, array = context.data_model_manager[kind], context.get_constant_null(kind)
    for member, value in members.items():
        array = builder.insert_value(array, value, model.get_field_position(member))
    return array


@lower_setattr_generic(StructType)
def _store(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    field = classes[signature.args[0].name]._fields[name]
    kind = numba_type(field.kind)
    if isinstance(kind, types.Array | types.CPointer):
        raise TypeError(f"a kernel cannot replace the array {name}")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    slot = _slot(builder, arguments[0], field.offset, context.get_data_type(kind))
    data = context.data_model_manager[kind].as_data(builder, value)
    set_apart(builder.store(data, slot), f"{signature.args[0].name}.{name}")


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=cgutils.is_not_null(c.builder, c.pyapi.err_occurred()))
