"""Price the tours that a step has edited, before the step is judged."""

from math import inf

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.price import price_tour
from tdvrp.kernels.solution.journal import Solution, assess_exactly
from tdvrp.kernels.tour.state import Tour, copy_tour, same_tour
from tdvrp.kernels.updates.timing import follow_best_start


@linked
def exact_cost(solution: Solution, tour: Tour) -> float:
    """Return a tour's price. Pricing it may move its breaks, and so change its estimate."""
    if not tour.priced:
        solution.drift -= tour.estimate
        price_tour(tour)
        solution.drift += tour.estimate
    return tour.cost


@linked
def settle(solution: Solution) -> float:
    """Price the touched tours exactly. Returns the growth of their cost since the commit."""
    growth = 0.0
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        is_same = not (tour.priced or tour.repinned) and same_tour(tour, backup)
        if is_same and not _is_cut_anew(solution, tour):
            solution.drift += backup.estimate - tour.estimate
            copy_tour(backup, tour)
        if exact_cost(solution, tour) == inf:
            return inf
        growth += tour.cost - backup.cost
    if solution.instance.plan_rules.week.prices_drivers:
        growth += call_at(solution.calendar.price_drivers, solution)
    return growth


@inlined
def _is_cut_anew(solution: Solution, tour: Tour) -> bool:
    """Whether a part in this tour has another amount than at the last commit."""
    cuts, found = solution.cuts, False
    for k in range(cuts.count):
        item = cuts.changed[k]
        found |= solution.places[item].tour == tour.index and cuts.amounts[item] != cuts.before[k]
    return found


@inlined
def replan_touched(solution: Solution) -> None:
    """Let the planned times of the tours that a step has changed follow their best starts."""
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        follow_best_start(tour)
        assess_exactly(solution, tour)
