"""A tour's price: the one way by which a tour is accepted.

All rules that apply are asked at the gate. Where none needs a timetable, the price follows from the
least duration (paper, section 3.2), and is the optimum. Otherwise `scheduler` finds a timetable.
"""

from math import inf

from tdvrp.kernels.compiler.addresses import call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.pricing.composition import compose, quickest_point
from tdvrp.kernels.pricing.scheduler import schedule_tiny_tour, schedule_tour
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.rules.rule import pass_gate
from tdvrp.kernels.tour.pauses import drop_pauses
from tdvrp.kernels.tour.state import Tour, action_at, span
from tdvrp.kernels.updates.assessment import add_up, reassess
from tdvrp.kernels.updates.loads import restow
from tdvrp.kernels.updates.timing import follow_best_start, retime

_SHORT = 4
"""A tour of so few visits is always scheduled thoroughly: it decides if an item fits at all."""


@linked
def price_tour(tour: Tour) -> float:
    """Set and return the cost of a tour whose windows can be met; infinite if it breaks a rule."""
    return _price(tour, False)


@linked
def price_tour_optimally(tour: Tour) -> float:
    """Price a tour with the best timetable that can be found, which takes much longer."""
    return _price(tour, True)


@linked
def _price(tour: Tour, optimally: bool) -> float:
    vehicle = tour.vehicle
    tour.priced, tour.cost = True, 0.0
    if tour.size == 2:
        return 0.0
    add_up(tour)
    tour.scratch.ticks += tour.size
    cost = pass_gate(tour, vehicle.sequence_rules)
    if cost < inf and vehicle.has_battery:
        tour.cost, tour.scratch.thorough = cost, optimally
        cost = call_with(tour.scratch.price_with_charges, tour.scratch.charger, tour)
    elif cost < inf:
        cost += price_timing(tour, optimally)
    tour.cost = cost
    return cost


@inlined
def price_timing(tour: Tour, optimally: bool) -> float:
    """Choose the tour's timetable, and return what it costs beside the rules of its sequence."""
    if tour.vehicle.scheduled:
        tour.is_timed, tour.summed = True, False
        return schedule_tour(tour, True) if optimally else _schedule(tour)
    duration = tour.lasts = _least_duration(tour)
    fits = duration <= tour.vehicle.max_duration and duration < inf
    return running_cost(tour.vehicle, duration, 0.0, tour.length) if fits else inf


@inlined
def _schedule(tour: Tour) -> float:
    if len(tour.scratch.known_prices) > 0:
        return schedule_tiny_tour(tour)
    return schedule_tour(tour, tour.instance.tiny or tour.size <= _SHORT)


@inlined
def _least_duration(tour: Tour) -> float:
    """Return the tour's least duration, and set the start that reaches it."""
    vehicle, first, last = tour.vehicle, tour.visits[0], tour.visits[tour.size - 1]
    tour.start = action_at(tour, 0).opens
    if not vehicle.timed:
        return tour.work
    if vehicle.fixed_start:
        return last.earliest - tour.start
    if vehicle.network.form == CONSTANT and not vehicle.several_windows:
        tour.start = max(first.earliest, min(first.latest, last.earliest - tour.work))
        return max(tour.work, span(tour))
    tour.start = first.earliest
    if not vehicle.counts_time:
        return last.earliest - first.earliest
    if not compose(tour, first.earliest, max(first.latest, first.earliest)):
        return inf
    curve = tour.scratch.curve
    best = quickest_point(curve)
    tour.start = curve.x[best]
    return curve.y[best] - curve.x[best]


@linked
def restore(tour: Tour) -> None:
    """Work out the rest of a priced tour's state, after only its visits and costs were copied."""
    restow(tour)
    drop_pauses(tour)
    tour.late_fees = 0.0
    if tour.vehicle.scheduled and tour.size > 2:
        tour.is_timed, cost = False, tour.cost
        if _schedule(tour) == inf:
            schedule_tour(tour, True)
        tour.cost = cost
        follow_best_start(tour)
    elif tour.size > 2:
        if tour.vehicle.has_battery:  # the times may be those with its charges
            retime(tour, 0, tour.size - 1)
        add_up(tour)
        reassess(tour)
