"""What a result came from besides its config: the code, the libraries and the machine."""

import hashlib
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.machinery import PathFinder
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from tdvrp.search.config.helpers import imported_by

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("tdvrp", "numba", "numpy", "highspy", "ray")
_INSTALLED = {"site-packages", "dist-packages"}


def environment() -> dict[str, str]:
    """Return the date, and the versions, commit and processor of this process."""
    return {"date": datetime.now(UTC).isoformat(timespec="seconds"), **_constants()}


@cache
def own_code() -> str:
    """Return a digest of tdvrp's source, which changes with an upgrade and with an edit."""
    return _digest(_PACKAGE.rglob("*.py"))


def code_of(file: Path) -> str:
    """Return a digest of a user's file and of the modules that it imports, however indirectly.

    Nothing is run. An installed library counts by its top module alone, and a file that cannot be
    read counts as empty: the run that needs it will say what is wrong.
    """
    places = [*sys.path, str(file.parent), os.getcwd()]
    reached, waiting = {file}, [file]
    while waiting:
        for name in _imported(waiting.pop()):
            fresh = set(_files_of(name, places)) - reached
            reached |= fresh
            waiting += [path for path in fresh if not _INSTALLED & set(path.parts)]
    return _digest(reached)


def _imported(file: Path) -> set[str]:
    try:
        return imported_by(file.read_bytes())
    except OSError:
        return set()


def _files_of(name: str, places: list[str]) -> Iterator[Path]:
    if spec := PathFinder.find_spec(name, places):
        if spec.origin:
            yield Path(spec.origin)
        for folder in map(Path, spec.submodule_search_locations or ()):
            if not _INSTALLED & set(folder.parts):
                yield from folder.rglob("*.py")


def _digest(files: Iterable[Path]) -> str:
    parts = []
    for file in files:
        with suppress(OSError):
            parts.append(hashlib.sha256(file.read_bytes()).digest())
    return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:8]


@cache
def _constants() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found | {"commit": _commit(), "processor": _processor(), "system": platform.system()}


def _commit() -> str:
    """Return the commit of the checkout that tdvrp runs from, or nothing if it is installed."""
    if (_PACKAGE.parent / ".git").exists():
        command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
        with suppress(OSError, subprocess.SubprocessError):
            done = subprocess.run(command, cwd=_PACKAGE, capture_output=True, text=True, timeout=10)
            return done.stdout.strip()
    return ""


def _processor() -> str:
    with suppress(OSError):
        if name := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text("utf-8")):
            return name[1]
    return platform.processor() or platform.machine()
