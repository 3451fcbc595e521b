"""Keep ordinary Numba code, such as a user's with `cache=True`, in tdvrp's cache.

Such code has parts of tdvrp compiled into it, of which Numba's own cache knows nothing. Here it is
filed under a digest of the package's source as well, and with the checksums of `cache_files`.
"""

import hashlib
import os
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.serialize import dumps

from tdvrp.files import cache_folder
from tdvrp.kernels.compiler.cache_files import CacheFiles
from tdvrp.kernels.compiler.toolchain import toolchain

_CONFIG: Any = numba.config  # its attributes are made at run time
_CACHING: Any = caching
_PACKAGE = Path(__file__).parents[2]
_COMPILED = "kernels", "model/packing", "operators"  # all that can become part of a user's code


class Locator(caching.UserProvidedCacheLocator):
    """Numba's locator for `CACHE_DIR`, which makes no folder."""

    def ensure_cache_path(self) -> None:
        """Do nothing. `CacheFiles` makes its folder when it saves, and can do without it."""


class _Variants:
    """The variants of one function. It takes the place of Numba's `IndexDataCacheFile`."""

    def __init__(self, cache_path: str, filename_base: str, source_stamp: object) -> None:
        self._function = toolchain(), _source_digest(), filename_base, source_stamp

    def load(self, variant: object) -> Any:
        code = CacheFiles().load(self._key(variant))
        return code and pickle.loads(code)

    def save(self, variant: object, compiled: object) -> None:
        CacheFiles().save(self._key(variant), dumps(compiled))

    def flush(self) -> None:
        """Forget all variants, which is what Numba asks for before it compiles them again."""
        self._function = (*self._function[:3], os.urandom(8))

    def _key(self, variant: object) -> str:
        return hashlib.sha256(repr((self._function, variant)).encode()).hexdigest()[:32]


@contextmanager
def cached() -> Iterator[None]:
    """Let the Numba decorators that are applied within this block use tdvrp's cache."""
    before = _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES, _CACHING.IndexDataCacheFile
    _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES = str(cache_folder()), f"{__name__}.Locator"
    _CACHING.IndexDataCacheFile = _Variants
    try:
        yield
    finally:
        _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES, _CACHING.IndexDataCacheFile = before


@cache
def _source_digest() -> str:
    files = sorted(file for name in _COMPILED for file in (_PACKAGE / name).rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
