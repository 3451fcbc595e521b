"""Turns the bytes of a user's file into text. charset-normalizer picks the encoding."""

import codecs
from contextlib import suppress
from pathlib import Path

from charset_normalizer import from_bytes
from charset_normalizer.constant import IANA_SUPPORTED
from charset_normalizer.utils import iana_name

from tdvrp.errors import InputError

UNICODE = ("utf_8", "utf_16", "utf_32")
WINDOWS = "cp1252"


def decode(data: bytes, path: Path | str, given: str | None = None) -> str:
    """The text of the file at `path`: Unicode, or else in the `given` encoding or Windows-1252."""
    return data.decode(encoding_of(data, path, given))


def encoding_of(data: bytes, path: Path | str, given: str | None = None) -> str:
    """The encoding that `decode` uses, for reading a large file line by line."""
    allowed = [given] if given and given.startswith("utf") else [*UNICODE, given or WINDOWS]
    # With an empty sample, only validity counts. Judged by its look, HÔTEL CÔTÉ would be garbled.
    match = from_bytes(
        data, steps=1, chunk_size=0, cp_isolation=allowed, preemptive_behaviour=False
    ).best()
    if match is None or "\0" in str(match):
        raise InputError(
            f"{path}: the file is damaged or is not text in {given or 'Unicode or Windows-1252'}; "
            "save it again as UTF-8, or give a table its 'encoding'"
        )
    return "utf_8_sig" if match.encoding == "utf_8" else match.encoding


def encoding_called(name: str) -> str:
    """Python's name for an encoding such as `Windows-1250`. Raises ValueError if it is unknown."""
    with suppress(LookupError, ValueError):
        if (known := iana_name(codecs.lookup(name).name.removesuffix("-sig"))) in IANA_SUPPORTED:
            return known
    raise ValueError(f"{name!r} is not an encoding such as cp1250, iso-8859-2 or shift_jis")
