"""Which key a column's heading stands for."""

import re
from collections.abc import Collection, Iterator

from tdvrp.formats.problem_file.declared_keys import LOAD
from tdvrp.formats.problem_file.parsing.kinds import KnownKeys, MapOf, ValueKind
from tdvrp.formats.problem_file.parsing.spelling import meant_by
from tdvrp.formats.tables.text import fold

KeyPath = tuple[str, ...]
SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon"}


class Headings:
    """The headings of a table of `record`, in which `dimensions` may stand for sizes.

    They are not `complete` if the dimensions are unknown, because the vehicles could not be read.
    """

    def __init__(self, record: KnownKeys, dimensions: Collection[str] | None = ()) -> None:
        found = list(_paths(record))
        self.record = record
        self.complete = dimensions is not None
        self.known = {fold("_".join(path)): path for path, _ in found}
        self.maps = [path for path, kind in found if isinstance(kind, MapOf)]
        for dimension in dimensions or ():
            self.known[f"size_{fold(dimension)}"] = ("size", dimension)
            if ("returns",) in self.maps:
                self.known[f"returns_{fold(dimension)}"] = ("returns", dimension)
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
            joint = r"\s*\." if path in (("size",), ("returns",)) else r"[.\s_]"
            if found := re.fullmatch(rf"{prefix}{joint}(.+)", heading, re.IGNORECASE):
                name = found[1].strip(" ()[]")
                return *path, name.lower() if path == ("capacity",) else name
        return None

    def near(self, heading: str) -> str | None:
        """The known name of which `heading` is likely a misspelling."""
        if known := meant_by(fold(heading), self.known):
            return ".".join(self.known[known])
        prefix, dot, rest = heading.partition(".")
        if dot and (known := meant_by(fold(prefix), map("_".join, self.maps))):
            return ".".join([*self.known[known], rest])
        return None


def _paths(kind: ValueKind) -> Iterator[tuple[KeyPath, ValueKind]]:
    for name, key in kind.parts.items():
        if name not in ("extra", "id"):
            yield (name,), key.kind
            yield from (((name, *path), part) for path, part in _paths(key.kind))
    if isinstance(kind, KnownKeys) and "id" in kind.keys:
        yield ("id",), kind.keys["id"].kind
