"""Versioned files of arrays: NumPy's `.npz`, with a checksum for each array and without pickle.

A *sealed* file records its own time of modification. While that still agrees, nobody has touched
it, and it is mapped into memory without being read or checked.
"""

import mmap
import os
import struct
import time
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any, TypeVar, get_type_hints

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import replacing

Arrays = TypeVar("Arrays")

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, TokenError)
_MAPPED_BYTES = 1 << 20
_HEADER = struct.Struct("<26xHH")  # before a member: the lengths of its name and its extra fields
_PADDING = struct.Struct("<HH")  # an extra field's number and length
_ZIP64_BYTES, _ALIGNMENT, _PADDING_FIELD = 20, 64, 0xD935


def write_archive(
    path: Path, marker: str, version: int, arrays: Mapping[str, Any], sealed: bool = False
) -> None:
    """Write the arrays atomically, beside `format` and `format_version`."""
    written = int(time.time()) - 2  # earlier than any change can be
    with replacing(path) as scratch:
        with scratch.open("wb") as file:
            with zipfile.ZipFile(file, "w") as archive:
                archive.comment = str(written * 10**9).encode() * sealed
                for name, array in {"format": marker, "format_version": version, **arrays}.items():
                    with archive.open(_aligned(name, file.tell()), "w", force_zip64=True) as member:
                        np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
            if sealed and file.tell() >= _MAPPED_BYTES:
                file.flush()
                os.fsync(file.fileno())
        if sealed:
            os.utime(scratch, ns=(time.time_ns(), written * 10**9))


def read_archive(path: Path, marker: str, version: int) -> dict[str, np.ndarray]:
    """Return the arrays of a file of this format, unless its version is newer."""
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                found = str(archive["format"]), int(archive["format_version"])
                if found[0] == marker and found[1] <= version:
                    return _mapped(file, archive.zip) or dict(archive)
        except (*_DAMAGE, ValueError, TypeError, SyntaxError):
            raise InputError(f"{path}: the file is damaged, half-written or no {marker}") from None
    if found[0] != marker:
        raise InputError(f"{path}: this is a {found[0]}, not a {marker}")
    raise InputError(
        f"{path}: format_version {found[1]} is newer than this tdvrp, which reads up to {version}"
    )


def _aligned(name: str, position: int) -> zipfile.ZipInfo:
    """Return a member whose data will begin where kernels can read it in place."""
    member = zipfile.ZipInfo(f"{name}.npy")
    used = position + _HEADER.size + len(member.filename) + _ZIP64_BYTES + _PADDING.size
    member.extra = _PADDING.pack(_PADDING_FIELD, -used % _ALIGNMENT) + bytes(-used % _ALIGNMENT)
    return member


def _mapped(file: IO[bytes], archive: Any) -> dict[str, np.ndarray] | None:
    """Return views of the arrays of a large file whose seal is unbroken."""
    status = os.fstat(file.fileno())
    if status.st_size < _MAPPED_BYTES or archive.comment != str(status.st_mtime_ns).encode():
        return None
    memory, arrays = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY), {}
    for member in archive.infolist():
        start = member.header_offset
        file.seek(start + _HEADER.size + sum(_HEADER.unpack_from(memory, start)))
        np.lib.format.read_magic(file)
        shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(file)
        flat = np.frombuffer(memory, dtype, int(np.prod(shape)), file.tell())
        arrays[member.filename[:-4]] = flat.reshape(shape, order="F" if is_fortran else "C")
    return arrays


def flatten(record: Any, prefix: str = "") -> dict[str, np.ndarray]:
    """Return the arrays of nested named tuples, under dotted names."""
    arrays: dict[str, np.ndarray] = {}
    for name, value in record._asdict().items():
        nested = isinstance(value, tuple)
        arrays |= flatten(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return arrays


def unflatten(kind: type[Arrays], arrays: Mapping[str, np.ndarray], prefix: str = "") -> Arrays:
    """Return the named tuple that `flatten` took apart."""
    values = [
        unflatten(part, arrays, f"{prefix}{name}.")
        if hasattr(part, "_fields")
        else arrays[prefix + name]
        for name, part in _fields_of(kind).items()
    ]
    return kind(*values)


_fields_of: Any = cache(get_type_hints)
