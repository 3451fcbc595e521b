"""The files in which compiled code is kept, one for each key.

Numba's own have two faults on shared machines. It runs whatever machine code it finds, so a
damaged file crashes the process. And it numbers a function's variants in an index, so two machines
with different processors that compile at once can each load the other's code. Here a file is named
after its key, and begins with a checksum of that key and the code.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from tdvrp.files import cache_folder, replacing

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CacheFiles:
    """If `TDVRP_CACHE` is read-only, as in an image, it is still read, and new code goes aside."""

    def __init__(self) -> None:
        self.folder = cache_folder() / "kernels"
        self._sources = [self.folder]
        if named := os.environ.get("TDVRP_CACHE"):
            self._sources.append(Path(named, "kernels"))

    def load(self, key: str) -> bytes | None:
        """Return what was saved under this key, or None if it is missing or damaged."""
        for folder in self._sources:
            with suppress(OSError), open(f"{folder}/{key}.code", "rb") as file:
                checksum, code = file.read(_CHECKSUM_BYTES), file.read()
                if checksum == _checksum(key, code):
                    return code
        return None

    def save(self, key: str, code: bytes) -> None:
        """Keep the code. On a full disk nothing is saved, and the run goes on."""
        with suppress(OSError), replacing(self.folder / f"{key}.code") as scratch:
            scratch.write_bytes(_checksum(key, code) + code)


def _checksum(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()
