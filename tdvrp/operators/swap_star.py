"""SWAP* (Vidal): two tours trade one item each, and each goes to its best place in the other."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.instance import DELIVERY
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed
from tdvrp.operators.between.best_move import (
    BestMove,
    apply_best,
    begin_looking,
    draft,
    is_over,
    least_gain,
    verify,
)
from tdvrp.operators.between.quick_bounds import (
    cost_after,
    cost_of,
    freed,
    least_leg,
    least_links,
    room_after,
)
from tdvrp.operators.between.remainders import Remainder, new_remainder, place, reduce
from tdvrp.operators.between.segments import Segment, is_empty, select


class Parameters(Struct):
    tours: int = 2  # of the seed's nearest friends
    reach: int = 16  # they are sought among this many
    span: int = 20  # how many stops from the friend an item may be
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
    """Apply the best swap of an action's item, if one gains. The step goes on."""
    return _swap(walk, parameters, action, -least_gain(walk))


@linked
def _swap(walk: Walk, parameters: Parameters, seed: int, bar: float) -> bool:
    solution, ours, here = walk.solution, parameters.ours, walk.solution.places[seed]
    if here.tour < 0:
        return False
    tour, left = solution.tours[here.tour], parameters.tours
    if not select(ours.segment, solution, tour, here.position, here.position):
        return False
    begin_looking(parameters.best_move, walk, bar)
    walk.scans += 1
    tour.scanned = walk.scans
    for k in range(min(parameters.reach, walk.friends.shape[1])):
        there = solution.places[walk.friends[seed, k]]
        if there.tour < 0 or solution.tours[there.tour].scanned == walk.scans or left <= 0:
            continue
        if left == parameters.tours:
            reduce(ours, tour)
        solution.tours[there.tour].scanned, left = walk.scans, left - 1
        _try_tour(walk, parameters, solution.tours[there.tour], there.position)
    return apply_best(parameters.best_move, walk)


@linked
def _try_tour(walk: Walk, parameters: Parameters, other: Tour, friend: int) -> None:
    best_move, ours, theirs = parameters.best_move, parameters.ours, parameters.theirs
    item, partner = ours.segment, theirs.segment
    detour = _least_detour(other, item)
    for position in range(max(friend - parameters.span, 1), friend + parameters.span + 1):
        if position > other.size - 2 or is_over(best_move, walk):
            return
        if action_at(other, position).kind == DELIVERY:
            continue
        if not select(partner, walk.solution, other, position, position):
            continue
        if other.vehicle.reload < 0 and item.stock > room_after(other, 0, partner):
            continue
        if is_empty(item.tail) and is_empty(partner.tail):
            least = _least_growth(other, partner, item, detour)
        else:
            reduce(theirs, other)
            least = place(draft(best_move, walk, 1), theirs, item, best_move.hope + ours.saving)
        if not least - ours.saving < best_move.hope:
            continue
        growth = place(draft(best_move, walk, 0), ours, partner, best_move.hope - least)
        if growth + least < best_move.hope:
            reduce(theirs, other)
            growth += place(draft(best_move, walk, 1), theirs, item, best_move.hope - growth)
            if growth < best_move.hope:
                verify(best_move, walk, ours.tour, other)


@inlined
def _least_detour(tour: Tour, segment: Segment) -> float:
    least, visits = inf, tour.visits
    for gap in range(tour.size - 1):
        here, there = visits[gap].location, visits[gap + 1].location
        detour = least_links(tour.vehicle, here, segment.head, there) - cost_after(tour, gap)
        least = min(least, detour)
    tour.scratch.ticks += tour.size
    return least


@inlined
def _least_growth(tour: Tour, old: Segment, new: Segment, detour: float) -> float:
    """The new item takes the old one's place, or makes `detour` somewhere else."""
    vehicle, position = tour.vehicle, old.head.first
    before, after = tour.visits[position - 1].location, tour.visits[position + 1].location
    in_place = least_links(vehicle, before, new.head, after)
    elsewhere = least_leg(vehicle, before, after) + detour
    tour.scratch.ticks += 2
    return min(in_place, elsewhere) + cost_of(vehicle, new.work, new.length) - freed(tour, old)
