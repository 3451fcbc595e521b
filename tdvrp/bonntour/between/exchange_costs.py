"""Sequences of several tours, and what it would cost for each to take the place of each other.

They lie near a seed, or as in the paper come from all tours. Then a sequence is only offered to
the tours in which it has a friend. With `by_trips`, each trip of a tour counts as a tour would.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from tdvrp.bonntour.between.trips import confine, trip_end, trip_origin
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable, Ints, Struct
from tdvrp.kernels.instance import DELIVERY
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.solution.journal import driven
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.allocation import new_tours
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.between.best_move import PATIENCE, penalty
from tdvrp.operators.between.remainders import Remainder, new_remainder, place, reduce
from tdvrp.operators.between.segments import (
    action_in,
    is_empty,
    select,
    select_item,
    select_nothing,
)

MOST_TOURS = 8
"""In one move near a seed: the walk has no more changes."""

ALL_TOURS = 256
"""Of a plan with more tours, this many stand for all."""

_UNSERVED = 3
_NEAR = 20  # friends, whose tours a sequence is offered to
_SKIP = 0.3  # of the friends, so that a seed does not always meet the same
_FAR = 8.0  # a sequence may add this much more than it saves, in units of `Walk.scale`


class ExchangeCosts(Struct):
    """A slot is a sequence and the remainder of its tour, or an unserved item, or neither."""

    slots: Sequence[Remainder]
    size: int
    longest: int  # sequence
    empty: float  # the share of tours that offer an empty one
    costs: FloatTable  # [one, other]: the growth of the other's tour, or of the penalties
    source: Ints  # a move: by slot, the slot whose sequence goes there
    faulty: int  # the slot to blame if the move fails
    changes: Sequence[Change]  # one for each tour that a move may change
    most_tours: int
    all_tours: bool
    has_friend: Ints  # by tour: the last slot whose sequence has a friend there
    by_trips: bool
    origins: Ints  # by slot: the positions between which its trip lies, or else its whole tour
    ends: Ints


def new_exchange_costs(walk: Walk, sequences: int, longest: int, empty: float) -> ExchangeCosts:
    """Room for this many sequences of tours, and a few unserved items."""
    size = sequences + _UNSERVED + 1
    return ExchangeCosts(
        slots=[new_remainder(walk) for _ in range(size)],
        longest=max(longest, 1),
        empty=empty,
        costs=np.zeros((size, size)),
        source=np.zeros(size),
        origins=np.zeros(size),
        ends=np.zeros(size),
        changes=walk.changes,
        most_tours=MOST_TOURS,
    )


def for_all_tours(walk: Walk, longest: int, empty: float, by_trips: bool) -> ExchangeCosts:
    """Return room for a sequence of each tour, or of each trip."""
    solution, trial = walk.solution, walk.trial
    count = min(max(solution.instance.max_tours, 1), ALL_TOURS)
    by_trips &= any(vehicle.reload >= 0 for vehicle in solution.instance.vehicles)
    sequences = min(max(solution.instance.item_count, count), ALL_TOURS) if by_trips else count
    return new_exchange_costs(walk, sequences, longest, empty).replace(
        by_trips=by_trips,
        changes=[
            trial.replace(parts=np.zeros_like(trial.parts), draft=draft)
            for draft in new_tours(solution.instance, solution.scratch, count)
        ],
        most_tours=count,
        all_tours=True,
        has_friend=np.zeros(len(solution.tours)),
    )


@inlined
def tour_of(table: ExchangeCosts, slot: int) -> int:
    """The index of a slot's tour, or -1."""
    return table.slots[slot].segment.head.tour


@linked
def gather(table: ExchangeCosts, walk: Walk, seed: int, per_tour: int) -> None:
    """Take sequences at the seed and its friends, up to `per_tour` from a tour, and rate them."""
    solution, instance = walk.solution, walk.solution.instance
    table.size, sequences, unserved, optional = (
        0,
        len(table.source) - _UNSERVED - 1,
        0,
        False,
    )
    for k in range(-1, walk.friends.shape[1]):
        action = seed if k < 0 else walk.friends[seed, k]
        here, record = solution.places[action], instance.actions[action]
        solution.scratch.ticks += 1 + table.size // 4
        if here.tour < 0:
            if unserved < _UNSERVED and record.kind != DELIVERY:
                select_item(table.slots[table.size].segment, instance, record.item)
                table.size, unserved = table.size + 1, unserved + 1
        elif _count(table, here.tour, here.position) < per_tour and (
            k < 0 or not chance(walk.random, _SKIP)
        ):
            _take(table, walk, solution.tours[here.tour], here.position)
            optional |= not instance.required[record.item]
            if table.size - unserved == sequences:
                break
    if table.all_tours:
        _take_from_the_rest(table, walk, sequences + unserved)
    if optional or unserved > 0:
        select_nothing(table.slots[table.size].segment, -1, 0)
        table.size += 1
    for one in range(table.size):
        table.source[one] = one
        if table.all_tours:
            _mark_friends(table, walk, one)
        for other in range(table.size):
            table.costs[one, other] = _rate(table, walk, one, other)


@inlined
def _take_from_the_rest(table: ExchangeCosts, walk: Walk, most: int) -> None:
    """Take a random sequence of each tour, or trip, that has given none yet."""
    solution = walk.solution
    offset = below(walk.random, solution.used)
    for k in range(solution.used):
        tour = driven(solution, (k + offset) % solution.used)
        origin = 0
        while origin < tour.size - 1 and table.size < most:
            end = trip_end(tour, origin) if table.by_trips else tour.size - 1
            if end > origin + 1 and _count(table, tour.index, origin + 1) == 0:
                _take(table, walk, tour, origin + 1 + below(walk.random, end - origin - 1))
            origin = end
    solution.scratch.ticks += table.size**2 // 2
    for index in range(len(table.has_friend)):
        table.has_friend[index] = -1


@inlined
def _mark_friends(table: ExchangeCosts, walk: Walk, slot: int) -> None:
    solution, head = walk.solution, table.slots[slot].segment.head
    for position in range(head.first, head.last + 1):
        action = action_in(solution, head, position)
        for k in range(min(_NEAR, walk.friends.shape[1]) if action < len(walk.friends) else 0):
            index = solution.places[walk.friends[action, k]].tour
            if index >= 0:
                table.has_friend[index] = slot


@inlined
def _is_ruled_out(table: ExchangeCosts, walk: Walk, one: int, tour: int) -> bool:
    """Whether a slot's sequence is not offered to a tour, which saves time."""
    if table.all_tours:
        return table.has_friend[tour] != one and not is_empty(table.slots[one].segment.head)
    return walk.solution.scratch.ticks - walk.ticks_before > PATIENCE


@inlined
def _count(table: ExchangeCosts, tour: int, position: int) -> int:
    """Return how many sequences have been taken from the tour, or trip, with this position."""
    count = 0
    for slot in range(table.size):
        count += tour_of(table, slot) == tour and table.origins[slot] < position < table.ends[slot]
    return count


@linked
def _take(table: ExchangeCosts, walk: Walk, tour: Tour, position: int) -> None:
    slot, count = table.slots[table.size], 1 + below(walk.random, table.longest)
    first = position - below(walk.random, count)
    if chance(walk.random, table.empty) or not (
        select(slot.segment, walk.solution, tour, first, first + count - 1)
        or select(slot.segment, walk.solution, tour, position, position)
    ):
        select_nothing(slot.segment, tour.index, 0)
    origin, end = 0, tour.size - 1
    if table.by_trips:
        origin = trip_origin(tour, position)
        end = trip_end(tour, origin)
        if slot.segment.head.first <= origin or slot.segment.tail.last >= end:
            select_nothing(slot.segment, tour.index, 0)
    reduce(slot, tour)
    confine(slot, origin, end)
    table.origins[table.size], table.ends[table.size] = origin, end
    table.size += 1


@linked
def _rate(table: ExchangeCosts, walk: Walk, one: int, other: int) -> float:
    """Infinite where nothing would change, as on the diagonal."""
    giver, taker = table.slots[one], table.slots[other]
    if is_empty(giver.segment.head) and is_empty(taker.segment.head):
        return inf
    if tour_of(table, other) < 0:
        return _forfeit(walk, giver) - _forfeit(walk, taker) if one != other else inf
    target = tour_of(table, other)
    is_own = tour_of(table, one) == target and table.origins[one] == table.origins[other]
    if is_own or _is_ruled_out(table, walk, one, target):
        return inf
    limit = inf
    if tour_of(table, one) >= 0 and giver.size > 2:
        limit = giver.saving + _FAR * walk.scale - taker.saving
    return place(walk.trial, taker, giver.segment, limit)


@linked
def _forfeit(walk: Walk, slot: Remainder) -> float:
    total = 0.0
    for stretch in (slot.segment.head, slot.segment.tail):
        for position in range(stretch.first, stretch.last + 1):
            action = action_in(walk.solution, stretch, position)
            if action < walk.solution.instance.item_count:
                total += penalty(walk, action)
    return total
