"""The decorators through which ordinary Numba code is compiled. The engine's are in `link`.

Such a kernel is compiled for the types that it is called with. The first call from Python imports
Numba, which takes a fifth of a second even when the code is in the cache.
"""

import sys
from typing import Any, cast

from tdvrp.kernels.compiler.declared import Function, Kernel


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counting.

    It cannot create arrays, assign to slices or return views.
    """
    return cast(Function, Plain(function))


def allocating(function: Function) -> Function:
    """Compile a function that may create and return arrays."""
    return cast(Function, Allocating(function))


def is_jitted(function: Any) -> bool:
    """Return whether this is a function of `numba.jit`. Without Numba imported, none can be."""
    if "numba" not in sys.modules:
        return False
    from numba.extending import is_jitted

    return bool(is_jitted(function))


class Plain(Kernel):
    """A kernel that counts no references."""

    _entry: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return (self._entry or self.dispatcher())(*arguments, **keywords)

    def compile(self, signature: Any) -> None:
        """Compile it, or load it from the cache, for these Numba types."""
        self.dispatcher().compile(signature)

    def dispatcher(self) -> Any:
        """Return the Numba function that Python calls."""
        if self._entry is None:
            from tdvrp.kernels.compiler.backend.entries import entry_of

            vars(self).setdefault("_entry", entry_of(self))
        return self._entry


class Allocating(Plain):
    """A kernel that counts references."""
