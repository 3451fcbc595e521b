"""The one way to describe a change: a vehicle, and pieces of existing tours or new stops.

An operator drafts a `Change` for each tour that it would alter. `estimate` ranks one quickly,
`price` is exact and knows every constraint, and `apply` carries out one that has been priced.
"""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, from_dtype, records
from tdvrp.kernels.instance import DELIVERY, PICKUP, RELOAD, Vehicle
from tdvrp.kernels.pricing.price import price_tour, price_tour_optimally
from tdvrp.kernels.solution.edits import clear, is_idle_reload, rebuild
from tdvrp.kernels.solution.journal import Solution, enrol, note, touch
from tdvrp.kernels.tour.state import Tour, action_at, copy_tour, first_gap, put
from tdvrp.kernels.updates.loads import restow

PART = records(
    tour="i4",  # -1 for a new stop, whose action is `first`
    first="i4",
    last="i4",  # included; before `first` in a reversed piece
)


class Change(Struct):
    """A tour to be. Its pieces leave out starts and ends, and hold until their tours are edited."""

    solution: Solution
    vehicle: Vehicle
    parts: Annotated[NDArray[np.void], from_dtype(PART)[::1]]
    count: int
    draft: Tour  # the result, after `price`
    patient: bool  # if the quick scheduler finds no schedule, the thorough one has a try


@inlined
def begin(change: Change, vehicle: Vehicle) -> None:
    """Start describing a tour of this vehicle."""
    change.vehicle, change.count = vehicle, 0


@inlined
def _add_part(change: Change, tour: int, first: int, last: int) -> None:
    part = change.parts[min(change.count, len(change.parts) - 1)]
    part.tour, part.first, part.last = tour, first, last
    change.count = min(change.count + 1, len(change.parts))  # more than any tour can take


@inlined
def add(change: Change, tour: Tour, first: int, last: int) -> None:
    """Add the positions `first` to `last` of a tour, between its ends; none if first > last."""
    if first <= last:
        _add_part(change, tour.index, first, last)


@inlined
def add_reversed(change: Change, tour: Tour, first: int, last: int) -> None:
    """Append a tour's positions to the change, from `last` back to `first`."""
    if first <= last:
        _add_part(change, tour.index, last, first)


@inlined
def add_action(change: Change, action: int) -> None:
    """Add one action, served or not. Any vehicle's reload stands for this vehicle's."""
    _add_part(change, -1, action, action)


@linked
def _lay_out(change: Change) -> bool:
    """Write the actions into the draft, without empty trips. Returns whether there is room."""
    draft, vehicle = change.draft, change.vehicle
    draft.vehicle, size = vehicle, 1
    draft.start = -inf
    put(draft, 0, vehicle.start)
    for k in range(change.count):
        part = change.parts[k]
        step = 1 if part.first <= part.last else -1
        if size + abs(part.last - part.first) + 2 > len(draft.visits):
            return False
        for position in range(part.first, part.last + step, step):
            action = position
            if part.tour >= 0:
                action = change.solution.tours[part.tour].visits[position].action
            if vehicle.actions[action].kind == RELOAD:
                action = vehicle.reload
                if action < 0 or is_idle_reload(draft, size, draft.visits[size - 1].action):
                    continue
            put(draft, size, action)
            size += 1
    if draft.visits[size - 1].action == vehicle.reload and size - 1 > first_gap(draft):
        size -= 1
    put(draft, size, vehicle.end)
    draft.size = size + 1
    draft.scratch.ticks += size
    return True


@inlined
def _is_well_formed(tour: Tour) -> bool:
    """Return whether the change has each action once, and each pickup before its delivery."""
    scratch, open_pairs = tour.scratch, 0
    scratch.stamp += 1
    for position in range(1, tour.size - 1):
        index, action = tour.visits[position].action, action_at(tour, position)
        if action.kind == RELOAD:
            continue
        if scratch.seen[index] == scratch.stamp or not tour.vehicle.carries[action.item]:
            return False
        scratch.seen[index] = scratch.stamp
        open_pairs += int(action.kind == PICKUP) - int(action.kind == DELIVERY)
        if action.kind == DELIVERY and scratch.seen[action.partner] != scratch.stamp:
            return False
    return open_pairs == 0 and tour.size - 2 >= first_gap(tour)


@linked
def price(change: Change) -> float:
    """The exact cost of the tour described: infinite if it breaks any rule, and 0 if empty."""
    draft = change.draft
    if not _lay_out(change) or not _is_well_formed(draft):
        return inf
    if draft.size == 2:
        clear(draft, change.vehicle)
        return 0.0
    if not rebuild(draft):
        return inf
    if price_tour(draft) == inf and change.patient and change.vehicle.scheduled:
        price_tour_optimally(draft)
    return draft.cost


@linked
def apply(change: Change, tour: Tour) -> None:
    """Replace a tour by a change that `price` has found feasible.

    Price all changes of a move before applying any. Items that no tour holds afterwards are
    unserved. The operator sees to it that none is in two tours, and that the fleet suffices.
    """
    solution, draft = change.solution, change.draft
    touch(solution, tour)
    for position in range(1, tour.size - 1):
        place = solution.places[tour.visits[position].action]
        if place.tour == tour.index:
            place.tour = -1
    _note_items(solution, tour)
    _note_items(solution, draft)
    copy_tour(draft, tour)
    if tour.vehicle.tracks_loads:
        restow(tour)
    enrol(solution, tour, 1)
    solution.scratch.ticks += 2 * tour.size


@inlined
def _note_items(solution: Solution, tour: Tour) -> None:
    for position in range(1, tour.size - 1):
        item = action_at(tour, position).item
        if item >= 0:
            note(solution, item)
