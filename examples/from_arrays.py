"""Plan 50 random deliveries under a rush hour, from NumPy arrays. Times are in seconds."""

import numpy as np

from tdvrp import Item, Problem, Travel, Vehicle, solve

km = np.random.default_rng(0).uniform(-8, 8, (51, 2))  # location 0 is the depot
seconds = 120 * np.linalg.norm(km[:, None] - km, axis=2)
travel = Travel(seconds, boundaries=3600 * np.array([0.0, 7, 9]), speeds=np.array([[1, 0.6, 1]]))
vans = Vehicle("van", count=5, shift=(7 * 3600, 12 * 3600), capacity={"boxes": 15}, fixed_cost=50)
items = [
    Item(f"box {i}", delivery=i, delivery_service=300, size={"boxes": 1}) for i in range(1, 51)
]
plan = solve(Problem(travel, [vans], items), iterations=5000, workers=1).plan
print(f"{len(plan.tours)} tours cost {plan.cost:.2f}, with {len(plan.unserved)} items left out")
