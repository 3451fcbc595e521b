"""Random problems whose travel is computed on demand."""

from dataclasses import replace

import numpy as np

from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Travel
from tests.support.random_problems import random_problem
from tests.support.random_travel import HOUR, TRAVEL_FEATURES


def on_coordinates(seed, items, features):
    problem = random_problem(seed, items, set(features) - TRAVEL_FEATURES - {"own_travel", "locks"})
    km = ComputedTable(np.array([(at.x, at.y) for at in problem.locations]), np.asarray, True)
    rush = {"boundaries": [0, 8 * HOUR, 10 * HOUR], "speeds": [[1.0, 0.6, 1.0]]}
    return replace(problem, travel=Travel(km.scaled(60.0), distances=km, **rush))
