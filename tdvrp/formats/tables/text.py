"""The bytes of a file, and the text that they stand for."""

import codecs
import io
import re
from pathlib import Path

from tdvrp.errors import InputError

MEGABYTE = 1 << 20
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a regular file of at most `limit` bytes."""
    try:
        if not path.is_file():
            cause = "this is not a regular file" if path.exists() else "there is no such file"
            raise InputError(f"{path}: {cause}")
        if path.stat().st_size > limit:
            raise InputError(f"{path}: the file is larger than the limit of {limit // MEGABYTE} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror})") from None


def encoding_of(data: bytes, path: Path) -> str:
    """An encoding in which all of `data` is text: Unicode, or else Western Windows."""
    for encoding in _candidates(data):
        try:
            if "\0" not in data.decode(encoding):
                return encoding
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path}: the file is damaged or is not text; save it again as UTF-8")


def _candidates(data: bytes) -> list[str]:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if 4 * max(even, odd) > len(data[:400]):
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", "cp1252"]


def lines_of(data: bytes, encoding: str) -> io.TextIOWrapper:
    """The text line by line, with every kind of line end turned into a newline."""
    return io.TextIOWrapper(io.BytesIO(data), encoding=encoding)


def fold(name: str) -> str:
    """A name without its letter case, padding and punctuation: `Size (kg)` gives `size_kg`."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")
