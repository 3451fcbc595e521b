"""Docks for linked stops, which are about to be pinned at their earliest times."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.docks.calendar import enter, release, restore
from tdvrp.kernels.docks.timing import (
    begin_timing,
    end_timing,
    needs_docks,
    try_put_offs,
    write_row,
)
from tdvrp.kernels.links.bounds import begins, is_loose
from tdvrp.kernels.links.spreading import MANY_CHANGES, narrow, spread
from tdvrp.kernels.pricing.timetable import clear_put_offs
from tdvrp.kernels.random import below
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.steps import Walk

_ROUNDS = 3


@linked
def put_off_links(walk: Walk) -> float:
    """Let no loose action begin before its tour can with its waits for docks. Returns 0 if late.

    A step that is not strict leaves it to other tours to give way.
    """
    solution = walk.solution
    first = below(walk.random, max(solution.touched_count, 1))
    for _ in range(_ROUNDS if solution.bookings.is_strict else 0):
        restore(solution)
        count, mark = solution.touched_count, solution.pins.trail_size
        for index in solution.touched[:count]:
            release(solution, index)
        for k in range(count):
            tour = solution.tours[solution.touched[(first + k) % count]]
            if _book_early(solution, tour) and not _raise_bounds(solution, tour):
                return 0.0
        if solution.pins.trail_size == mark:
            break
        if not spread(solution, MANY_CHANGES, inf, False):
            return 0.0
    return 1.0


@inlined
def _book_early(solution: Solution, tour: Tour) -> bool:
    """Book a tour's earliest timetable for the time being. Returns whether it has one."""
    bookings, estimate, cost = solution.bookings, tour.estimate, inf
    if not needs_docks(tour) or bookings.is_proposed[tour.index]:
        return False
    if begin_timing(solution, tour, False):
        clear_put_offs(bookings.timed)
        try_put_offs(solution, bookings.timed)
        cost = end_timing(solution, tour)
    solution.drift += tour.estimate - estimate
    if cost < inf:
        write_row(solution, bookings.kept[tour.index] ^ 1)
        enter(solution, bookings.kept[tour.index] ^ 1)
    return cost < inf


@inlined
def _raise_bounds(solution: Solution, tour: Tour) -> bool:
    row = solution.bookings.active[tour.index]
    for position in range(1, tour.size - 1):
        action, time = tour.visits[position].action, solution.bookings.stays[row, position].begins
        if is_loose(solution, action) and time > begins(solution, action) + solution.instance.slip:
            if not narrow(solution, action, time, inf, MANY_CHANGES):
                return False
    return True
