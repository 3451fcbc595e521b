"""What the customers and the fleet of a VRPLIB file both depend on: its locations and depots."""

from collections.abc import Sequence
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.formats.benchmarks.vrplib.sections import Sections
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.validation.travel import MAX_COMPUTED_LOCATIONS


class Sites(NamedTuple):
    """Locations count from 0, in the file's order. `rounding` is that of times and sums."""

    size: int
    depots: Sequence[int]
    windows: Floats | None
    rounding: Rounding


def read_sites(file: Sections, rounding: Rounding) -> Sites:
    """Return the locations' depots and windows. Without `DEPOT_SECTION`, the first is the depot."""
    size = read.whole(file.number("DIMENSION"), "DIMENSION", 2, MAX_COMPUTED_LOCATIONS)
    depots = [0]
    if "DEPOT" in file:
        depots = [
            read.whole(value, f"line {row[0]}: a depot", 1, size) - 1
            for row in file.rows("DEPOT")
            for value in read.numbers(row)
            if value != -1
        ]
    if not 0 < len(set(depots)) == len(depots) < size:
        raise InputError("DEPOT_SECTION must list some of the locations, each once, and not all")
    windows = rounding.apply(file.table("TIME_WINDOW", size, 2)) if "TIME_WINDOW" in file else None
    return Sites(size, depots, windows, rounding)
