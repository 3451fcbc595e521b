"""Compile a linked kernel to an object file that defines one C function."""

from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock

from tdvrp.kernels.compiler.backend.calls import Callee, c_signature, unlinked
from tdvrp.kernels.compiler.backend.pipeline import Unfinished
from tdvrp.kernels.compiler.declared import External
from tdvrp.kernels.compiler.loader import FAILURE_SYMBOL, pack


def compile_object(kernel: External) -> tuple[bytes, bool]:
    """Return the kernel's code, and whether it holds in other processes too."""
    signature = c_signature(kernel)
    with global_compiler_lock, unlinked():
        callee = Callee(kernel)
        callee.compile(signature)
        compiled: Any = callee.overloads[signature.args]
        codegen = compiled.target_context.codegen()
        library = Unfinished(codegen, kernel.name)
        library.add_ir_module(_c_function(kernel.name, compiled))
        library.add_linking_library(compiled.library)
        library.finalize()
        module = library._final_module
        for each in (*module.functions, *module.global_variables):
            if not each.is_declaration and each.name != kernel.name:
                each.linkage = llvm.Linkage.internal
        passes, builder = codegen._module_pass_manager()
        passes.run(module, builder)
        foreign = [
            each.name
            for each in (*module.functions, *module.global_variables)
            if each.is_declaration and not each.name.startswith("llvm.")
        ]
        return pack(foreign, codegen._tm.emit_object(module)), not library.has_dynamic_globals


def _c_function(name: str, compiled: Any) -> ir.Module:
    """Wrap a function of Numba's calling convention in one of C's, which reports any error."""
    context, inner = compiled.target_context, compiled.fndesc
    module = context.create_module(name)
    result, parameters = context.get_value_type(inner.restype), inner.argtypes
    outer = ir.Function(
        module, ir.FunctionType(result, map(context.get_value_type, parameters)), name
    )
    kind = context.call_conv.get_function_type(inner.restype, parameters)
    builder = ir.IRBuilder(outer.append_basic_block())
    status, value = context.call_conv.call_function(
        builder,
        ir.Function(module, kind, inner.llvm_func_name),
        inner.restype,
        parameters,
        outer.args,
    )
    with builder.if_then(status.is_user_exc, likely=False):
        exception = builder.load(status.excinfoptr)
        pickled = [builder.extract_value(exception, member) for member in (0, 1)]  # address, size
        report = ir.FunctionType(ir.VoidType(), [each.type for each in pickled])
        builder.call(ir.Function(module, report, FAILURE_SYMBOL), pickled)
    builder.ret(value)
    return module
