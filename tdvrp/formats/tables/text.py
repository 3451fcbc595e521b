"""The bytes of a file within a limit, and names without their letter case and punctuation."""

import re
import unicodedata
from pathlib import Path

from tdvrp.errors import InputError

MEGABYTE = 1 << 20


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


def identifier(text: str) -> str:
    """Return an id that is the same however its accents are encoded."""
    return unicodedata.normalize("NFC", text.strip())


def fold(name: str) -> str:
    """A name without its letter case, padding and punctuation: `Size (kg)` gives `size_kg`."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")
