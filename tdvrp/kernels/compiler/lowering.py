"""Two promises that the engine's kernels make to the compiler, and Numba does not.

No index is negative, so none is tested and wrapped round. And a struct's field changes only by
assignment to that field, so it can stay in a register while a loop writes to arrays.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


def set_apart(instruction: ir.Instruction, kind: str) -> None:
    """Declare that a load or store never meets one of another kind (LLVM's type-based aliasing)."""
    module = instruction.module
    zero, root = ir.IntType(64)(0), module.add_metadata(["tdvrp"])
    node = module.add_metadata([kind, root, zero])
    instruction.set_metadata("tbaa", module.add_metadata([node, node, zero]))


def _unsigned(signature: Any) -> Any:
    """That of reading or writing an array, with its integer indices made unsigned."""
    array, index, *value = signature.args
    is_tuple = isinstance(index, types.BaseTuple)
    parts = index.types if is_tuple else [index]
    if not isinstance(array, types.Array) or not all(isinstance(p, types.Integer) for p in parts):
        return signature
    index = types.UniTuple(types.uintp, len(parts)) if is_tuple else types.uintp
    return signature.replace(args=(array, index, *value))


class _Lower(Lower):
    def lower_getitem(self, result: Any, expr: Any, array: Any, index: Any, signature: Any) -> Any:
        return super().lower_getitem(result, expr, array, index, _unsigned(signature))

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        return super().lower_setitem(array, index, value, _unsigned(signature))

    def post_lower(self) -> None:
        super().post_lower()
        for block in self.function.blocks:
            for each in block.instructions:
                if isinstance(each, ir.LoadInstr | ir.StoreInstr) and "tbaa" not in each.metadata:
                    set_apart(each, "not a field")


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "tdvrp_lowering"
    lowering_class = _Lower


class Pipeline(CompilerBase):
    """Numba's own passes, with the lowering above."""

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if step is NativeLowering else step, name) for step, name in manager.passes
        ]
        manager.finalize()
        return [manager]
