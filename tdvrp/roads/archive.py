"""Versioned files of arrays: NumPy's `.npz`, with a checksum for each array and without pickle."""

import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from tokenize import TokenError
from typing import Any, TypeVar, get_type_hints

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import replacing

Record = TypeVar("Record")

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, TokenError)


def write_archive(path: Path, marker: str, version: int, arrays: Mapping[str, Any]) -> None:
    """Write the arrays atomically, beside `format` and `format_version`."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, format=marker, format_version=version, **arrays)


def read_archive(path: Path, marker: str, version: int) -> dict[str, np.ndarray]:
    """The arrays of a file of this format, unless its version is newer."""
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                found = str(archive["format"]), int(archive["format_version"])
                if found[0] == marker and found[1] <= version:
                    return dict(archive)
        except (*_DAMAGE, ValueError, TypeError, SyntaxError):
            raise InputError(f"{path}: the file is damaged, half-written or no {marker}") from None
    if found[0] != marker:
        raise InputError(f"{path}: this is a {found[0]}, not a {marker}")
    raise InputError(
        f"{path}: format_version {found[1]} is newer than this tdvrp, which reads up to {version}"
    )


def flatten(record: Any, prefix: str = "") -> dict[str, np.ndarray]:
    """The arrays of nested named tuples, under dotted names."""
    arrays: dict[str, np.ndarray] = {}
    for name, value in record._asdict().items():
        nested = isinstance(value, tuple)
        arrays |= flatten(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return arrays


def unflatten(kind: type[Record], arrays: Mapping[str, np.ndarray], prefix: str = "") -> Record:
    """The named tuple that `flatten` took apart."""
    values = [
        unflatten(part, arrays, f"{prefix}{name}.")
        if hasattr(part, "_fields")
        else arrays[prefix + name]
        for name, part in get_type_hints(kind).items()
    ]
    return kind(*values)
