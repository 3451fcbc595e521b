"""The decorators through which ordinary Numba code is compiled. The engine's are in `link`."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from tdvrp.kernels.compiler.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counting.

    It cannot create arrays, assign to slices or return views.
    """
    with cached(function):
        return cast(Function, numba.njit(**options(counting=False))(function))


def allocating(function: Function) -> Function:
    """Compile a function that may create and return arrays."""
    with cached(function):
        return cast(Function, numba.njit(**options(counting=True))(function))


def options(counting: bool) -> dict[str, Any]:
    """Numba's options. Callees inherit `_nrt`, so it is set explicitly either way."""
    return {
        "cache": True,
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "_nrt": counting,
    }
