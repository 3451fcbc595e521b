"""The files in which compiled kernels are kept.

Numba's own have two faults on shared machines. It runs whatever machine code it finds, so a
damaged file crashes the process. And it numbers a function's variants in an index, so two machines
with different processors that compile at once can each load the other's code. Here a variant is
one file, which is named after its signature and processor and begins with a checksum.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps

from tdvrp.files import replacing

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CheckedFiles:
    """The variants of one function. It takes the place of Numba's `IndexDataCacheFile`."""

    def __init__(self, cache_path: str, filename_base: str, source_stamp: object) -> None:
        self._folder, self._function, self._stamp = Path(cache_path), filename_base, source_stamp

    def load(self, key: object) -> Any:
        """What was saved under this key. None if it is missing or damaged, so Numba compiles."""
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(code) if checksum == _checksum(path, code) else None

    def save(self, key: object, compiled: object) -> None:
        """On a full disk nothing is saved, and the run goes on."""
        path, code = self._path(key), dumps(compiled)
        with suppress(OSError), replacing(path) as scratch:
            scratch.write_bytes(_checksum(path, code) + code)

    def flush(self) -> None:
        """Forget all variants."""
        for path in self._folder.glob(f"{self._function}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        variant = hashlib.sha256(repr((key, self._stamp)).encode()).hexdigest()[:16]
        return self._folder / f"{self._function}.{variant}.nbc"


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()
