"""Problems large enough to split, and the pieces that a run of several workers is made of."""

import numpy as np

from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.parallel.schemes.masks import outline_of, split
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.search import Search
from tdvrp.search.solo import Task

HOUR = 3600.0
STRINGS = Operators(mix={"strings": {}})


def town(items=120, capacity=30, **van):
    """Deliveries over a day with a rush hour. Every third has a window of two hours."""
    random = np.random.default_rng(items)
    points = random.uniform(0, 1500, (items + 1, 2))
    travel = Travel(
        times=np.linalg.norm(points[:, None] - points, axis=2),
        boundaries=np.array([0, 10, 12]) * HOUR,
        speeds=np.array([[1.0, 0.6, 1.0]]),
    )
    orders = [
        Item(
            f"order {number}",
            delivery=number,
            size={"boxes": 1},
            delivery_service=300,
            delivery_window=[(opens, opens + 2 * HOUR)] if number % 3 == 0 else [],
        )
        for number, opens in enumerate(random.uniform(8 * HOUR, 14 * HOUR, items).tolist(), 1)
    ]
    shift, boxes = (8 * HOUR, 18 * HOUR), {"boxes": capacity}
    vans = Vehicle("van", start=0, shift=shift, count=20, capacity=boxes, **van)
    return Problem(travel=travel, vehicles=[vans], items=orders)


def task_of(problem, iterations, seed=0):
    return Task(pack(problem), STRINGS, seed, Limits(None, iterations))


def master_of(problem):
    """A master that stands at a constructed plan."""
    search = Search(pack(problem), STRINGS, 0)
    for _ in search.construct(Budget(iterations=0)):
        pass
    master = MasterSearch(search.instance, STRINGS)
    master.begin(search.best.tours)
    return master


def parts_of(master, count, random):
    return split(master.walk, outline_of(master.instance), count, random)


def actions_in(tours):
    return sorted(action for tour in tours for action in tour.actions.tolist())
