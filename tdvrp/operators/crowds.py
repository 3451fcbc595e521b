"""Serve a crowd of optional items, none of which is worth its detour or its tour alone.

A step serves one unserved item at any cost, and then one after another those that lie nearest to
the ones served so far, as in Prim's algorithm. Until the crowd has paid for itself, an item may
cost a multiple of its penalty, drawn anew for each step. Some steps first clear optional items out
of a tour, so that a crowd can also leave, or give way to a better one.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Floats, Ints, Struct
from tdvrp.kernels.insertion.new_tours import open_tour
from tdvrp.kernels.insertion.place import attempt, insert
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.plan_rules.one_of import is_excused
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.groups import insert_group
from tdvrp.kernels.repair.removal import remove_below
from tdvrp.kernels.solution.journal import driven, is_served, undo
from tdvrp.kernels.walk.friends import nearness
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, forgone, is_overlong, proceed, worth

_FAR = 1e30  # the nearness of places between which there is no road


class Parameters(Struct):
    clearing: float = 0.3  # the share of steps that first take optional items out of a tour
    failures: int = 30  # a crowd ends once this many items in a row have stayed out
    waiting: Ints  # the items that may yet join the crowd
    count: int
    distances: Floats  # from each of those to the nearest item that has joined
    promise: float  # the sum of their penalties
    size_weight: float  # how much it counts against an item that it is large


def applies(instance: Instance) -> bool:
    """Return whether there are optional items."""
    return bool((instance.wanted & ~instance.required).any())


def prepare(walk: Walk, parameters: Parameters) -> None:
    items = walk.solution.instance.item_count
    parameters.waiting, parameters.distances = np.zeros(items, np.int64), np.zeros(items)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    solution = walk.solution
    while proceed(walk):
        seed = solution.instance.actions[pick_seed(walk)].item
        if solution.unserved_count > 0 and chance(walk.random, 0.8):
            seed = solution.unserved[below(walk.random, solution.unserved_count)]
        enters = _may_join(walk, seed)
        clears = solution.used > 0 and chance(walk.random, parameters.clearing)
        sound = not clears or _clear(walk, seed)
        if sound and (enters or walk.queue_count > 0):
            _list_waiting(walk, parameters, enters)
            sound = _serve_crowd(walk, parameters, seed, enters)
        if sound:
            conclude(walk)
        else:
            undo(solution)
        charge(walk)


@inlined
def _may_join(walk: Walk, item: int) -> bool:
    solution = walk.solution
    if solution.instance.required[item] or is_served(solution, item):
        return False
    return walk.penalties[item] > 0.0 and not is_excused(solution, item)


@inlined
def _clear(walk: Walk, seed: int) -> bool:
    """Queue the optional items of the seed's tour or of any; all, or those of a stretch."""
    solution, random = walk.solution, walk.random
    tour = driven(solution, below(random, solution.used))
    if is_served(solution, seed):
        tour = solution.tours[solution.places[seed].tour]
    first, last = 1, tour.size - 2
    if chance(random, 0.5):
        one, other = 1 + below(random, last), 1 + below(random, last)
        first, last = min(one, other), max(one, other)
    return remove_below(walk, tour, first, last, 0)


@inlined
def _list_waiting(walk: Walk, parameters: Parameters, all_unserved: bool) -> None:
    solution, queued = walk.solution, walk.queue_count
    parameters.count, parameters.promise, sizes = 0, 0.0, 1.0
    for k in range(queued + (solution.unserved_count if all_unserved else 0)):
        item = walk.queue[k] if k < queued else solution.unserved[k - queued]
        if _may_join(walk, item):
            parameters.waiting[parameters.count] = item
            parameters.distances[parameters.count] = _FAR
            parameters.count += 1
            parameters.promise += walk.penalties[item]
            sizes += solution.instance.sizes[item, 0]
    parameters.size_weight = 10.0 * parameters.count / sizes if chance(walk.random, 0.5) else 0.0
    solution.scratch.ticks += parameters.count


@linked
def _serve_crowd(walk: Walk, parameters: Parameters, seed: int, enters: bool) -> bool:
    """Insert items round a seed, which is forced in if it `enters`. Returns if that may pay."""
    solution, greed, tour_limit = walk.solution, 1.0, walk.solution.tour_limit
    if enters:
        if not _force(walk, seed):
            return False
        greed = float(parameters.count) ** uniform(walk.random)
    solution.tour_limit = solution.used  # a second new tour must pay for itself, in another step
    latest, failures, sound = seed, 0, True
    while sound and parameters.count > 0 and failures < parameters.failures:
        deficit = solution.drift + forgone(walk) - walk.threshold
        if deficit > parameters.promise + walk.doubt or is_overlong(walk):
            break
        greed = greed if deficit >= 0.0 else 1.0
        item = _take_nearest(walk, parameters, latest)
        sound = is_served(solution, item) or _join(walk, item, greed)
        latest, failures = (item, 0) if is_served(solution, item) else (latest, failures + 1)
    solution.tour_limit = tour_limit
    return sound and solution.drift + forgone(walk) < walk.threshold + walk.doubt


@inlined
def _force(walk: Walk, seed: int) -> bool:
    """Serve the seed at its best place or, as often, by any spare vehicle."""
    instance = walk.solution.instance
    if instance.plan_rules.group[seed] >= 0:
        return insert_group(walk, instance.plan_rules.group[seed], inf)
    vehicle = instance.vehicles[below(walk.random, instance.vehicle_count)]
    return (chance(walk.random, 0.5) and open_tour(walk, vehicle, seed)) or insert(walk, seed, inf)


@inlined
def _join(walk: Walk, item: int, greed: float) -> bool:
    """Try to serve an item, with its group. Returns False if the step must be undone."""
    group = walk.solution.instance.plan_rules.group[item]
    if group >= 0:
        return insert_group(walk, group, greed)
    attempt(walk, item, worth(walk, item, greed), inf, True)
    return True


@linked
def _take_nearest(walk: Walk, parameters: Parameters, latest: int) -> int:
    """The waiting item that takes the least way, time and room for its penalty."""
    instance, waiting, distances = walk.solution.instance, parameters.waiting, parameters.distances
    here, start = instance.actions[latest], instance.actions[instance.vehicles[0].start]
    share = 0.02 * min(nearness(instance, start, here), _FAR) + 1e-9  # of the way to the crowd
    best, least = 0, inf
    for k in range(parameters.count):
        item, action = waiting[k], instance.actions[waiting[k]]
        distances[k] = min(distances[k], nearness(instance, here, action))
        room = 1.0 + parameters.size_weight * instance.sizes[item, 0]
        burden = (distances[k] + action.service + share) * room / walk.penalties[item]
        if burden < least:
            best, least = k, burden
    item = waiting[best]
    parameters.count -= 1
    waiting[best], distances[best] = waiting[parameters.count], distances[parameters.count]
    parameters.promise -= walk.penalties[item]
    walk.solution.scratch.ticks += 2 * parameters.count + walk.solution.noted_count
    return item
