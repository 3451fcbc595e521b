"""Seeded links and staff, laid over any problem."""

import random
from dataclasses import replace
from math import inf

from tdvrp.errors import InputError
from tdvrp.model.problem import Link, Problem
from tdvrp.model.validation.problem import validate
from tests.support.random_travel import TICK

LINK_FEATURES = frozenset({"links", "staff"})
_LAGS = [(0, 0), (0, inf), (6, inf), (0, 6), (3, 12), (12, 24)]


def with_links(problem: Problem, features, seed: int) -> Problem:
    """Link about half of the items, or give a few a staff of two. Locked ones stay as they are."""
    rng = random.Random(f"links {seed}")
    locked = {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    free = [item for item in problem.items if item.id not in locked and not item.split]
    if "staff" in features:
        docks = {k for k, location in enumerate(problem.locations) if location.docks == 1}
        roomy = [item for item in free if docks.isdisjoint((item.pickup, item.delivery))]
        chosen = {item.id for item in rng.sample(roomy, min(1 + len(free) // 6, len(roomy)))}
        items = [replace(item, staff=2) if item.id in chosen else item for item in problem.items]
        problem = replace(problem, items=items)
    for _ in range(1 + len(free) // 4 if "links" in features and len(free) > 1 else 0):
        first, then = sorted(rng.sample(free, 2), key=_opens)
        low, high = rng.choice(_LAGS)
        names = (
            f"pickup {item.id}" if item.pickup is not None and rng.random() < 0.3 else item.id
            for item in (first, then)
        )
        link = Link(*names, TICK * low, TICK * high, apart=rng.random() < 0.3)
        try:
            validate(linked := replace(problem, links=[*problem.links, link]))
            problem = linked
        except InputError:  # a circle, or one that contradicts a group
            continue
    return problem


def _opens(item):
    return min([*item.delivery_window, *item.pickup_window], default=(0.0,))[0]
