"""Segment swap (paper, section 4.3): two tours trade sequences, perhaps reversed or empty.

Sequences in one piece take each other's place, so that the seed comes next to a friend (Taillard
et al.'s CROSS exchange). Where one is in two pieces, both go wherever their detour is least.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.solution.changes import Change, add, begin
from tdvrp.kernels.tour.state import Tour, first_gap
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed
from tdvrp.operators.between.best_move import (
    BestMove,
    apply_best,
    begin_looking,
    draft,
    is_over,
    least_gain,
    submit,
    verify,
)
from tdvrp.operators.between.quick_bounds import cost_of, freed, least_leg, least_links, room_after
from tdvrp.operators.between.remainders import Remainder, new_remainder, place, reduce
from tdvrp.operators.between.segments import (
    Segment,
    add_stretch,
    is_empty,
    select,
    select_nothing,
    turn,
)


class Parameters(Struct):
    longest: int = 3  # sequence, in stops
    friends: int = 3  # in other tours
    reach: int = 16  # they are sought among this many
    best_move: BestMove
    ours: Remainder
    theirs: Remainder


def prepare(walk: Walk, parameters: Parameters) -> None:
    """Allocate the buffers that `run` and `improve` use."""
    parameters.best_move = BestMove()
    parameters.ours, parameters.theirs = new_remainder(walk), new_remainder(walk)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        _swap(walk, parameters, pick_seed(walk), walk.threshold)
        conclude(walk)
        charge(walk)


@linked
def improve(walk: Walk, parameters: Parameters, action: int) -> bool:
    """Apply the best swap round an action, if one gains. The step goes on."""
    return _swap(walk, parameters, action, -least_gain(walk))


@linked
def _swap(walk: Walk, parameters: Parameters, seed: int, bar: float) -> bool:
    solution, here = walk.solution, walk.solution.places[seed]
    if here.tour < 0:
        return False
    begin_looking(parameters.best_move, walk, bar)
    tour, left = solution.tours[here.tour], parameters.friends
    for k in range(min(parameters.reach, walk.friends.shape[1])):
        there = solution.places[walk.friends[seed, k]]
        if there.tour < 0 or there.tour == here.tour:
            continue
        for extent in range(1 - parameters.longest, parameters.longest):
            first, last = here.position + min(extent, 0), here.position + max(extent, 0)
            if select(parameters.ours.segment, solution, tour, first, last):
                parameters.ours.tour, parameters.ours.size = tour, 0
                _offer(walk, parameters, solution.tours[there.tour], there.position, extent)
        left -= 1
        if left <= 0 or is_over(parameters.best_move, walk):
            break
    return apply_best(parameters.best_move, walk)


@linked
def _offer(walk: Walk, parameters: Parameters, other: Tour, friend: int, extent: int) -> None:
    """Try our sequence, which runs `extent` stops on from the seed, on both sides of a friend."""
    ours, theirs = parameters.ours.segment, parameters.theirs.segment
    parameters.theirs.tour = other
    if not is_empty(ours.tail):
        select_nothing(theirs, other.index, 0)
        _trade_freely(walk, parameters)
        if select(theirs, walk.solution, other, friend, friend):
            _trade_freely(walk, parameters)
        return
    for side in (-1, 1):
        if side * extent < 0 and not ours.reversible:
            continue
        for count in range(parameters.longest + 1):
            first = friend + 1 if side > 0 else friend - count
            if count == 0 and first > first_gap(other):
                select_nothing(theirs, other.index, first - 1)
            elif not select(theirs, walk.solution, other, first, first + count - 1):
                continue
            if is_empty(theirs.tail):
                _trade_places(walk, parameters, side * extent < 0)
            else:
                _trade_freely(walk, parameters)


@inlined
def _trade_places(walk: Walk, parameters: Parameters, backwards: bool) -> None:
    best_move, tour, other = parameters.best_move, parameters.ours.tour, parameters.theirs.tour
    ours, theirs = parameters.ours.segment, parameters.theirs.segment
    if backwards:
        turn(ours.head)
    growth = _least_growth(other, theirs, ours)
    for _ in range(1 + theirs.reversible if growth < inf else 0):
        if growth + _least_growth(tour, ours, theirs) < best_move.hope:
            _describe(draft(best_move, walk, 0), other, theirs, ours)
            _describe(draft(best_move, walk, 1), tour, ours, theirs)
            submit(best_move, walk, other, tour)
        turn(theirs.head)
    if backwards:
        turn(ours.head)


@linked
def _least_growth(tour: Tour, old: Segment, new: Segment) -> float:
    """An optimistic figure for putting one sequence in the place of another."""
    vehicle, head = tour.vehicle, new.head
    before, after = tour.visits[old.head.first - 1], tour.visits[old.head.last + 1]
    tour.scratch.ticks += 3
    if is_empty(head):
        if old.head.last - old.head.first == tour.size - 3:
            return -tour.estimate
        return least_leg(vehicle, before.location, after.location) - freed(tour, old)
    if new.stock > room_after(tour, old.head.first - 1, old):
        return inf
    if vehicle.timed:
        least = vehicle.network.least
        links = least[before.location, head.entry] + least[head.exit, after.location]
        if before.earliest + links + 0.5 * new.work > after.latest:  # it may be quicker here
            return inf
    links = least_links(vehicle, before.location, head, after.location)
    return links + cost_of(vehicle, new.work, new.length) - freed(tour, old)


@linked
def _describe(change: Change, tour: Tour, old: Segment, new: Segment) -> None:
    begin(change, tour.vehicle)
    add(change, tour, 1, old.head.first - 1)
    add_stretch(change, new.head)
    add(change, tour, old.head.last + 1, tour.size - 2)


@linked
def _trade_freely(walk: Walk, parameters: Parameters) -> None:
    best_move, ours, theirs = parameters.best_move, parameters.ours, parameters.theirs
    if ours.size == 0:
        reduce(ours, ours.tour)
    reduce(theirs, theirs.tour)
    saving = ours.tour.estimate if ours.size == 2 else ours.saving
    growth = place(draft(best_move, walk, 0), theirs, ours.segment, best_move.hope + saving)
    if growth < inf:
        growth += place(draft(best_move, walk, 1), ours, theirs.segment, best_move.hope - growth)
    if growth < best_move.hope:
        verify(best_move, walk, theirs.tour, ours.tour)
