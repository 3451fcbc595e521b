"""Insertion by average regret (paper, section 4.2, after Foisy and Potvin).

The next item is the one with the largest gap between its mean cost over all tours and its cost in
the best. An item that fits no tour comes first, and is the seed of a new one.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Flags, Floats, FloatTable, Ints, Struct
from tdvrp.kernels.insertion.new_tours import scan_new_tours
from tdvrp.kernels.insertion.place import insert, rank_exactly, scan
from tdvrp.kernels.solution.journal import driven, is_served
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.steps import Walk, worth

FEW = 100
"""In a longer queue, an insertion updates the costs of the item's friends alone."""


class Regret(Struct):
    """Costs of inserting the items of a walk's queue, all indexed by the place in that queue."""

    costs: FloatTable  # [tour, place], at most `alone`
    alone: Floats  # the cost of a new tour, or a large one if there is no vehicle
    total: Floats
    least: Floats
    best_tour: Ints
    waiting: Flags
    place: Ints  # by item
    known: Flags  # by tour
    large: float
    merges: bool  # an item brings its twins along, which are then not in the queue

    # Where the work stands, so that it can be interrupted.
    prepared: int  # costs that are known: those of new tours, and then tour by tour
    to_prepare: int
    quota: int  # how many more items of the queue to deal with
    item: int  # the one whose turn it is
    twin: int  # the next to be inserted of it and its twins, or -1


def new_regret(walk: Walk, places: int) -> Regret:
    """Room to insert a queue of this length by regret."""
    solution = walk.solution
    return Regret(
        costs=np.zeros((len(solution.tours), places)),
        alone=np.zeros(places),
        total=np.zeros(places),
        least=np.zeros(places),
        best_tour=np.zeros(places, np.int64),
        waiting=np.zeros(places, bool),
        place=np.zeros(solution.instance.item_count, np.int64),
        known=np.zeros(len(solution.tours), bool),
        large=1e4 * walk.scale + 2 * max(each.fixed_cost for each in solution.instance.vehicles),
    )


@linked
def _appraise(walk: Walk, regret: Regret, k: int, tour: Tour) -> None:
    solution, shortlist = walk.solution, walk.shortlist
    reset(shortlist, -inf, regret.alone[k])
    scan(walk, tour, walk.queue[k])
    rank_exactly(walk, walk.queue[k])
    cost = shortlist.offers[0].rank if shortlist.count > 0 else regret.alone[k]
    cost = min(cost, regret.alone[k])
    regret.total[k] += cost - (regret.costs[tour.index, k] if regret.known[tour.index] else 0.0)
    regret.costs[tour.index, k] = cost
    if cost < regret.least[k]:
        regret.least[k], regret.best_tour[k] = cost, tour.index
    elif regret.best_tour[k] == tour.index and cost > regret.least[k]:
        regret.least[k] = cost
        for other in range(solution.used):
            index = solution.order[other]
            if regret.known[index] and regret.costs[index, k] < regret.least[k]:
                regret.least[k], regret.best_tour[k] = regret.costs[index, k], index


@linked
def _appraise_all(walk: Walk, regret: Regret, tour: Tour) -> None:
    for k in range(walk.queue_count):
        if regret.waiting[k]:
            _appraise(walk, regret, k, tour)
    regret.known[tour.index] = True


@linked
def begin_regret(walk: Walk, regret: Regret, quota: int) -> None:
    """Make `insert_by_regret` start afresh, on up to `quota` items of the queue."""
    regret.prepared, regret.to_prepare = 0, (1 + walk.solution.used) * walk.queue_count
    regret.quota, regret.twin = quota, -1
    for k in range(walk.queue_count):
        regret.waiting[k], regret.place[walk.queue[k]] = True, k
    for index in range(len(regret.known)):
        regret.known[index] = False


@inlined
def _prepare_next(walk: Walk, regret: Regret) -> None:
    """Price one item of the queue in a new tour, or in one that is driven."""
    row, k = regret.prepared // walk.queue_count, regret.prepared % walk.queue_count
    regret.prepared += 1
    walk.solution.scratch.ticks += 2
    if row == 0:
        reset(walk.shortlist, -inf, inf)
        scan_new_tours(walk, walk.queue[k])
        regret.alone[k] = walk.shortlist.offers[0].rank if walk.shortlist.count else regret.large
        regret.total[k], regret.least[k], regret.best_tour[k] = 0.0, regret.alone[k], -1
    else:
        tour = driven(walk.solution, row - 1)
        _appraise(walk, regret, k, tour)
        regret.known[tour.index] = k == walk.queue_count - 1


@inlined
def _most_regretted(walk: Walk, regret: Regret) -> int:
    chosen, most, per_tour = -1, -inf, 1.0 / max(walk.solution.used, 1)
    for k in range(walk.queue_count):
        if regret.waiting[k]:
            value = regret.total[k] * per_tour - regret.least[k]
            if regret.least[k] >= regret.alone[k]:
                value = regret.large + regret.alone[k]
            if value > most:
                chosen, most = k, value
    walk.solution.scratch.ticks += walk.queue_count // 4
    return chosen


@linked
def insert_by_regret(walk: Walk, regret: Regret, last_tick: int) -> bool:
    """Go on until `scratch.ticks` reaches `last_tick`. Returns whether any work may be left."""
    while walk.solution.scratch.ticks < last_tick:
        if regret.prepared < regret.to_prepare:
            _prepare_next(walk, regret)
        elif regret.twin >= 0:
            _insert_next(walk, regret)
        else:
            k = _most_regretted(walk, regret) if regret.quota > 0 else -1
            if k < 0:
                return False
            regret.waiting[k], regret.quota = False, regret.quota - 1
            regret.item = regret.twin = walk.queue[k]
    return True


@inlined
def _insert_next(walk: Walk, regret: Regret) -> None:
    solution, instance, twin = walk.solution, walk.solution.instance, regret.twin
    if instance.wanted[twin] and not is_served(solution, twin):
        insert(walk, twin, worth(walk, twin, 1.0))
    regret.twin = instance.twin[twin] if regret.merges else -1
    if regret.twin < 0 and is_served(solution, regret.item):
        _update(walk, regret, regret.item)


@inlined
def _update(walk: Walk, regret: Regret, item: int) -> None:
    solution = walk.solution
    tour = solution.tours[solution.places[item].tour]
    if walk.queue_count <= FEW or not regret.known[tour.index]:
        _appraise_all(walk, regret, tour)
        return
    for friend in walk.friends[item]:
        other = solution.instance.actions[friend].item
        k = regret.place[other]
        if k < walk.queue_count and walk.queue[k] == other and regret.waiting[k]:
            _appraise(walk, regret, k, tour)
