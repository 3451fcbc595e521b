"""Two promises that the engine's kernels make to the compiler, and Numba does not.

No index is negative, so none is tested and wrapped round. And a struct's field changes only by
assignment to that field, so it can stay in a register while a loop writes to arrays.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.lowering import Lower
from numba.np.arrayobj import load_item, store_item


def set_apart(instruction: ir.Instruction, kind: str) -> None:
    """Declare that a load or store never meets one of another kind (LLVM's type-based aliasing)."""
    module = instruction.module
    tags = vars(module).setdefault("tdvrp_tags", {})
    if kind not in tags:
        zero, root = ir.IntType(64)(0), module.add_metadata(["tdvrp"])
        node = module.add_metadata([kind, root, zero])
        tags[kind] = module.add_metadata([node, node, zero])
    instruction.set_metadata("tbaa", tags[kind])


def _integer_indices(signature: Any) -> int:
    """Return by how many integers an array is read or written, or 0 for any other access."""
    array, index, *_ = signature.args
    parts = getattr(index, "types", [index])  # of a tuple
    is_plain = isinstance(array, types.Array) and all(isinstance(p, types.Integer) for p in parts)
    return len(parts) if is_plain else 0


def _unsigned(signature: Any) -> Any:
    """Return the signature of reading or writing an array, with integer indices made unsigned."""
    array, index, *value = signature.args
    if count := _integer_indices(signature):
        is_tuple = isinstance(index, types.BaseTuple)
        index = types.UniTuple(types.uintp, count) if is_tuple else types.uintp
    return signature.replace(args=(array, index, *value))


class EngineLower(Lower):
    """Lowers a function under both promises.

    It also finds one element of an array in far fewer instructions than Numba's general indexing,
    which LLVM would take long to remove.
    """

    def lower_getitem(self, result: Any, expr: Any, array: Any, index: Any, signature: Any) -> Any:
        if not self._is_element(array, signature):
            return super().lower_getitem(result, expr, array, index, _unsigned(signature))
        context, kind = self.context, signature.args[0]
        value = load_item(context, self.builder, kind, self._element(array, index, signature))
        return context.cast(self.builder, value, kind.dtype, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_element(array, signature):
            return super().lower_setitem(array, index, value, _unsigned(signature))
        kind = signature.args[0]
        item = self._cast_var(value, kind.dtype)
        store_item(self.context, self.builder, kind, item, self._element(array, index, signature))
        return None

    def post_lower(self) -> None:
        super().post_lower()
        for block in self.function.blocks:
            for each in block.instructions:
                if isinstance(each, ir.LoadInstr | ir.StoreInstr) and "tbaa" not in each.metadata:
                    if not isinstance(
                        each.operands[-1], ir.AllocaInstr
                    ):  # else it becomes a register
                        set_apart(each, "not a field")

    def delvar(self, name: str) -> None:
        """Emit nothing: with no reference to release, a dead variable need not be cleared."""

    def _is_element(self, array: Any, signature: Any) -> bool:
        kind = self.typeof(array.name)
        return (
            isinstance(kind, types.Array)
            and (kind, kind.layout) == (signature.args[0], "C")
            and 0 < kind.ndim == _integer_indices(signature)
            and not self.context.enable_boundscheck
        )

    def _element(self, array: Any, index: Any, signature: Any) -> Any:
        builder, kind = self.builder, signature.args[0]
        model, value = self.context.data_model_manager[kind], self.loadvar(array.name)
        offset = indices = self._cast_var(index, _unsigned(signature).args[1])
        if isinstance(signature.args[1], types.BaseTuple):
            offset = builder.extract_value(indices, 0)
            for axis in range(1, kind.ndim):
                extent = builder.extract_value(value, [model.get_field_position("shape"), axis])
                offset = builder.add(
                    builder.mul(offset, extent), builder.extract_value(indices, axis)
                )
        return builder.gep(builder.extract_value(value, model.get_field_position("data")), [offset])
