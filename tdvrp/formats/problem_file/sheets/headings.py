"""Which key a column's heading stands for."""

import re
from collections.abc import Collection, Iterator

from tdvrp.formats.problem_file.keys import FORMAT_VERSION, LOAD
from tdvrp.formats.problem_file.parsing.kinds import Kind, MapOf, Record
from tdvrp.formats.tables.text import fold

KeyPath = tuple[str, ...]
SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon"}
LOOKALIKES = {
    "window": "delivery_window",
    "time_window": "delivery_window",
    "service": "delivery_service",
    "service_time": "delivery_service",
}


class Columns:
    """The headings of a table of `record`, in which `dimensions` may stand for sizes."""

    def __init__(self, record: Record, version: int, dimensions: Collection[str] = ()) -> None:
        found = list(_paths(record, version))
        self.newest = Columns(record, FORMAT_VERSION) if version < FORMAT_VERSION else None
        self.known = {fold("_".join(path)): path for path, _ in found}
        self.maps = [path for path, kind in found if isinstance(kind, MapOf)]
        for dimension in dimensions:
            self.known[f"size_{fold(dimension)}"] = ("size", dimension)
            if dimension != LOAD:
                self.known.setdefault(fold(dimension), ("size", dimension))

    def path(self, heading: str) -> KeyPath | None:
        """The nested keys that `heading` names."""
        words = fold(heading).split("_")
        words[-1] = SYNONYMS.get(words[-1], words[-1])
        if path := self.known.get("_".join(words)):
            return path
        for path in self.maps:
            prefix = r"[\W_]+".join("_".join(path).split("_"))
            # Items have many columns such as `size class`, but sizes only in known dimensions.
            joint = r"\s*\." if path == ("size",) else r"[.\s_]"
            if found := re.fullmatch(rf"{prefix}{joint}(.+)", heading, re.IGNORECASE):
                name = found[1].strip(" ()[]")
                return *path, name.lower() if path == ("capacity",) else name
        return None

    def near(self, heading: str) -> str | None:
        """The known name of which `heading` is likely a misspelling."""
        name = fold(heading)
        if LOOKALIKES.get(name) in self.known:
            return LOOKALIKES[name]
        ranked = min((_distance(name, known), known) for known in self.known)
        if ranked[0] <= 2:
            return ".".join(self.known[ranked[1]])
        prefix, dot, rest = heading.partition(".")
        for path in self.maps if dot else ():
            if _distance(fold(prefix), "_".join(path)) <= 2:
                return ".".join([*path, rest])
        return None


def _paths(kind: Kind, version: int) -> Iterator[tuple[KeyPath, Kind]]:
    for name, key in kind.parts.items():
        if key.since <= version and name not in ("extra", "id"):
            yield (name,), key.kind
            yield from (((name, *path), part) for path, part in _paths(key.kind, version))
    if isinstance(kind, Record) and "id" in kind.keys:
        yield ("id",), kind.keys["id"].kind


def _distance(name: str, known: str) -> int:
    """1 or 2 for a name that is nearly the known one, and 3 for any other."""
    allowed = 0 if min(len(name), len(known)) < 2 else 1 if len(known) < 7 else 2
    if abs(len(name) - len(known)) <= allowed and (edits := _edits(name, known)) <= allowed:
        return edits
    with_unit = re.fullmatch(rf"{known}_(s|sec|seconds|min|mins|minutes|h|hours|time)", name)
    cut_short = known.startswith(name) and len(name) >= max(5, 0.75 * len(known))
    return 2 if "_" in known and (with_unit or cut_short) else 3


def _edits(first: str, second: str) -> int:
    """The fewest letters to add, drop, change or swap with their neighbour (Damerau)."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and (letter, first[i - 2]) == (second[j - 2], other):
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
