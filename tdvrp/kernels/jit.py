"""The decorators through which all code is compiled, and its cache on disk."""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from tdvrp.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG: Any = numba.config  # its attributes are made at run time
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (tdvrp[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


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


@contextmanager
def cached(function: Callable[..., Any]) -> Iterator[None]:
    """Point Numba's cache at a folder named after all the source that `function` can reach.

    Numba itself looks only at the function's own file, and misses edits to a callee in another.
    """
    before = _CONFIG.CACHE_DIR
    digest = _digest(Path(function.__code__.co_filename))
    _CONFIG.CACHE_DIR = str(cache_folder() / "kernels" / digest)
    try:
        yield
    finally:
        _CONFIG.CACHE_DIR = before


@cache
def _digest(source: Path) -> str:
    reached, waiting = {source}, [source]
    while waiting:
        fresh = _imports(waiting.pop()) - reached
        reached |= fresh
        waiting += fresh
    digest = hashlib.sha256(f"{numba.__version__} {_CONFIG.BOUNDSCHECK}".encode())
    for path in sorted(reached):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _imports(source: Path) -> frozenset[Path]:
    modules = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        modules |= {module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))}
    paths = (_ROOT / f"{module.replace('.', '/')}.py" for module in modules)
    return frozenset(path for path in paths if path.is_file())
