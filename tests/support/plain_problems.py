"""Problems in which one capacity is the only rule."""

import numpy as np

from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Travel


def plain_problem(seed, items, capacity=40, **terms):
    """Its travel is computed on demand, and a unit of time costs 1."""
    random = np.random.default_rng(seed)
    table = ComputedTable(random.random((items + 1, 2)) * 1000, np.rint if seed % 2 else np.asarray)
    sizes = random.integers(1, 10, items).tolist()
    terms = {"count": None, "shift": (0, 1e9), "cost_per_hour": 3600, **terms}
    return Problem(
        Travel(table),
        [Vehicle("van", capacity={"kg": capacity}, **terms)],
        [Item(f"i{k}", delivery=k, size={"kg": size}) for k, size in enumerate(sizes, 1)],
    )
