"""Ask the processor for memory that a kernel will read soon, without waiting for it."""

from collections.abc import Callable
from typing import Any, cast

from tdvrp.kernels.compiler.declared import Intrinsic


@Intrinsic
def _prefetch(context: Any, array: Any, index: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), byte)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep, data

    return types.none(array, types.int64), emit


prefetch = cast(Callable[[Any, int], None], _prefetch)
"""In a kernel, `prefetch(array, index)` starts to load that element. Any index is harmless."""
