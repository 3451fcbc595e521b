"""A folder of the cache, which holds parts that were made from the same input."""

import hashlib
import os
import shutil
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.roads.keeping.archive import flatten, read_archive, unflatten, write_archive
from tdvrp.roads.keeping.maps import Maps
from tdvrp.roads.memory import refusing_shortage
from tdvrp.roads.notes import Note, tell
from tdvrp.warning import warn

FORMAT = "tdvrp-prepared-roads"
FORMAT_VERSION = 2

Part = TypeVar("Part")

_ANNOUNCED = ("network", "hierarchy", "matrix")
_MOST_FILES = {"matrix": 4, "cones": 2}
_MOST_OTHER_FILES = 32
_MOST_FOLDERS = 8
_HASHED_BYTES = 4 << 20


@dataclass(frozen=True)
class CacheFolder:
    """A part in `path` is used only if it was made under this `fingerprint`."""

    path: Path
    fingerprint: str
    maps: Maps

    def kept(self, name: str, kind: type[Part], build: Callable[[], Part]) -> Part:
        """Return a named tuple of arrays: the open one, or else the stored one, or a new one.

        Of the files whose names agree up to a hyphen, only those that were used last stay.
        """
        file = self.path / f"{name}.npz"
        return self.opened(name, lambda: self._load(file, kind) or self._make(file, kind, build))

    def opened(self, name: str, make: Callable[[], Part]) -> Part:
        """Return something that is kept in memory alone."""
        return self.maps.get((self.path, self.fingerprint, name), make)

    def _load(self, file: Path, kind: type[Part]) -> Part | None:
        try:
            arrays = read_archive(file, FORMAT, FORMAT_VERSION)
        except OSError:
            return None
        except InputError as error:
            warn(f"{error}; preparing it again")
            return None
        is_current, what = str(arrays.get("fingerprint")) == self.fingerprint, _family(file)
        if what in _ANNOUNCED and is_current:
            tell(Note(f"using the prepared {what} in {self.path}"))
        elif what in _ANNOUNCED:
            cause = "the map, its speeds, its traces or tdvrp changed"
            tell(Note(f"the prepared {what} is stale: {cause}; preparing it again"))
        if not is_current:
            return None
        with suppress(OSError):
            os.utime(self.path)
            os.utime(file, ns=(time.time_ns(), file.stat().st_mtime_ns))
        return unflatten(kind, arrays)

    def _make(self, file: Path, kind: type[Part], build: Callable[[], Part]) -> Part:
        """Build and store a part, and open it again from its file, which frees its memory."""
        with refusing_shortage(f"preparing the {_family(file)} of the map"):
            part = build()
        try:
            arrays = {"fingerprint": self.fingerprint, **flatten(part)}
            write_archive(file, FORMAT, FORMAT_VERSION, arrays, sealed=True)
            part = unflatten(kind, read_archive(file, FORMAT, FORMAT_VERSION))
        except OSError as error:
            warn(f"{file} could not be kept for the next run: {error.strerror}")
        with suppress(OSError):  # another run may be tidying up too
            self._tidy(_family(file))
        return part

    def _tidy(self, family: str) -> None:
        files = sorted(self.path.glob(f"{family}-*.npz"), key=lambda path: path.stat().st_atime_ns)
        for path in files[: -_MOST_FILES.get(family, _MOST_OTHER_FILES)]:
            path.unlink()
        if family == "network":
            folders = [path for path in self.path.parent.iterdir() if path.is_dir()]
            for path in sorted(folders, key=lambda path: path.stat().st_mtime)[:-_MOST_FOLDERS]:
                shutil.rmtree(path)


def digest(*parts: object) -> str:
    """Return a short name for these values, of which arrays must be given as bytes."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def files_digest(paths: Iterable[Path]) -> str:
    """Return a digest of files: of their content, or for a large one of its size and time."""
    total = hashlib.sha256()
    for path in paths:
        try:
            status = path.stat()
            is_large = status.st_size > _HASHED_BYTES
            total.update(f"{status.st_size} {status.st_mtime_ns * is_large} ".encode())
            total.update(b"" if is_large else path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    return total.hexdigest()


@cache
def rules_digest() -> str:
    """Return a digest of the code and the configs by which roads are prepared."""
    code, configs = Path(__file__).parents[1], conf_folder() / "roads"
    return files_digest([*sorted(code.rglob("*.py")), *sorted(configs.rglob("*.yaml"))])


def _family(file: Path) -> str:
    return file.stem.partition("-")[0]
