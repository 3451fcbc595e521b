"""A table of best known values: the columns `instance` and `cost`, and perhaps `tours`."""

import os
from dataclasses import dataclass
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.tables.numbers import Notation, parse_number
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.text import fold, read_bytes

_COLUMNS = ("instance", "cost", "tours")


@dataclass(frozen=True)
class Best:
    cost: float
    tours: int | None = None

    def gap(self, cost: float) -> float:
        """In percent."""
        return 100 * (cost / self.cost - 1)


def read_best_known(path: Path) -> dict[tuple[str, ...], Best]:
    """The values by the parts of each instance's path."""
    table = read_table(read_bytes(path, MAX_BYTES), path, None, "best known values", _COLUMNS)
    headers = ([fold(cell) for cell in cells] for _, cells in table.rows)
    header = next((names for names in headers if {"instance", "cost"} <= set(names)), None)
    if header is None:
        raise InputError(f"{path}: there is no header with the columns instance and cost")
    for name in _COLUMNS:
        if header.count(name) > 1:
            raise InputError(f"{path}: there are two columns named {name}")
    rows = {}
    for number, cells in table.rows:
        if any(cell.strip() for cell in cells[len(header) :]):
            raise InputError(f"{path}, row {number}: it has more cells than the header")
        rows[number] = dict(zip(header, map(str.strip, cells), strict=False))
    costs = [row.get("cost", "") for row in rows.values()]
    notation = table.notation_in(costs, table.notation)
    known: dict[tuple[str, ...], Best] = {}
    for number, row in rows.items():
        if row.get("instance") and row.get("cost"):
            try:
                best = _best(row, notation)
                if known.setdefault(Path(row["instance"].replace("\\", "/")).parts, best) != best:
                    raise ValueError(f"{row['instance']} already has another value")
            except ValueError as error:
                raise InputError(f"{path}, row {number}: {error}") from None
    return known


def look_up(known: dict[tuple[str, ...], Best], instance: str) -> Best | None:
    """The entry that names the longest end of the path, with its extensions or without."""
    *folders, name = Path(os.path.normpath(instance)).parts
    names = [name.rsplit(".", dots)[0] for dots in range(name.count(".") + 1)]
    for first in range(len(folders) + 1):
        for each in names:
            if best := known.get((*folders[first:], each)):
                return best
    longer = [
        best for parts, best in known.items() if parts[-len(folders) - 1 :] == (*folders, name)
    ]
    return longer[0] if len(longer) == 1 else None


def _best(row: dict[str, str], notation: Notation) -> Best:
    cost = parse_number(row["cost"], notation)
    if cost <= 0:
        raise ValueError(f"a gap needs a cost above 0, not {row['cost']}")
    if not 1e-9 < cost < 1e100:
        raise ValueError(f"the cost {row['cost'][:40]} is out of range")
    return Best(cost, round(parse_number(row["tours"], notation)) if row.get("tours") else None)
