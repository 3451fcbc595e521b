"""Tail exchange (Potvin and Rousseau's 2-opt*): two tours are cut, and trade their ends.

With a vacant tour this splits one, and with cuts at their ends it joins two. Where neither times
nor the order of loading matter, one tour may also take both beginnings and the other both ends.
Where loads forbid trading whole ends, the tours trade long stretches of about equal load instead.
"""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.random import below
from tdvrp.kernels.solution.changes import add, add_action, add_reversed, begin
from tdvrp.kernels.solution.journal import may_open, vacant
from tdvrp.kernels.tour.state import Tour, first_gap
from tdvrp.kernels.updates.assessment import summarise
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
)
from tdvrp.operators.between.long_stretches import ends_that_fit


class Parameters(Struct):
    friends: int = 5  # in other tours
    reach: int = 24  # they are sought among this many
    best_move: BestMove


def prepare(walk: Walk, parameters: Parameters) -> None:
    """Allocate the buffers that `run` and `improve` use."""
    parameters.best_move = BestMove()


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        _exchange(walk, parameters, pick_seed(walk), walk.threshold)
        conclude(walk)
        charge(walk)


@linked
def improve(walk: Walk, parameters: Parameters, action: int) -> bool:
    """Apply the best exchange round an action, if one gains. The step goes on."""
    return _exchange(walk, parameters, action, -least_gain(walk))


@linked
def _exchange(walk: Walk, parameters: Parameters, seed: int, bar: float) -> bool:
    solution, best, here = walk.solution, parameters.best_move, walk.solution.places[seed]
    if here.tour < 0:
        return False
    begin_looking(best, walk, bar)
    tour, left, joined = solution.tours[here.tour], parameters.friends, -1
    before, after = _cut(tour, here.position - 1, -1), _cut(tour, here.position, 1)
    _split(walk, best, tour, after)
    for k in range(min(parameters.reach, walk.friends.shape[1])):
        there = solution.places[walk.friends[seed, k]]
        if there.tour < 0 or there.tour == here.tour:
            continue
        other = solution.tours[there.tour]
        ahead, behind = _cut(other, there.position - 1, -1), _cut(other, there.position, 1)
        _cross(walk, best, tour, after, other, ahead)
        _cross(walk, best, other, behind, tour, before)
        if _is_reversible(tour) and _is_reversible(other):
            _fold(walk, best, tour, after, other, behind)
            _fold(walk, best, tour, before, other, ahead)
        if other.index != joined:
            _join(walk, best, tour, other)
        left, joined = left - 1, other.index
        if left <= 0 or is_over(best, walk):
            break
    return apply_best(best, walk)


@linked
def _cut(tour: Tour, position: int, direction: int) -> int:
    """The nearest position in a direction that parts no pair and no locked stops; or else -1."""
    if not tour.summed:
        summarise(tour)
    while tour.sums[position].open_pairs > 0:
        position += direction
        tour.scratch.ticks += 1
    return position if position >= first_gap(tour) else -1


@inlined
def _is_reversible(tour: Tour) -> bool:
    return not tour.vehicle.timed and not tour.vehicle.tracks_loads and first_gap(tour) == 0


@linked
def _cross(walk: Walk, best: BestMove, one: Tour, cut: int, other: Tour, other_cut: int) -> None:
    if min(cut, other_cut) < 0 or (cut == one.size - 2 and other_cut == other.size - 2):
        return
    end, other_end = one.size - 2, other.size - 2
    if not (one.vehicle.tracks_loads or other.vehicle.tracks_loads):
        end, other_end = ends_that_fit(one, cut, other, other_cut, best.hope)
    if end < 0:
        return
    first, second = draft(best, walk, 0), draft(best, walk, 1)
    begin(first, one.vehicle)
    add(first, one, 1, cut)
    add(first, other, other_cut + 1, other_end)
    add(first, one, end + 1, one.size - 2)
    begin(second, other.vehicle)
    add(second, other, 1, other_cut)
    add(second, one, cut + 1, end)
    add(second, other, other_end + 1, other.size - 2)
    submit(best, walk, one, other)


@linked
def _fold(walk: Walk, best: BestMove, one: Tour, cut: int, other: Tour, other_cut: int) -> None:
    first, second = draft(best, walk, 0), draft(best, walk, 1)
    begin(first, one.vehicle)
    add(first, one, 1, cut)
    add_reversed(first, other, 1, other_cut)
    begin(second, other.vehicle)
    add_reversed(second, one, cut + 1, one.size - 2)
    add(second, other, other_cut + 1, other.size - 2)
    submit(best, walk, one, other)


@linked
def _join(walk: Walk, best: BestMove, one: Tour, other: Tour) -> None:
    """Let one vehicle drive the other's tour after its own, as a new trip if it can reload."""
    first = draft(best, walk, 0)
    begin(first, one.vehicle)
    add(first, one, 1, one.size - 2)
    if one.vehicle.reload >= 0:
        add_action(first, one.vehicle.reload)
    add(first, other, 1, other.size - 2)
    begin(draft(best, walk, 1), other.vehicle)
    if first_gap(other) == 0:
        submit(best, walk, one, other)


@linked
def _split(walk: Walk, best: BestMove, tour: Tour, cut: int) -> None:
    solution, instance = walk.solution, walk.solution.instance
    vehicle = instance.vehicles[below(walk.random, instance.vehicle_count)]
    if 0 < cut < tour.size - 2 and may_open(solution, vehicle):
        first, second = draft(best, walk, 0), draft(best, walk, 1)
        begin(first, tour.vehicle)
        add(first, tour, 1, cut)
        begin(second, vehicle)
        add(second, tour, cut + 1, tour.size - 2)
        submit(best, walk, tour, vacant(solution))
