"""Docks for a vehicle with a battery: it is the copy of its tour with the charges that is timed."""

from math import inf, isnan

from tdvrp.kernels.charging.price import find_charges, price_best
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.solution.journal import Solution


@linked
def with_charges(charger: Charger, solution: Solution) -> float:
    """Replace the priced tour `Bookings.timed` by that copy, if it charges. Returns its price."""
    tour = solution.bookings.timed
    cost = find_charges(charger, tour, False)
    if cost == inf:
        cost = find_charges(charger, tour, True)
    if isnan(cost) or cost == inf:
        return tour.cost if isnan(cost) else inf
    solution.bookings.timed = charger.tour
    return price_best(charger, tour)
