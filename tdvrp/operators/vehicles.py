"""Give a tour another vehicle: a spare one, or another tour's in exchange.

The items that no longer fit are taken out, as are strings or whole tours nearby that might fit now,
and all are reinserted. A result that is nearly good enough is polished by swaps.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.repair.reinsertion import reinsert, shuffle_queue
from tdvrp.kernels.repair.removal import remove, take_up
from tdvrp.kernels.solution.changes import Change, add, begin, price
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.solution.journal import driven, undo
from tdvrp.kernels.tour.state import Tour, first_gap
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed
from tdvrp.operators import segment_swap, swap_star
from tdvrp.operators.between.best_move import PATIENCE, adopt
from tdvrp.operators.segment_swap import improve as swap_segments
from tdvrp.operators.swap_star import improve as swap_items


class Parameters(Struct):
    plain: float = 0.2  # the share of steps that move no item unless they must
    neighbours: int = 3  # the most tours near each changed one that give up items
    longest: int = 6  # string that one of them gives up
    whole: float = 0.3  # the chance that the nearest gives up everything
    removed: int = 60  # the most items that a step takes out
    margin: float = 4.0  # what swaps may yet save, in units of `Walk.scale`
    segments: segment_swap.Parameters
    items: swap_star.Parameters


def prepare(walk: Walk, parameters: Parameters) -> None:
    parameters.segments, parameters.items = segment_swap.Parameters(), swap_star.Parameters()
    segment_swap.prepare(walk, parameters.segments)
    swap_star.prepare(walk, parameters.items)


def applies(instance: Instance) -> bool:
    """Return whether there are two vehicle types without locked stops."""
    return sum(each.count > 0 and len(each.prefix) == 0 for each in instance.vehicles) > 1


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        if _change(walk, parameters, pick_seed(walk)):
            conclude(walk)
        else:
            undo(walk.solution)
        charge(walk)


@linked
def _change(walk: Walk, parameters: Parameters, seed: int) -> bool:
    """Give a tour another vehicle. Returns whether the result is worth its exact price."""
    solution, instance, random = walk.solution, walk.solution.instance, walk.random
    if solution.places[seed].tour < 0 or instance.vehicle_count < 2:
        return False
    tour = solution.tours[solution.places[seed].tour]
    old, skip = tour.vehicle, 1 + below(random, instance.vehicle_count - 1)
    new = instance.vehicles[(old.index + skip) % instance.vehicle_count]
    if first_gap(tour) > 0 or len(new.prefix) > 0 or new.count == 0:
        return False
    other = tour
    if solution.spare[new.index] == 0 or chance(random, 0.5):
        other = _tour_of(walk, new, seed, tour)
    other_seed = other.visits[1 + below(random, other.size - 2)].action
    if not _trim(walk, parameters, walk.changes[0], tour, new):
        return False
    if other.index != tour.index:
        if not _trim(walk, parameters, walk.changes[1], other, old):
            return False
        adopt(walk.changes[1], other)
    adopt(walk.changes[0], tour)
    if not chance(random, parameters.plain):
        if not (_loosen(walk, parameters, seed) and _loosen(walk, parameters, other_seed)):
            return False
    return _repair(walk, parameters)


@inlined
def _repair(walk: Walk, parameters: Parameters) -> bool:
    solution = walk.solution
    shuffle_queue(walk)
    if not reinsert(walk, 0.5 * walk.doubt + parameters.margin * walk.scale, 0.0, False):
        return False
    for k in range(walk.queue_count):
        if solution.drift < walk.threshold or solution.scratch.ticks - walk.ticks_before > PATIENCE:
            break
        swap_items(walk, parameters.items, walk.queue[k])
        swap_segments(walk, parameters.segments, walk.queue[k])
    return True


@inlined
def _tour_of(walk: Walk, vehicle: Vehicle, seed: int, default: Tour) -> Tour:
    """A tour of this vehicle type: the nearest to the seed or, as often, any."""
    solution = walk.solution
    for k in range(walk.friends.shape[1] if chance(walk.random, 0.5) else 0):
        index = solution.places[walk.friends[seed, k]].tour
        if index >= 0 and solution.tours[index].vehicle.index == vehicle.index:
            return solution.tours[index]
    offset = below(walk.random, solution.used)
    for k in range(solution.used):
        solution.scratch.ticks += 1
        tour = driven(solution, (k + offset) % solution.used)
        if tour.vehicle.index == vehicle.index:
            return tour
    return default


@linked
def _trim(walk: Walk, parameters: Parameters, change: Change, tour: Tour, vehicle: Vehicle) -> bool:
    """Take out a growing string until the vehicle can drive the rest, which is left priced."""
    position = 1 + below(walk.random, tour.size - 2)
    for attempt in range(parameters.removed + 1):
        begin(change, vehicle)
        add(change, tour, 1, tour.size - 2)
        if estimate(change) < inf and price(change) < inf:
            return True
        count = min(1 + attempt // 4, tour.size - 2)
        position = max(min(position - below(walk.random, 2), tour.size - 1 - count), 1)
        if walk.queue_count + count > parameters.removed:
            break
        if not remove(walk, tour, position, position + count - 1, 0, 0):
            break
    return False


@linked
def _loosen(walk: Walk, parameters: Parameters, seed: int) -> bool:
    """Queue items of the tours near an action. Returns whether these stay in time."""
    solution, random = walk.solution, walk.random
    if solution.instance.actions[seed].item < 0:
        return True
    left, whole = below(random, parameters.neighbours + 1), chance(random, parameters.whole)
    for k in range(walk.friends.shape[1]):
        friend = walk.friends[seed, k]
        here, allowed = solution.places[friend], parameters.removed - walk.queue_count
        if left == 0 or allowed <= 0:
            break
        if here.tour < 0:
            take_up(walk, solution.instance.actions[friend].item)
        elif not solution.tours[here.tour].touched:
            tour = solution.tours[here.tour]
            count = tour.size - 2 if whole else 1 + below(random, parameters.longest)
            count = min(count, tour.size - 2, allowed)
            first = max(min(here.position - below(random, count), tour.size - 1 - count), 1)
            if not remove(walk, tour, first, first + count - 1, 0, 0):
                return False
            left, whole = left - 1, False
    return True
