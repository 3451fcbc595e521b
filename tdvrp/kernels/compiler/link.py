"""Decorators for the engine's kernels, which take their types from their annotations.

Numba copies each callee into each caller and optimises it again, so a large evaluator under many
operators would take minutes to compile. A `linked` kernel is compiled once, on first use, and is
called by its address. An `inlined` one is small, and becomes part of its callers. Neither allocates
(see `jit.kernel`), takes keyword arguments, recurses or has negative indices (see
`backend.lowering`), and both are called by their plain names.

A linked kernel is a C function, so it cannot raise: an error in it, such as a failed bounds check,
goes to `sys.unraisablehook`, and the kernel returns 0. The tests fail on such an error.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, cast

from tdvrp.kernels.compiler import building, loader
from tdvrp.kernels.compiler.cache_files import CacheFiles
from tdvrp.kernels.compiler.declared import External, Function, Inlined, Intrinsic
from tdvrp.kernels.compiler.keys import externals_of, key_of
from tdvrp.kernels.compiler.notice import announce
from tdvrp.kernels.compiler.struct import Struct

_C_TYPES: dict[object, Any] = {
    int: ctypes.c_int64,
    float: ctypes.c_double,
    bool: ctypes.c_bool,
    type(None): None,
}
_declared: dict[str, "Linked"] = {}
_loading = threading.Lock()


def linked(function: Function) -> Function:
    """Declare a kernel over numbers and structs that both Python and other kernels can call."""
    return cast(Function, Linked(function))


def inlined(function: Function) -> Function:
    """Declare a small kernel that only other kernels can call."""
    return cast(Function, Inlined(function))


@Intrinsic
def _select(context: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    from numba import types

    kind = context.unify_types(chosen, otherwise)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return kind(types.boolean, kind, kind), emit


either = cast(Callable[[Any, Any, Any], Any], _select)
"""In a kernel, `either(condition, a, b)` is `a if condition else b` without a branch."""


class Linked(External):
    """Its `address` is 0 until it is loaded into this process."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.address = 0
        while _declared.setdefault(self.name, self) is not self:
            self.name += "_"  # it is defined a second time, as in a notebook

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*[a._address if isinstance(a, Struct) else a for a in arguments])

    def _call(self, *arguments: Any) -> Any:
        """Link the kernel, and put the C function in the place of this method."""
        link([self])
        kinds = [_C_TYPES.get(kind, ctypes.c_void_p) for kind in self.parameters()]
        vars(self)["_call"] = ctypes.CFUNCTYPE(_C_TYPES[self.result()], *kinds)(self.address)
        return self._call(*arguments)


def link(kernels: Iterable[Linked]) -> None:
    """Load these kernels and all that they call, compiled if need be. Threads may do so at once."""
    if needed := _unloaded(kernels):
        codes = building.build(needed)
        with _loading:
            fresh = {kernel.name: codes[kernel.name] for kernel in needed if not kernel.address}
            for name, address in loader.load(fresh).items():
                _declared[name].address = address


def link_all() -> None:
    """Compile, or load from the cache, every linked kernel that has been imported."""
    link(_imported())


def compile_ahead() -> None:
    """Have other cores compile what `link_all` would, while this process does something else."""
    files = CacheFiles()
    if missing := [each for each in _unloaded(_imported()) if not files.load(key_of(each))]:
        announce()
        building.start_helpers(missing)


def _imported() -> list[Linked]:
    """Return the unloaded kernels, once other threads have finished importing their modules."""
    kernels = [kernel for kernel in list(_declared.values()) if not kernel.address]
    for module in {kernel.py_func.__module__ for kernel in kernels} & sys.modules.keys():
        import_module(module)
    return kernels


def _unloaded(kernels: Iterable[Linked]) -> list[Linked]:
    found: dict[Linked, None] = {}
    waiting = list(kernels)
    for kernel in waiting:
        if not kernel.address and kernel not in found:
            found[kernel] = None
            waiting += externals_of(kernel)
    return list(found)
