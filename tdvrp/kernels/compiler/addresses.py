"""Call a function that is only chosen when the search runs, such as a rule or a user's own code.

Such a function takes a struct or two, and returns a float. A kernel knows it by its address, which
holds in one process only.
"""

from collections.abc import Callable
from typing import Any, cast

from tdvrp.kernels.compiler.declared import Intrinsic
from tdvrp.kernels.compiler.link import Linked, link
from tdvrp.kernels.compiler.struct import Struct


def address_of(kernel: Callable[..., float]) -> int:
    """Return the address of a linked kernel."""
    assert isinstance(kernel, Linked)
    if not kernel.address:
        link([kernel])
    return kernel.address


@Intrinsic
def _call(context: Any, address: Any, struct: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [arguments[1].type])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return types.float64(types.int64, struct), emit


call_at = cast(Callable[[int, Struct], float], _call)
"""In a kernel, `call_at(address, struct)` calls the function at that address."""


@Intrinsic
def _call_with(context: Any, address: Any, state: Any, struct: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = arguments[2].type
        kind = ir.FunctionType(ir.DoubleType(), [pointer, pointer])
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(function, [builder.inttoptr(arguments[1], pointer), arguments[2]])

    return types.float64(types.int64, types.int64, struct), emit


call_with = cast(Callable[[int, int, Struct], float], _call_with)
"""`call_with(address, state, struct)` first passes the struct at the address `state`."""
