"""Best known values: those that come with tdvrp, and a user's own table of them.

A shipped value is found by the fingerprint of its problem, so it holds for a file under any name,
and never for one that was edited or is read with another rounding.
"""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tdvrp.analysis.cost_tables import PathEnd, ends_of, read_costs
from tdvrp.errors import InputError

SHIPPED = Path(__file__).parent / "data" / "best_known.csv"
DIGITS = 16
"""A fingerprint is stored with this many of its digits."""


@dataclass(frozen=True)
class Best:
    """The cost and the tours of the best plan known, and where and when they were published."""

    cost: float
    tours: int | None = None
    source: str = ""

    def gap(self, cost: float) -> float:
        """Return by how many percent a cost is higher. Published values have no more digits."""
        return round(100 * (cost / self.cost - 1), 4) + 0.0


def read_best_known(path: Path) -> dict[PathEnd, Best]:
    """Return the values of a table with the columns `instance` and `cost`, and perhaps `tours`."""
    known: dict[PathEnd, Best] = {}
    for row in read_costs(path, "best known values"):
        best = Best(row.cost, row.tours, path.name)
        if known.setdefault(row.instance, best) != best:
            raise InputError(f"{row.place}: {'/'.join(row.instance)} already has another value")
    return known


def shipped_best(fingerprint: str, instance: str) -> Best | None:
    """Return the shipped value of a problem. Those without a fingerprint go by folder and file."""
    keys = (fingerprint[:DIGITS], "/".join(ends_of(instance)[0][-2:]))
    return next((_shipped()[key] for key in keys if key in _shipped()), None)


@cache
def _shipped() -> dict[str, Best]:
    with SHIPPED.with_name("sources.csv").open(newline="", encoding="utf-8") as file:
        sources = {row["set"]: f"{row['source']}, {row['date']}" for row in csv.DictReader(file)}
    known = {}
    with SHIPPED.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            name, _, within = row["instance"].partition("/")
            tours = int(row["tours"]) if row["tours"] else None
            known[row["fingerprint"] or within] = Best(float(row["cost"]), tours, sources[name])
    return known
