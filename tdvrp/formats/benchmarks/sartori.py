"""Sartori and Buriol's pickups and deliveries on real roads.

A header is followed by `NODES`, rows as Li and Lim's but with latitudes and longitudes, and by
`EDGES`, the driving minutes between them.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.lilim import WINDOW, paired_items
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.formats.benchmarks.solomon import stop_table
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS


def read_sartori(path: Path, text: str, rounding: Rounding) -> Problem:
    """Fewest tours, then fewest minutes of driving."""
    size = read.whole(_number(text, "SIZE"), "SIZE", 1, MAX_LOCATIONS)
    rows = read.rows_of(text)
    nodes, edges = _between(rows, "NODES", "EDGES", size), _between(rows, "EDGES", "EOF", size)
    stops = stop_table(nodes, width=8)
    weights = np.array([read.numbers(row, size) for row in edges])
    read.refuse_negative(weights, edges, "a driving time")
    minutes = rounding.apply(weights)
    shift = parts.window_at(0, stops[0, WINDOW].tolist())
    return Problem(
        Travel(times=minutes, distances=minutes),
        [replace(parts.vehicle(None, _number(text, "CAPACITY")), shift=shift)],
        paired_items(stops, nodes),
        [Location(str(k), lat, lon) for k, (lat, lon) in enumerate(stops[:, :2].tolist())],
        tours_first=True,
        hour=parts.UNKNOWN_UNIT,
        tolerance=parts.ROUNDING_ERROR,
        name=path.stem,
        benchmark="sartori",
        rounding=rounding.name,
    )


def _number(text: str, key: str) -> float:
    found = re.search(rf"^{key}[ \t]*:(.*)$", text, re.MULTILINE)
    if not found:
        raise InputError(f"there is no line {key}: ...")
    return read.numbers((text.count("\n", 0, found.start()) + 1, found[1].split()), 1)[0]


def _between(rows: list[read.Row], heading: str, following: str, size: int) -> list[read.Row]:
    lines = [words for _, words in rows]
    if [heading] not in lines or [following] not in lines:
        raise InputError(f"the file is cut short: it needs the lines {heading} and {following}")
    section = rows[lines.index([heading]) + 1 : lines.index([following])]
    if len(section) != size:
        raise InputError(f"{heading} must have {size} rows, as SIZE says, not {len(section)}")
    return section
