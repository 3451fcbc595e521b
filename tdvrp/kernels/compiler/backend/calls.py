"""How compiled code calls each kind of kernel."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from tdvrp.kernels.compiler.backend.pipeline import EnginePipeline, Pipeline
from tdvrp.kernels.compiler.backend.structs import numba_type
from tdvrp.kernels.compiler.declared import External, Intrinsic, Kernel, Typed
from tdvrp.kernels.compiler.jit import Allocating
from tdvrp.kernels.compiler.keys import externals_of
from tdvrp.kernels.compiler.link import link

_thread = threading.local()


def callable_type(kernel: Kernel) -> Any:
    """Return the Numba type by which a kernel is called, and load what the call will need."""
    if not getattr(_thread, "is_unlinked", False):
        link(externals_of(kernel))
    return _type_of(kernel)


@contextmanager
def unlinked() -> Iterator[None]:
    """Compile code that will not run yet, so that the kernels which it calls need not exist."""
    before, _thread.is_unlinked = getattr(_thread, "is_unlinked", False), True
    try:
        yield
    finally:
        _thread.is_unlinked = before


def options(kernel: Kernel) -> dict[str, Any]:
    """Return Numba's options for a kernel. Callees inherit `_nrt`, so it is set either way."""
    return {
        "nopython": True,
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "_nrt": isinstance(kernel, Allocating),
    }


def c_signature(kernel: External) -> Any:
    """Return the signature of a linked kernel. C has no type of one bit."""
    kinds = kernel.result(), *kernel.parameters()
    result, *parameters = (types.uint8 if kind is bool else numba_type(kind) for kind in kinds)
    return result(*parameters)


def start_runtime() -> None:
    """Give the process the symbols of Numba's helpers, which is all that compiled code needs."""
    with global_compiler_lock:
        rtsys.initialize(cpu_target.target_context)


class Callee(CPUDispatcher):
    """Compiles a kernel for other compiled code, and not for Python."""

    def __init__(self, kernel: Kernel) -> None:
        is_typed = isinstance(kernel, Typed)
        settings = options(kernel) | {"no_cpython_wrapper": True}
        settings |= {"forceinline": True} if is_typed else {}
        super().__init__(kernel.py_func, {}, settings, EnginePipeline if is_typed else Pipeline)
        self._declared = tuple(map(numba_type, kernel.parameters())) if is_typed else None

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        if self._declared is None:
            return super().get_call_template(arguments, keywords)
        return super().get_call_template(self._declared, {})

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled


@cache
def _type_of(kernel: Kernel) -> Any:
    if isinstance(kernel, External):
        return types.ExternalFunction(kernel.name, c_signature(kernel))
    if isinstance(kernel, Intrinsic):
        made = _kept(intrinsic(kernel.py_func))
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(made)
    return types.Dispatcher(_kept(Callee(kernel)))


@cache
def _kept(function: Any) -> Any:
    """Keep a function alive, to which Numba's type refers only weakly."""
    return function
