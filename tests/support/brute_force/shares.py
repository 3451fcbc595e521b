"""Optima of tiny problems with split items: each cut is solved as a problem of ordinary items."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Item, Problem, Split
from tests.support.brute_force.optimum import optimum, rank
from tests.support.random_problems import mixed_features, random_features, random_problem


def tiny_problem(seed: int) -> Problem:
    """Two or three items, which all cuts make five at most. Other rules are mixed in."""
    rng, features = random.Random(seed), (mixed_features if seed % 2 else random_features)(seed)
    growing = {"service_by_amount"} if rng.random() < 0.5 else set()
    problem = random_problem(seed, rng.choice([2, 3]), features | {"capacity"} | growing)
    locked = {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    items, spare = list(problem.items), 5 - len(problem.items)
    for index, item in enumerate(items):
        if item.group is None and item.id not in locked and spare:
            unit, most = rng.choice([2, 3]), 1 + rng.randint(1, min(spare, 2))
            size, spare = {**item.size, "kg": unit * rng.randint(2, 5)}, spare - most + 1
            items[index] = replace(item, size=size, split=Split(unit, rng.choice([0, 0, 4]), most))
    first, *others = problem.vehicles
    if first.count == 1 and not others and not first.ids:
        first = replace(first, count=2)
    return replace(problem, vehicles=[first, *others], items=items)


def split_optimum(problem: Problem) -> Plan | None:
    """The best plan of all cuts. Each split item must state `unit` and `most_visits`."""
    groups = {**problem.groups, **{item.id: "all_or_none" for item in problem.items if item.split}}
    plans = []
    for cuts in product(*map(_cuts, problem.items)):
        items = [part for parts in cuts for part in parts]
        plans.append(optimum(replace(problem, items=items, groups=groups)))
    return min(filter(None, plans), key=lambda plan: rank(problem, plan), default=None)


def _cuts(item: Item) -> Iterator[list[Item]]:
    """The first part of each stands for the item, with its id and its penalty."""
    if not item.split:
        yield [item]
        return
    unit, least, most = item.split.unit, item.split.least, item.split.most_visits
    count = round(item.size["kg"] / unit)
    for units in _partitions(count, count, most):
        if len(units) == 1 or min(units) * unit >= least:
            yield [
                replace(
                    item,
                    id=f"{item.id} #{k}" if k else item.id,
                    size={name: amount * own / count for name, amount in item.size.items()},
                    penalty=0.0 if k else item.penalty,
                    group=item.id,
                    split=None,
                )
                for k, own in enumerate(units)
            ]


def _partitions(total: int, largest: int, most: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(min(total, largest) if most else 0, 0, -1):
        yield from ((first, *rest) for rest in _partitions(total - first, first, most - 1))
