"""Where compiled kernels are kept on disk, and when they are out of date.

Numba looks only at a function's own file, and so misses an edit to a callee or a constant in
another. Here the folder is named after all the source that the function's module can reach through
its imports. The name does not depend on where the package lies, so checkouts share their kernels.
"""

import ast
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import resolve_name
from itertools import accumulate
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from tdvrp.files import cache_folder
from tdvrp.kernels.compiler.cache_files import CheckedFiles

_CONFIG: Any = numba.config  # its attributes are made at run time
_CACHING: Any = caching
_ROOT = Path(__file__).parents[__name__.count(".")]


class Locator(caching.UserProvidedCacheLocator):
    """Numba's locator for `CACHE_DIR`, without the subfolder that stands for the source's path."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""

    def ensure_cache_path(self) -> None:
        """`CheckedFiles` makes the folder when it saves, and does without it if it cannot."""


@contextmanager
def cached(function: Callable[..., Any]) -> Iterator[None]:
    """Let a Numba decorator that is applied within this block keep `function` in our cache."""
    before = _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES, _CACHING.IndexDataCacheFile
    _CONFIG.CACHE_DIR = str(cache_folder() / "kernels" / digest(function.__module__, _ROOT))
    _CONFIG.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    _CACHING.IndexDataCacheFile = CheckedFiles
    try:
        yield
    finally:
        _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES, _CACHING.IndexDataCacheFile = before


@cache
def digest(module: str, root: Path) -> str:
    """A digest of a module and of all under `root` that it imports, directly or not."""
    reached, waiting = {module}, [module]
    while waiting:
        fresh = _imports(waiting.pop(), root) - reached
        reached |= fresh
        waiting += fresh
    total = hashlib.sha256(f"{module} {numba.__version__} {_CONFIG.BOUNDSCHECK}".encode())
    for name in sorted(reached):
        if source := _source(name, root):
            total.update(source.read_bytes())
    return total.hexdigest()[:16]


@cache
def _source(module: str, root: Path) -> Path | None:
    stem = root.joinpath(*module.split("."))
    return next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)


@cache
def _imports(module: str, root: Path) -> frozenset[str]:
    """Each module whose names a module can use after the imports that it runs when loaded."""
    source = _source(module, root)
    if source is None:
        return frozenset()
    package = module if source.name == "__init__.py" else module.rpartition(".")[0]
    names: set[str] = set()
    for node in _run_on_import(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            for alias in node.names:  # `import a.b` gives the names of `a` too
                names.update(accumulate(alias.name.split("."), "{}.{}".format))
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names |= {origin, *(f"{origin}.{alias.name}" for alias in node.names)}
    return frozenset(name for name in names if name and _source(name, root))


def _run_on_import(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        for_types = isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        if not for_types and not isinstance(child, ast.FunctionDef | ast.expr):
            yield child
            yield from _run_on_import(child)
