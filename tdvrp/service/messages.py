"""What passes between the server and its tasks. The server imports no model and no kernel."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Json = dict[str, Any]


class DayState(NamedTuple):
    """A day's `number` in the database, its newest plan, and its last piece of news."""

    name: str
    number: int
    version: int
    news: int


class Planned(NamedTuple):
    """A `solution.json` that is packed with zlib, its summary, and the names of its drivers."""

    plan: bytes
    summary: Json
    drivers: Sequence[str]


class ResultFiles(NamedTuple):
    """The files of a run's folder by their paths in it, and each driver's tour by its number."""

    files: Mapping[str, bytes]
    tours: Mapping[str, int]
