"""Constructing tours (paper, section 4.2): seeds, and then insertion by average regret."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.insertion.place import cost_alone, open_tour
from tdvrp.kernels.pricing.price import price_tour
from tdvrp.kernels.random import uniform
from tdvrp.kernels.repair.regret import insert_by_regret, new_regret, prepare_regret
from tdvrp.kernels.repair.reinsertion import insert_all
from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.solution.settling import settle
from tdvrp.kernels.walk.steps import Walk, accept
from tdvrp.search.state.candidate import price_actions
from tdvrp.search.state.scales import fewest_tours

_BATCH = 25  # items


def construct(
    walk: Walk, hurried: Callable[[], bool], improve: Callable[[], None] | None = None
) -> Iterator[None]:
    """Bring the unserved items into the walk's solution, and yield often.

    Once `hurried`, the rest goes in greedily. `improve` is called at a few stages on the way.
    """
    solution = walk.solution
    if not hurried():
        _plant_seeds(walk)
    regret = new_regret(walk, solution.unserved_count)
    regret.merges = True
    stage = max(solution.unserved_count // 4, _BATCH) if improve else solution.unserved_count
    tried = np.zeros(solution.instance.item_count, bool)
    while not hurried() and len(waiting := _queue(walk, tried, merged=True)):
        prepare_regret(walk, regret)
        for _ in range(0, stage, _BATCH):
            if hurried() or not insert_by_regret(walk, regret, _BATCH):
                break
            yield
        tried[waiting[~regret.waiting[: len(waiting)]]] = True
        _keep(walk)
        if improve:
            improve()
    _queue(walk, np.zeros_like(tried), merged=False)
    insert_all(walk)
    _keep(walk)


def _queue(walk: Walk, tried: NDArray[np.bool_], merged: bool) -> NDArray[np.int64]:
    """Queue the unserved items, required ones first. If `merged`, one stands for all its twins."""
    solution, instance = walk.solution, walk.solution.instance
    waiting = (solution.unserved_place >= 0) & ~tried
    if merged:
        twins = instance.twin[solution.unserved_place >= 0]
        waiting[twins[twins >= 0]] = False
        if (waiting & instance.required).any():
            waiting &= instance.required
    items = np.flatnonzero(waiting)
    items = items[np.argsort(-instance.penalties[items], kind="stable")]
    walk.queue[: len(items)], walk.queue_count = items, len(items)
    return items


def _plant_seeds(walk: Walk) -> None:
    """Open tours for items that are dear to serve alone, and far from each other."""
    solution, instance = walk.solution, walk.solution.instance
    items = np.flatnonzero((solution.unserved_place >= 0) & instance.required)
    vehicles = sorted(instance.vehicles, key=lambda each: -each.capacity[0])
    if not len(items) or solution.used:
        return
    least, places = vehicles[0].network.least, instance.actions["location"][items]
    depot = instance.actions[vehicles[0].start]["location"]
    apart = np.nan_to_num(least[depot, places], posinf=0.0).astype(float)
    apart *= np.random.default_rng(int(uniform(walk.random) * 2**53)).uniform(1, 1.3, len(items))
    for _ in range(min(fewest_tours(instance), len(items))):
        k = int(apart.argmax())
        if apart[k] < 0:
            break
        seed = int(items[k])
        fitting = (each for each in vehicles if cost_alone(walk, each, seed) < inf)
        if any(open_tour(walk, each, seed) for each in fitting):
            apart = np.minimum(apart, 2.0 * least[places[k], places])
        apart[k] = -1.0
    _keep(walk)


def _keep(walk: Walk) -> None:
    """Accept the insertions, but for those into a tour that fails its exact price."""
    solution = walk.solution
    if settle(solution) < inf:
        accept(walk)
        return
    touched = [solution.tours[k] for k in solution.touched[: solution.touched_count]]
    for tour, backup in zip(touched, solution.backups, strict=False):
        while price_tour(tour) == inf and solution.scratch.overflowed:
            solution.scratch.grow()
        if tour.cost == inf:
            price_actions(
                walk.trial, backup.vehicle.index, backup.visits["action"][1 : backup.size - 1]
            )
            apply(walk.trial, tour)
    accept(walk)
