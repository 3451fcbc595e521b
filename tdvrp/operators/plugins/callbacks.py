"""Give a function an address, so that kernels can call it between or within their steps.

Compiled code is called directly, and Python through ctypes. No exception can pass through a kernel.
So the first one is kept, and `raise_pending` raises it once the kernel has returned.
"""

import ctypes
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any, cast

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.struct import Struct, _alive

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)


class _Pending(threading.local):
    error: BaseException | None = None


_pending = _Pending()


def raise_pending() -> None:
    """Raise what a callback in this thread has raised since the last call."""
    error, _pending.error = _pending.error, None
    if error is not None:
        raise error


class Callback:
    """A Python function that kernels call at `address`, for as long as this object lives.

    After an error, they get `fallback`.
    """

    def __init__(self, function: Callable[[Any], float], fallback: float) -> None:
        def guarded(address: int) -> float:
            try:
                return fallback if _pending.error else function(_alive[address])
            except BaseException as error:
                _pending.error = error
                return fallback

        self._code = _SIGNATURE(guarded)
        self.address: int = ctypes.cast(self._code, ctypes.c_void_p).value or 0


class CompiledCallback:
    """Calls a Numba function of one struct. If that fails, `in_python` is asked, to learn why."""

    def __init__(self, function: Any, kind: type[Struct], in_python: Callback) -> None:
        import numba

        again = in_python.address

        def guarded(struct: Any) -> float:
            try:
                result = float(function(struct))
            except Exception:
                result = float("nan")
            return result if result == result else call_at(again, struct)

        self._in_python = in_python
        self._code = numba.cfunc(numba.float64(kind._numba_type_))(guarded)
        self.address = cast(int, self._code.address)


def once_for_each(make: Callable[..., Any]) -> Callable[..., Any]:
    """Cache what is compiled for a function and its arguments, which need not be hashable."""

    @lru_cache(maxsize=64)
    def made(function: Any, arguments: bytes) -> list[Any]:
        return []

    def get(part: Any, *more: Any) -> Any:
        from numba.core.serialize import dumps

        known = made(part.function, dumps((part.arguments, more)))
        if not known:
            known.append(make(part, *more))
        return known[0]

    return get
