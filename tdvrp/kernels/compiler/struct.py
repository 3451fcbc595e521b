"""Objects that Python and compiled code share, and that a kernel receives as one pointer.

A named tuple of arrays is passed by value, seven words an array, which slows both the calls and the
compiler. A `Struct` is declared like a dataclass and lives in one block of 64-bit words. Its fields
may be `int`, `float`, `bool`, another `Struct`, a `Sequence` of those, or a C-contiguous array that
is annotated with its Numba type. Kernels may assign to all but arrays and sequences. They see no
difference between a read-only array and a writable one, so Ray's shared copies compile nothing new.
"""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self, get_args, get_origin, get_type_hints
from weakref import WeakValueDictionary

import numpy as np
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
from numba.np.arrayobj import populate_array
from numba.np.numpy_support import as_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.lowering import set_apart

Floats = Annotated[NDArray[np.float64], types.float64[::1]]
FloatTable = Annotated[NDArray[np.float64], types.float64[:, ::1]]
BoundTable = Annotated[NDArray[np.float32], types.float32[:, ::1]]
Ints = Annotated[NDArray[np.int64], types.int64[::1]]
IntTable = Annotated[NDArray[np.int64], types.int64[:, ::1]]
IndexTable = Annotated[NDArray[np.int32], types.int32[:, ::1]]
Flags = Annotated[NDArray[np.bool_], types.boolean[::1]]

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.void}
_PLAIN = frozenset(_SCALARS.values())
_WORD = ir.IntType(64)
_layouts: dict[str, dict[str, tuple[int, Any]]] = {}
_alive: "WeakValueDictionary[int, Struct]" = WeakValueDictionary()


class StructType(types.Type):
    """Numba's view of a `Struct` class."""


def numba_type(annotation: Any) -> Any:
    """The Numba type that an annotation stands for."""
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1]
    if get_origin(annotation) is Sequence:
        return types.CPointer(numba_type(get_args(annotation)[0]))
    return _SCALARS.get(annotation) or annotation._numba_type_


def records(**fields: str) -> np.dtype[np.void]:
    """A NumPy record type with these fields, aligned as in C."""
    return np.dtype(list(fields.items()), align=True)


class Struct:
    """The base class. Scalars that are not given and have no default start at 0."""

    _numba_type_: ClassVar[StructType]
    _size: ClassVar[int]
    _defaults: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        name = f"{cls.__module__}.{cls.__name__}"
        cls._numba_type_, cls._size = StructType(name), 0
        cls._defaults = {}
        layout = _layouts[name] = {}
        for field, annotation in get_type_hints(cls, include_extras=True).items():
            if not field.startswith("_"):
                kind = numba_type(annotation)
                layout[field] = cls._size, kind
                if field in vars(cls):
                    cls._defaults[field] = vars(cls)[field]
                setattr(cls, field, _Field(field, cls._size, kind))
                cls._size += 1 + getattr(kind, "ndim", 0)

    def __init__(self, **fields: Any) -> None:
        self._words = np.zeros(self._size, np.int64)
        self._reals = self._words.view(np.float64)
        self._owned: dict[str, Any] = {}
        self._address = self._words.ctypes.data
        _alive[self._address] = self
        for name, value in (self._defaults | fields).items():
            getattr(type(self), name).__set__(self, value)

    def __getstate__(self) -> dict[str, Any]:
        layout = _layouts[self._numba_type_.name]
        given = (
            name for name, (_, kind) in layout.items() if name in self._owned or kind in _PLAIN
        )
        return {name: getattr(self, name) for name in given}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        Struct.__init__(self, **fields)

    def replace(self, **changes: Any) -> Self:
        """A copy that shares the arrays and structs which `changes` does not name."""
        return type(self)(**self.__getstate__() | changes)


class _Field:
    """Reads and writes one field from Python, and keeps alive what it points to."""

    def __init__(self, name: str, offset: int, kind: Any) -> None:
        self.name, self.offset, self.kind = name, offset, kind
        self.form = type(kind)  # `isinstance` is slow on Numba's types
        self.dtype = as_dtype(kind.dtype) if self.form is types.Array else None

    def __get__(self, struct: Struct | None, owner: type) -> Any:
        if struct is None:
            return self
        if self.form is types.Float:
            return struct._reals.item(self.offset)
        if self.form is types.Array or self.form is types.CPointer:
            return struct._owned[self.name][0]
        word = struct._words.item(self.offset)
        if self.form is StructType:
            return _alive[word]
        return bool(word) if self.form is types.Boolean else word

    def __set__(self, struct: Struct, value: Any) -> None:
        form, words, offset = self.form, struct._words, self.offset
        if form is types.Float:
            struct._reals[offset] = value
        elif form is types.Array:
            array = np.ascontiguousarray(value, self.dtype)
            if array.ndim != self.kind.ndim:
                raise TypeError(f"{self.name} must have {self.kind.ndim} dimensions")
            struct._owned[self.name] = (array,)
            words[offset : offset + 1 + array.ndim] = array.ctypes.data, *array.shape
        elif form is types.CPointer:
            addresses = np.array([each._address for each in value], np.int64)
            struct._owned[self.name] = tuple(value), addresses
            words[offset] = addresses.ctypes.data
        elif form is StructType:
            struct._owned[self.name] = value
            words[offset] = value._address
        else:
            words[offset] = value


@register_model(StructType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:  # type: ignore[override]
        return _layouts[struct.name].get(name, (0, None))[1]


def _slot(builder: Any, struct: Any, offset: int, content: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [_WORD(offset)]), content.as_pointer())


@lower_getattr_generic(StructType)
def _load(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    offset, kind = _layouts[owner.name][name]
    if not isinstance(kind, types.Array):
        data = builder.load(_slot(builder, struct, offset, context.get_data_type(kind)))
        set_apart(data, f"{owner.name}.{name}")
        return context.data_model_manager[kind].from_data(builder, data)

    def constant(index: int, content: Any) -> Any:
        value = builder.load(_slot(builder, struct, offset + index, content))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    element = context.get_data_type(kind.dtype)
    shape = [constant(1 + axis, _WORD) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(element))]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(kind)(context, builder)
    populate_array(array, constant(0, element.as_pointer()), shape, strides, strides[-1], None)
    return array._getvalue()


@lower_setattr_generic(StructType)
def _store(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    offset, kind = _layouts[signature.args[0].name][name]
    if isinstance(kind, types.Array | types.CPointer):
        raise TypeError(f"a kernel cannot replace the array {name}")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    slot = _slot(builder, arguments[0], offset, context.get_data_type(kind))
    data = context.data_model_manager[kind].as_data(builder, value)
    set_apart(builder.store(data, slot), f"{signature.args[0].name}.{name}")


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=cgutils.is_not_null(c.builder, c.pyapi.err_occurred()))
