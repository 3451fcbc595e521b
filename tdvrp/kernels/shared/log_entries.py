"""A step's changes as a block of words, from which another search can take the same step.

An entry is rows of the size of a visit: a header, the step's claims, and for each tour a heading
and its visits. A claim stands for a tour that the step changed, an item that entered or left the
plan, or the fleet. Steps without a common claim can be taken in either order.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct, from_dtype, records
from tdvrp.kernels.pricing.price import restore
from tdvrp.kernels.solution.journal import Solution, enrol, left_out, note, touch
from tdvrp.kernels.tour.state import VISIT, Tour, same_tour

HEADING = records(
    number="i4",
    vehicle="i4",
    size="i8",
    work="f8",
    length="f8",
    duration="f8",
    estimate="f8",
    cost="f8",
    start="f8",
)
ROW = VISIT.itemsize // 8
CHECKSUM, AUTHOR, LENGTH, CLAIMS, STAMP = range(5)
"""Words of the header. The claims follow from word `ROW` on."""

_FLEET = -1  # an item is claimed by its index, and tour number k by _FLEET - 1 - k


class LogEntry(Struct):
    """Three views of one buffer. Searches give a tour a common number, as their indices differ."""

    words: Ints
    headings: Annotated[NDArray[np.void], from_dtype(HEADING)[::1]]
    visits: Annotated[NDArray[np.void], from_dtype(VISIT)[::1]]
    number_of: Ints  # by the index of a tour
    index_of: Ints  # the inverse


@inlined
def _claim(entry: LogEntry, claim: int) -> None:
    entry.words[ROW + entry.words[CLAIMS]] = claim
    entry.words[CLAIMS] += 1


@inlined
def _first_heading(entry: LogEntry) -> int:
    return 2 + entry.words[CLAIMS] // ROW


@linked
def write_entry(entry: LogEntry, solution: Solution) -> None:
    """Describe the changes since the last commit. All touched tours must be priced."""
    entry.words[CLAIMS], fleet = 0, False
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        if not same_tour(tour, backup):
            _claim(entry, _FLEET - 1 - entry.number_of[tour.index])
            fleet |= tour.counted != (backup.vehicle.index if backup.size > 2 else -1)
    tours = entry.words[CLAIMS]
    for k in range(solution.noted_count):
        if left_out(solution, solution.noted[k]) != 0:
            _claim(entry, solution.noted[k])
    if fleet:
        _claim(entry, _FLEET)
    row = _first_heading(entry)
    for k in range(tours):
        tour = solution.tours[entry.index_of[_FLEET - 1 - entry.words[ROW + k]]]
        _write_tour(entry, row, tour)
        row += 1 + tour.size
    entry.words[LENGTH] = row * ROW


@inlined
def _write_tour(entry: LogEntry, row: int, tour: Tour) -> None:
    heading = entry.headings[row]
    heading.number, heading.vehicle = entry.number_of[tour.index], tour.vehicle.index
    heading.size, heading.work, heading.length = tour.size, tour.work, tour.length
    heading.duration, heading.estimate = tour.duration, tour.estimate
    heading.cost, heading.start = tour.cost, tour.start
    for position in range(tour.size):
        entry.visits[row + 1 + position] = tour.visits[position]


@linked
def apply_entry(entry: LogEntry, solution: Solution) -> None:
    """Make the changes that an entry describes. The caller commits them."""
    places, items = solution.places, solution.instance.item_count
    for k in range(ROW, ROW + entry.words[CLAIMS]):
        item = entry.words[k]
        if item > _FLEET:
            note(solution, item)
            places[item].tour = places[items + item].tour = -1
    row = _first_heading(entry)
    while row * ROW < entry.words[LENGTH]:
        tour = solution.tours[entry.index_of[entry.headings[row].number]]
        touch(solution, tour)
        _read_tour(entry, row, tour)
        enrol(solution, tour, 1)
        solution.scratch.ticks += 2 * tour.size
        row += 1 + tour.size


@inlined
def _read_tour(entry: LogEntry, row: int, tour: Tour) -> None:
    heading = entry.headings[row]
    tour.vehicle = tour.instance.vehicles[heading.vehicle]
    tour.size, tour.work, tour.length = heading.size, heading.work, heading.length
    tour.duration, tour.estimate = heading.duration, heading.estimate
    tour.cost, tour.start, tour.priced = heading.cost, heading.start, True
    for position in range(tour.size):
        tour.visits[position] = entry.visits[row + 1 + position]
    restore(tour)


@inlined
def conflict(one: LogEntry, other: LogEntry) -> bool:
    """Whether both make the same claim."""
    for k in range(ROW, ROW + one.words[CLAIMS]):
        for theirs in range(ROW, ROW + other.words[CLAIMS]):
            if one.words[k] == other.words[theirs]:
                return True
    return False
