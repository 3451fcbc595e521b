"""A yard D, and three sites A, B and C that are an hour from it and five minutes apart."""

from collections import defaultdict

import tdvrp
from tdvrp.model.shares.names import split_part

MINUTES = {a: {b: 60 if "D" in a + b else 5 for b in "DABC" if a != b} for a in "DABC"}
VAN = {"id": "van", "start": "D", "shift": "08:00-18:00", "count": 4, "capacity": 12}


def yard(*orders, van=None, folder=None, **top):
    """The orders are a, b and so on, by default for A. A minute costs 1."""
    items = [{"id": "abc"[k], "delivery": "A"} | keys for k, keys in enumerate(orders)]
    items = [{key: value for key, value in item.items() if value is not None} for item in items]
    content = {"travel": {"minutes": MINUTES}, "vehicles": [VAN | (van or {})], "items": items}
    return tdvrp.read(content | top, folder=folder)


def solved(problem, iterations=300, **keywords):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **keywords).plan


def amounts(problem, plan):
    """What the visits of each split item take in its first dimension, unless they have failed."""
    sizes, parts = {i.id: next(iter(i.size.values())) for i in problem.items}, defaultdict(dict)
    for stop in (
        s for tour in plan.tours for s in tour.stops if s.share and not s.outcome == "failed"
    ):
        order = split_part(stop.item)[0]
        parts[order][stop.item] = round(stop.share * sizes[order], 6)
    return {order: list(own.values()) for order, own in parts.items()}
