"""A set of tours, with a journal from which the changes since the last commit can be undone.

Whatever edits a tour calls `touch` before and `enrol` after, and `note` for each item that it may
take out of the plan or bring in.
"""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.addresses import call_at, call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Flags, Ints, Struct, from_dtype, records
from tdvrp.kernels.grouping import Calendar, Timesheet
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.linking import Pins
from tdvrp.kernels.sharing import Cuts
from tdvrp.kernels.solution.bookings import Bookings
from tdvrp.kernels.tour.scratch import Scratch
from tdvrp.kernels.tour.state import Tour, copy_tour
from tdvrp.kernels.updates.loads import restow

PLACE = records(tour="i4", position="i4")


class Solution(Struct):
    """The tours of a search, and what has changed in them since the last commit.

    `tours[order[k]]` is driven for k < `used`. There is always a tour that is not.
    """

    instance: Instance
    scratch: Scratch
    tours: Sequence[Tour]
    order: Ints
    used: int
    tour_limit: int  # no tour is opened beyond this number
    spare: Ints  # by vehicle type
    places: Annotated[NDArray[np.void], from_dtype(PLACE)[::1]]  # by action; tour -1 if unserved

    # As of the last commit.
    cost: float  # of the tours
    forfeited: float  # the penalties of the optional items left out
    missing: int  # required items left out
    missing_by_level: Ints  # the same for each level of priority
    unserved: Ints
    unserved_count: int
    unserved_place: Ints  # by item, or -1

    # Since the last commit: `backups[k]` is what `tours[touched[k]]` was.
    touched: Ints
    touched_count: int
    backups: Sequence[Tour]
    noted: Ints
    noted_count: int
    is_noted: Flags
    drift: float  # the change in the tours' estimates

    # Working memory of `plan_rules`.
    tally: Ints  # by level of priority
    group_marks: Ints
    group_mark: int

    # Where tour trees make the estimates exact, the addresses of those trees and of three kernels
    # that take them. Otherwise 0. See `bonntour.trees.pricing`.
    forest: int
    time_change: int
    assess_tour: int
    rank_offers: int

    calendar: Calendar  # only where items have several visits
    timesheet: Timesheet  # only where drivers have a `max_total_duration`
    enrolled: int  # the tour that its kernel is asked about
    cuts: Cuts  # the amounts of split items' parts
    pins: Pins  # only if it `has_links`
    bookings: Bookings  # only where locations have `docks`


@inlined
def is_spare(solution: Solution, item: int) -> bool:
    """Whether an item is a further part of a split one, and so never counts as unserved."""
    spare = solution.instance.plan_rules.splits.is_spare
    return len(spare) > 0 and spare[item]


@inlined
def has_links(solution: Solution) -> bool:
    """Whether some stops are linked to others."""
    return solution.instance.links.count > 0


@inlined
def has_docks(solution: Solution) -> bool:
    """Whether tours must book docks."""
    return len(solution.instance.plan_rules.docks.count) > 0


@inlined
def limits_hours(solution: Solution) -> bool:
    """Whether some driver has a `max_total_duration`."""
    return len(solution.instance.plan_rules.hours.limit) > 0


@inlined
def assess_exactly(solution: Solution, tour: Tour) -> None:
    """Make a tour's estimate exact, if the search has trees."""
    if solution.forest:
        call_with(solution.assess_tour, solution.forest, tour)


@inlined
def driven(solution: Solution, k: int) -> Tour:
    """The k-th of the `used` tours. Their order changes when one is opened or closed."""
    return solution.tours[solution.order[k]]


@inlined
def vacant(solution: Solution) -> Tour:
    """A tour that is not driven."""
    return solution.tours[solution.order[solution.used]]


@inlined
def may_open(solution: Solution, vehicle: Vehicle) -> bool:
    """Whether there can be one more tour, of this vehicle type."""
    return solution.used < solution.tour_limit and solution.spare[vehicle.index] > 0


@inlined
def is_served(solution: Solution, action: int) -> bool:
    """Whether an action, or the item with this number, is in a tour."""
    return solution.places[action].tour >= 0


@inlined
def touch(solution: Solution, tour: Tour) -> None:
    """Announce an edit to a tour."""
    if not tour.touched:
        tour.touched = True
        solution.touched[solution.touched_count] = tour.index
        copy_tour(tour, solution.backups[solution.touched_count])
        solution.touched_count += 1
    tour.priced = tour.summed = False
    solution.drift -= tour.estimate


@inlined
def note(solution: Solution, item: int) -> None:
    """Announce that an item may enter or leave the plan."""
    if not solution.is_noted[item]:
        solution.is_noted[item] = True
        solution.noted[solution.noted_count] = item
        solution.noted_count += 1


@linked
def enrol(solution: Solution, tour: Tour, first: int) -> None:
    """Record where the actions from position `first` on are, and which vehicle the tour takes."""
    places, visits = solution.places, tour.visits
    for position in range(first, tour.size - 1):
        place = places[visits[position].action]
        place.tour, place.position = tour.index, position
    assess_exactly(solution, tour)
    solution.drift += tour.estimate
    if limits_hours(solution):
        solution.enrolled = tour.index
        call_at(solution.timesheet.share, solution)
    counted = tour.vehicle.index if tour.size > 2 else -1
    if counted == tour.counted:
        return
    if tour.counted >= 0:
        solution.spare[tour.counted] += 1
        solution.used -= 1
        _move_to(solution, tour, solution.used)
    if counted >= 0:
        solution.spare[counted] -= 1
        _move_to(solution, tour, solution.used)
        solution.used += 1
    tour.counted = counted


@inlined
def _move_to(solution: Solution, tour: Tour, place: int) -> None:
    other = driven(solution, place)
    solution.order[tour.place], solution.order[place] = other.index, tour.index
    other.place, tour.place = tour.place, place


@linked
def undo(solution: Solution) -> None:
    """Go back to the last commit."""
    item_count = solution.instance.item_count
    if solution.cuts.count > 0:
        call_at(solution.cuts.restore, solution)
    if has_links(solution):
        call_at(solution.pins.restore, solution)
    for k in range(solution.noted_count):
        item = solution.noted[k]
        if solution.unserved_place[item] >= 0 or is_spare(solution, item):
            solution.places[item].tour = solution.places[item_count + item].tour = -1
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        copy_tour(solution.backups[k], tour)
        if tour.vehicle.tracks_loads:
            restow(tour)
        enrol(solution, tour, 1)
        solution.scratch.ticks += tour.size
    _forget(solution)


@linked
def commit(solution: Solution) -> None:
    """Keep the changes. All touched tours must be priced."""
    instance = solution.instance
    for k in range(solution.touched_count):
        solution.cost += solution.tours[solution.touched[k]].cost - solution.backups[k].cost
    if has_docks(solution):
        call_at(solution.bookings.keep, solution)
    if instance.plan_rules.week.prices_drivers:
        solution.cost += call_at(solution.calendar.pay_drivers, solution)
    for k in range(solution.noted_count):
        item = solution.noted[k]
        place, change = solution.unserved_place[item], left_out(solution, item)
        if change > 0:
            solution.unserved_place[item] = solution.unserved_count
            solution.unserved[solution.unserved_count] = item
        elif change < 0:
            last = solution.unserved[solution.unserved_count - 1]
            solution.unserved[place], solution.unserved_place[last] = last, place
            solution.unserved_place[item] = -1
        solution.unserved_count += change
        if instance.required[item]:
            solution.missing += change
            solution.missing_by_level[instance.plan_rules.level[item]] += change
        else:
            solution.forfeited += change * instance.penalties[item]
    _forget(solution)


@inlined
def left_out(solution: Solution, item: int) -> int:
    """1 if an item has left the plan since the last commit, -1 if it has entered, or else 0."""
    if is_spare(solution, item):
        return 0
    return int(not is_served(solution, item)) - int(solution.unserved_place[item] >= 0)


@inlined
def _forget(solution: Solution) -> None:
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        tour.touched = tour.repinned = False
    for k in range(solution.noted_count):
        solution.is_noted[solution.noted[k]] = False
    solution.touched_count = solution.noted_count = solution.cuts.count = 0
    solution.drift = 0.0
    if has_links(solution):
        solution.pins.trail_size = 0
