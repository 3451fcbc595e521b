"""Remember answers that Numba would work out again and again, in a tenth of its time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba import types
from numba.core.registry import cpu_target

_PLAIN = types.Number, types.Boolean, types.Array, types.UniTuple
_resolve = types.Function.get_call_type
_sizes: dict[str, int] = {}
_calls: dict[object, tuple[Any, Any]] = {}


def size_of(kind: Any) -> int:
    """Return the bytes of an LLVM type. Numba would have a module parsed for each variable."""
    if str(kind) not in _sizes:
        _sizes[str(kind)] = kind.get_abi_size(cpu_target.target_context.target_data)
    return _sizes[str(kind)]


@contextmanager
def remembering_operators() -> Iterator[None]:
    """Find the signature of `a + b` and its like once for each list of plain types.

    The caller must hold Numba's lock, so that no other thread's compiling is affected.
    """
    function: Any = types.Function
    before, function.get_call_type = function.get_call_type, _call_type
    try:
        yield
    finally:
        function.get_call_type = before


def _call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    is_operator = getattr(function.typing_key, "__module__", None) == "_operator"
    if keywords or not is_operator or not all(isinstance(each, _PLAIN) for each in arguments):
        return _resolve(function, context, arguments, keywords)
    call = function, tuple(arguments)
    if call not in _calls:
        signature = _resolve(function, context, arguments, keywords)
        _calls[call] = signature, function.get_impl_key(signature)
    signature, function._impl_keys[signature.args] = _calls[call]
    return signature
