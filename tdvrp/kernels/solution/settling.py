"""Price the tours that a step has edited, before the step is judged."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.pricing.price import price_tour
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import same_tour
from tdvrp.kernels.tour.timing import replan


@linked
def settle(solution: Solution) -> float:
    """Price the touched tours exactly. Returns the growth of their cost since the commit."""
    growth = 0.0
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        if not tour.priced:
            if same_tour(tour, backup):
                tour.cost, tour.start, tour.priced = backup.cost, backup.start, True
            elif price_tour(tour) == inf:
                return inf
        growth += tour.cost - backup.cost
    return growth


@inlined
def replan_touched(solution: Solution) -> None:
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        if tour.vehicle.network.form != CONSTANT and tour.size > 2:
            replan(tour, max(tour.start, tour.visits[0].earliest))
