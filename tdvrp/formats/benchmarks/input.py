"""Text, JSON and numbers of benchmark files, with a clear refusal of anything malformed."""

import bz2
import gzip
import json
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.tables.reader import WORKBOOKS
from tdvrp.model.travel.matrices import Floats
from tdvrp.text import decode

MAX_BYTES = 256 << 20
MAX_NUMBER = 1e12

_KINDS: dict[type, str] = {str: "text", dict: "an object", list: "a list"}

Row = tuple[int, list[str]]
"""A line's number and its words."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put `place` before the message of each refusal, and refuse what cannot be read."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"{place}: there is no such file") from None
    except (EOFError, zlib.error) as error:
        raise InputError(f"{place}: the file is cut short or damaged ({error})") from None
    except OSError as error:
        raise InputError(f"{place}: cannot be read ({error.strerror or error})") from None


def open_packed(path: Path) -> BufferedIOBase:
    """Open a file for reading, and unpack it if it is in gzip or bzip2 form."""
    if path.exists() and not path.is_file():
        raise InputError("this is a folder or a device, not a file")
    with path.open("rb") as file:
        magic = file.read(3)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.open(path)
    return bz2.open(path) if magic == b"BZh" else path.open("rb")


def is_workbook(path: Path) -> bool:
    """Whether the file is a spreadsheet's own, rather than text."""
    with open_packed(path) as file:
        return file.read(8).startswith(WORKBOOKS)


def read_text(path: Path) -> str:
    """A file's text, unpacked, with plain line ends."""
    with open_packed(path) as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    try:
        text = decode(raw, path, errors="replace")  # comments come in any code page
    except InputError:
        raise InputError("the file is damaged or is not text; save it again as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_any_json(text: str | bytes) -> Any:
    """The JSON value in `text`."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: the JSON is cut short or damaged ({error.msg})") from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is damaged or nested too deeply") from None


def parse_json(text: str | bytes) -> dict[str, Any]:
    """The JSON object in `text`."""
    if not isinstance(data := parse_any_json(text), dict):
        raise InputError("the file must hold a JSON object")
    return data


def entry(data: Mapping[str, Any], key: str, kind: type = object) -> Any:
    """`data[key]`, which must be there and of this kind."""
    if key not in data:
        raise InputError(f"{key} is missing")
    if not isinstance(data[key], kind):
        raise InputError(f"{key} must be {_KINDS[kind]}, not {data[key]!r:.40}")
    return data[key]


def array(data: Mapping[str, Any], key: str, *shape: int | None, least: float = 0.0) -> Floats:
    """`data[key]` as numbers from `least` up, in this shape. None stands for any length."""
    value = entry(data, key)
    try:
        values = np.array(value)
    except ValueError:
        values = np.array(None)
    fits = values.ndim == len(shape) and all(
        wanted in (None, found) for wanted, found in zip(shape, values.shape, strict=True)
    )
    if values.dtype.kind not in "iuf" or not fits:
        sizes = " by ".join(str(length or "several") for length in shape)
        raise InputError(f"{key} must be {f'{sizes} numbers' if shape else 'a number'}")
    wrong = np.argwhere(~((values >= least) & (values <= MAX_NUMBER)))
    if len(wrong):
        place = "".join(f"[{index}]" for index in wrong[0])
        found = values[tuple(wrong[0])]
        raise InputError(f"{key}{place} is {found}, but must be from {least:g} to {MAX_NUMBER:g}")
    return values.astype(np.float64)


def whole(value: float, what: str, least: int = 0, most: float = MAX_NUMBER) -> int:
    """`value` as an integer within these limits."""
    if value != int(value) or not least <= value <= most:
        limits = f"from {least} to {most:,.0f}"
        raise InputError(f"{what} is {value:g}, but must be a whole number {limits}")
    return int(value)


def integer(data: Mapping[str, Any], key: str, least: int = 0, most: float = MAX_NUMBER) -> int:
    """`data[key]` as an integer within these limits."""
    return whole(float(array(data, key)), key, least, most)


def rows_of(text: str) -> list[Row]:
    """The lines that are not blank."""
    lines = enumerate(text.split("\n"), start=1)
    return [(number, words) for number, line in lines if (words := line.split())]


def numbers(row: Row, width: int | None = None) -> list[float]:
    """The numbers on a line, which must hold `width` of them if that is given."""
    line, words = row
    if width not in (None, len(words)):
        raise InputError(f"line {line}: expected {width} numbers, found {len(words)}")
    values = []
    for word in words:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not abs(value) <= MAX_NUMBER:
            raise InputError(f"line {line}: {word[:40]!r} is not a number up to {MAX_NUMBER:g}")
        values.append(value)
    return values


def table(rows: Sequence[Row], width: int, first: int) -> Floats:
    """`width` numbers from each row, after its own number. Rows count up from `first`."""
    values = np.array([numbers(row, width + 1) for row in rows]).reshape(-1, width + 1)
    for expected, ((line, _), found) in enumerate(zip(rows, values[:, 0], strict=True), first):
        if found != expected:
            raise InputError(f"line {line}: expected row number {expected}, found {found:g}")
    return values[:, 1:]


def refuse_negative(values: Floats, rows: Sequence[Row], what: str) -> None:
    """Refuse the first row in which one of `values` is below 0."""
    wrong = np.argwhere(values < 0)
    if len(wrong):
        raise InputError(f"line {rows[wrong[0][0]][0]}: {what} cannot be negative")
