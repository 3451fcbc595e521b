"""Turns the bytes of a user's file into text. chardet picks the encoding."""

import codecs
from contextlib import suppress
from pathlib import Path

import chardet

from tdvrp.errors import InputError

UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
WINDOWS = "cp1252"


def decode(data: bytes, path: Path | str, given: str | None = None, errors: str = "strict") -> str:
    """The text of the file at `path`: Unicode, or else in the `given` encoding or Windows-1252.

    `errors` says what becomes of bytes that mean nothing in that encoding, as for `bytes.decode`.
    """
    return _read(data, path, given, errors)[0]


def encoding_of(data: bytes, path: Path | str, given: str | None = None) -> str:
    """The encoding that `decode` uses, for reading a large file line by line."""
    return _read(data, path, given, "strict")[1]


def encoding_called(name: str) -> str:
    """Python's name for an encoding such as `Windows-1250`. Raises ValueError if it is unknown."""
    try:
        chardet.detect(b"", include_encodings=[name], empty_input_encoding=name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        cause = f"{name!r} is not an encoding such as cp1250, iso-8859-2 or shift_jis"
        raise ValueError(cause) from None


def _read(data: bytes, path: Path | str, given: str | None, errors: str) -> tuple[str, str]:
    # Among several code pages, a few names are too little to choose by, so only one is offered.
    encoding = chardet.detect(
        data,
        max_bytes=len(data) + 1,
        include_encodings=[*UNICODE, given or WINDOWS],
        no_match_encoding=given or WINDOWS,
        compat_names=False,
    )["encoding"]
    with suppress(UnicodeError):
        if encoding is not None and "\0" not in (text := data.decode(encoding, errors)):
            return text, encoding
    raise InputError(
        f"{path}: the file is damaged or is not text in {given or 'Unicode or Windows-1252'}; "
        "save it again as UTF-8, or give a table its 'encoding'"
    )
