"""A step's changes as a block of words, from which another search can take the same step.

A notice is rows of the size of a visit: a header, the step's claims, and for each tour a heading
and its visits. A claim stands for a tour that the step changed, an item that entered or left the
plan, or the fleet. Steps without a common claim can be taken in either order.
"""

from typing import Annotated

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.loads import restow
from tdvrp.kernels.solution import Solution, enrol, left_out, note, touch
from tdvrp.kernels.struct import Ints, Struct, records
from tdvrp.kernels.tour import VISIT, Tour, same_tour

HEADING = records(
    seat="i4",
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
SEAL, AUTHOR, LENGTH, CLAIMS = range(4)
"""Words of the header. The claims follow from word `ROW` on."""

_FLEET = -1  # items are claimed by their numbers, and seats by the numbers below this


class Notice(Struct):
    """Three views of one buffer. Searches name a tour by its seat, as their indices differ."""

    words: Ints
    headings: Annotated[NDArray[np.void], from_dtype(HEADING)[::1]]
    visits: Annotated[NDArray[np.void], from_dtype(VISIT)[::1]]
    seat_of: Ints  # by the index of a tour
    seated: Ints  # the inverse


@inlined
def _claim(notice: Notice, claim: int) -> None:
    notice.words[ROW + notice.words[CLAIMS]] = claim
    notice.words[CLAIMS] += 1


@inlined
def _first_heading(notice: Notice) -> int:
    return 2 + notice.words[CLAIMS] // ROW


@linked
def write_down(notice: Notice, solution: Solution) -> None:
    """Describe the changes since the last commit. All touched tours must be priced."""
    notice.words[CLAIMS], fleet = 0, False
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        if not same_tour(tour, backup):
            _claim(notice, _FLEET - 1 - notice.seat_of[tour.index])
            fleet |= tour.counted != (backup.vehicle.index if backup.size > 2 else -1)
    tours = notice.words[CLAIMS]
    for k in range(solution.noted_count):
        if left_out(solution, solution.noted[k]) != 0:
            _claim(notice, solution.noted[k])
    if fleet:
        _claim(notice, _FLEET)
    row = _first_heading(notice)
    for k in range(tours):
        tour = solution.tours[notice.seated[_FLEET - 1 - notice.words[ROW + k]]]
        _write_tour(notice, row, tour)
        row += 1 + tour.size
    notice.words[LENGTH] = row * ROW


@inlined
def _write_tour(notice: Notice, row: int, tour: Tour) -> None:
    heading = notice.headings[row]
    heading.seat, heading.vehicle = notice.seat_of[tour.index], tour.vehicle.index
    heading.size, heading.work, heading.length = tour.size, tour.work, tour.length
    heading.duration, heading.estimate = tour.duration, tour.estimate
    heading.cost, heading.start = tour.cost, tour.start
    for position in range(tour.size):
        notice.visits[row + 1 + position] = tour.visits[position]


@linked
def carry_out(notice: Notice, solution: Solution) -> None:
    """Make the changes that a notice describes. The caller commits them."""
    places, items = solution.places, solution.instance.item_count
    for k in range(ROW, ROW + notice.words[CLAIMS]):
        item = notice.words[k]
        if item > _FLEET:
            note(solution, item)
            places[item].tour = places[items + item].tour = -1
    row = _first_heading(notice)
    while row * ROW < notice.words[LENGTH]:
        tour = solution.tours[notice.seated[notice.headings[row].seat]]
        touch(solution, tour)
        _read_tour(notice, row, tour)
        enrol(solution, tour, 1)
        solution.scratch.ticks += 2 * tour.size
        row += 1 + tour.size


@inlined
def _read_tour(notice: Notice, row: int, tour: Tour) -> None:
    heading = notice.headings[row]
    tour.vehicle = tour.instance.vehicles[heading.vehicle]
    tour.size, tour.work, tour.length = heading.size, heading.work, heading.length
    tour.duration, tour.estimate = heading.duration, heading.estimate
    tour.cost, tour.start, tour.priced = heading.cost, heading.start, True
    for position in range(tour.size):
        tour.visits[position] = notice.visits[row + 1 + position]
    restow(tour)


@inlined
def clash(one: Notice, other: Notice) -> bool:
    """Whether both make the same claim."""
    for k in range(ROW, ROW + one.words[CLAIMS]):
        for theirs in range(ROW, ROW + other.words[CLAIMS]):
            if one.words[k] == other.words[theirs]:
                return True
    return False
