"""The Numba functions through which Python calls ordinary kernels, and their cache."""

import pickle
from collections.abc import Iterator
from typing import Any, cast

from numba import types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps

from tdvrp.kernels.compiler.backend.calls import options, start_runtime
from tdvrp.kernels.compiler.backend.structs import StructType
from tdvrp.kernels.compiler.cache_files import CacheFiles
from tdvrp.kernels.compiler.declared import Kernel
from tdvrp.kernels.compiler.keys import describe_class, externals_of, key_of
from tdvrp.kernels.compiler.link import link
from tdvrp.kernels.compiler.notice import announce
from tdvrp.kernels.compiler.struct import classes


def entry_of(kernel: Kernel) -> Any:
    """Return a Numba function that compiles the kernel, or loads it, for each list of types."""
    dispatcher: Any = CPUDispatcher(kernel.py_func, {}, options(kernel))
    dispatcher._cache = _Cache(kernel)
    return dispatcher


class _Cache(NullCache):
    """Unlike Numba's own, it loads code without first importing all that Numba can compile."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        code = CacheFiles().load(self._key(signature))
        if code is None:
            announce()
            return None
        start_runtime()
        link(externals_of(self._kernel))
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        key = self._key(signature, afresh=True)
        if not compiled.library.has_dynamic_globals and key == self._key(signature):
            compiled = compiled._replace(type_annotation="")  # long, and slow to write
            CacheFiles().save(key, dumps(compiled._reduce()))

    def _key(self, signature: Any, afresh: bool = False) -> str:
        given = [part for each in getattr(signature, "args", signature) for part in _describe(each)]
        return key_of(self._kernel, given, afresh)


def _describe(kind: Any) -> Iterator[Any]:
    """Yield what a key must cover of a Numba type, whose name leaves out fields and code."""
    if isinstance(kind, StructType):
        yield classes[kind.name]
    elif isinstance(kind, types.Dispatcher):
        yield key_of(Kernel(kind.dispatcher.py_func))
    elif isinstance(kind, types.BaseTuple):
        yield f"{describe_class(getattr(kind, 'instance_class', tuple))} of {len(kind)}"
        for member in cast(Any, kind):
            yield from _describe(member)
    else:
        yield str(kind)
