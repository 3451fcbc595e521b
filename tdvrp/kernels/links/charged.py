"""The times of a tour that charges. Its own visits know nothing of the time that this takes."""

from math import inf, isnan

from tdvrp.kernels.charging.price import find_charges, price_best
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.links.postponing import drive_priced
from tdvrp.kernels.tour.state import Tour


@linked
def drive_charged(charger: Charger, tour: Tour) -> float:
    """Put the starts of a priced tour's services in the trial timetable. Returns 0 if it fails."""
    cost, times = find_charges(charger, tour, False), tour.scratch.trial.times
    if isnan(cost):
        return float(drive_priced(tour))
    if cost == inf or price_best(charger, tour) == inf or not drive_priced(charger.tour):
        return 0.0
    for position in range(1, tour.size - 1):
        times[position].begins = times[charger.positions[position]].begins
    return 1.0
