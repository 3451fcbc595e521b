"""Numba's passes, ending in LLVM code that is left for a caller to finish.

Numba optimises each function twice, makes machine code for it and gives it a wrapper for Python,
even if it is only ever copied into other functions. Here all that happens once, in the caller.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering, NopythonRewrites

from tdvrp.kernels.compiler.backend.lowering import EngineLower
from tdvrp.kernels.compiler.backend.shortcuts import remembering_operators, size_of


class Unfinished(JITCodeLibrary):
    """A function and its callees, each simplified on its own."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "tdvrp_lowering"

    def run_pass(self, state: Any) -> bool:
        state.library = Unfinished(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = True
        state.targetctx.get_abi_sizeof = size_of
        super().run_pass(state)
        state["cr"] = state["cr"]._replace(cfunc=object())  # by which callers look it up
        state.targetctx.insert_user_function(state.cr.cfunc, state.cr.fndesc, [state.library])
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _EngineLowering(_Lowering):
    _name = "tdvrp_engine_lowering"
    lowering_class = EngineLower


class Pipeline(CompilerBase):
    """For ordinary Numba code."""

    lowering: type = _Lowering
    skipped: tuple[type, ...] = ()

    def compile_extra(self, function: Any) -> Any:
        with remembering_operators():
            return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (self.lowering if step is NativeLowering else step, name)
            for step, name in manager.passes
            if step not in self.skipped
        ]
        manager.finalize()
        return [manager]


class EnginePipeline(Pipeline):
    """For linked and inlined kernels, which have no expressions of arrays to rewrite."""

    lowering = _EngineLowering
    skipped = (NopythonRewrites,)
