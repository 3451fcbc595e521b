"""Constructing tours (paper, section 4.2): seeds, and then insertion by average regret.

Items go in by falling priority, and optional ones last. Among equals, groups go first, since they
are the hardest to place. When time runs short, regret gives way to greedy insertion, and in the end
that gives way to `appending`.
"""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.insertion.new_tours import cost_alone, open_tour
from tdvrp.kernels.pricing.price import price_tour
from tdvrp.kernels.random import uniform
from tdvrp.kernels.repair.completion import Backlog, insert_greedily
from tdvrp.kernels.repair.regret import begin_regret, insert_by_regret, new_regret
from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.solution.settling import settle
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.stages.appending import append_the_rest
from tdvrp.search.stages.completion import complete, insert_carefully
from tdvrp.search.stages.timekeeper import BATCH_TICKS, Timekeeper
from tdvrp.search.state.candidate import (
    accept_what_groups_allow,
    precedences,
    price_actions,
    unserved_by_precedence,
)
from tdvrp.search.state.scales import fewest_tours

_LEAST_STAGE = 25  # items
_GREEDY_OVERTIME = 0.6  # the share of the overtime that greedy insertion may take

Items = NDArray[np.int64]


def construct(
    walk: Walk, timekeeper: Timekeeper, improve: Callable[[], None] | None = None
) -> Iterator[None]:
    """Bring the unserved items into the walk's solution. `improve` is called at a few stages."""
    solution, instance = walk.solution, walk.solution.instance
    items = unserved_by_precedence(solution)
    ranks = precedences(instance)[items]
    for tier in np.split(items, np.flatnonzero(np.diff(ranks)) + 1):
        grouped = instance.plan_rules.group[tier] >= 0
        if not solution.used:
            yield from _plant_seeds(walk, timekeeper, tier[~grouped & instance.required[tier]])
        if grouped.any():
            yield from insert_carefully(walk, timekeeper, tier[grouped])
        yield from _insert_by_regret(walk, timekeeper, tier[~grouped], improve)
        backlog = Backlog(items=_unserved(walk, tier[~grouped]))
        yield from timekeeper.batches(insert_greedily, backlog, _GREEDY_OVERTIME)
        _keep(walk)
        if backlog.done < len(backlog.items):
            yield from append_the_rest(walk, timekeeper)
            break
    yield from complete(walk, timekeeper)


def _unserved(walk: Walk, items: Items) -> Items:
    return items[walk.solution.places["tour"][items] < 0]


def _insert_by_regret(
    walk: Walk, timekeeper: Timekeeper, items: Items, improve: Callable[[], None] | None
) -> Iterator[None]:
    """Give each item one turn, unless the time runs short. One stands for all its twins."""
    scratch, twins = walk.solution.scratch, walk.solution.instance.twin
    regret = new_regret(walk, len(items))
    regret.merges = True
    stage = max(len(items) // 4, _LEAST_STAGE) if improve else len(items)
    untried = items[~np.isin(items, twins[_unserved(walk, items)])]
    while len(untried := _unserved(walk, untried)) and not timekeeper.hurried():
        walk.queue[: len(untried)], walk.queue_count = untried, len(untried)
        begin_regret(walk, regret, stage)
        while insert_by_regret(walk, regret, scratch.ticks + BATCH_TICKS):
            yield
            if timekeeper.hurried():
                return
        untried = untried[regret.waiting[: len(untried)]]
        _keep(walk)
        yield
        if improve and not timekeeper.hurried():
            improve()


def _plant_seeds(walk: Walk, timekeeper: Timekeeper, items: Items) -> Iterator[None]:
    """Open tours for items that are dear to serve alone, and far from each other."""
    instance = walk.solution.instance
    vehicles = sorted(instance.vehicles, key=lambda each: -each.capacity[0])
    least, places = vehicles[0].network.least, instance.actions["location"][items]
    depot = instance.actions[vehicles[0].start]["location"]
    apart = np.nan_to_num(least[depot, places], posinf=0.0).astype(float)
    apart *= np.random.default_rng(int(uniform(walk.random) * 2**53)).uniform(1, 1.3, len(items))
    for _ in range(min(fewest_tours(instance), len(items))):
        k = int(apart.argmax())
        if apart[k] < 0 or timekeeper.hurried():
            break
        seed = int(items[k])
        fitting = (each for each in vehicles if cost_alone(walk, each, seed) < inf)
        if any(open_tour(walk, each, seed) for each in fitting):
            apart = np.minimum(apart, 2.0 * least[places[k], places])
        apart[k] = -1.0
        yield
    _keep(walk)


def _keep(walk: Walk) -> None:
    """Accept the insertions. Those into a tour that fails its price are left to `complete`."""
    restore_failing_tours(walk)
    accept_what_groups_allow(walk)


def restore_failing_tours(walk: Walk) -> None:
    """Price the tours that have changed since the last commit, and take back those that fail."""
    solution = walk.solution
    if settle(solution) < inf:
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
