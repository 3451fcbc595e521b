"""A tour's exact price and its best start (paper, section 3.2)."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.pricing.pieces import price_by_pieces
from tdvrp.kernels.tour.legs import trace_leg
from tdvrp.kernels.tour.loads import restow
from tdvrp.kernels.tour.state import Tour, action_at, running_cost, span
from tdvrp.kernels.tour.timing import add_up, ready_at
from tdvrp.kernels.travel.arcs import Curve


@linked
def price_tour(tour: Tour) -> float:
    """Set and return the exact cost of a tour whose windows can be met; infinite if it has none."""
    vehicle = tour.vehicle
    tour.priced, tour.cost = True, 0.0
    if tour.size == 2:
        return 0.0
    add_up(tour)
    tour.scratch.ticks += tour.size
    if tour.length > vehicle.max_length:
        tour.cost = inf
    elif vehicle.intricate:
        tour.cost = price_by_pieces(tour)
    else:
        duration = _least_duration(tour)
        fits = duration <= vehicle.max_duration and duration < inf
        tour.cost = running_cost(vehicle, duration, tour.length) if fits else inf
    return tour.cost


@inlined
def _least_duration(tour: Tour) -> float:
    """Also sets the start that reaches it."""
    vehicle, first, last = tour.vehicle, tour.visits[0], tour.visits[tour.size - 1]
    tour.start = action_at(tour, 0).opens
    if not vehicle.timed:
        return tour.work
    if vehicle.fixed_start:
        return last.earliest - tour.start
    if vehicle.network.form == CONSTANT:
        tour.start = max(first.earliest, min(first.latest, last.earliest - tour.work))
        return max(tour.work, span(tour))
    tour.start = first.earliest
    return _compose(tour) if vehicle.counts_time else last.earliest - first.earliest


@inlined
def _compose(tour: Tour) -> float:
    """Compose the tour's arrival time function, and find where it is quickest.

    The function stays short: it covers the feasible starts alone, and of those that wait for the
    same window only the latest, since the cost rises with the duration.
    """
    scratch, visits = tour.scratch, tour.visits
    curve, spare = scratch.curve, scratch.next_curve
    latest_start = max(visits[0].latest, visits[0].earliest)
    curve.x[0] = curve.y[0] = visits[0].earliest
    curve.x[1] = curve.y[1] = latest_start
    curve.size = 2
    for position in range(1, tour.size):
        trace_leg(tour, position - 1, curve.y[0], curve.y[curve.size - 1])
        if curve.size + scratch.arc.size > len(spare.x):
            scratch.overflowed = True
            return inf
        _follow(curve, scratch.arc, spare)
        action = action_at(tour, position)
        opens = max(action.opens, ready_at(tour, position))
        if spare.y[spare.size - 1] <= opens:  # every start waits here
            tour.start = latest_start
            return visits[tour.size - 1].earliest - latest_start
        _serve(spare, opens, action.service, curve)
        scratch.ticks += 4 + curve.size // 2
    best = 0
    for k in range(1, curve.size):
        if curve.y[k] - curve.x[k] < curve.y[best] - curve.x[best]:
            best = k
    tour.start = curve.x[best]
    return curve.y[best] - curve.x[best]


@inlined
def _follow(curve: Curve, arc: Curve, out: Curve) -> None:
    """`arc` after `curve`, where the arc's domain is the curve's image (Proposition 2)."""
    xs, ys, leaves, arrives = curve.x, curve.y, arc.x, arc.y
    out.x[0], out.y[0] = xs[0], arrives[0]
    size, k = 1, 1
    slope = _slope(arc, k)
    for point in range(1, curve.size):
        while k < arc.size - 1 and leaves[k] < ys[point]:
            share = (leaves[k] - ys[point - 1]) / (ys[point] - ys[point - 1])
            out.x[size] = xs[point - 1] + share * (xs[point] - xs[point - 1])
            out.y[size] = arrives[k]
            size, k = size + 1, k + 1
            slope = _slope(arc, k)
        out.x[size] = xs[point]
        out.y[size] = min(arrives[k - 1] + slope * (ys[point] - leaves[k - 1]), arrives[k])
        size += 1
    out.size = size


@inlined
def _slope(curve: Curve, k: int) -> float:
    """Of the segment that ends at breakpoint k; 0 for a step, whose lower value counts."""
    width = curve.x[k] - curve.x[k - 1]
    return (curve.y[k] - curve.y[k - 1]) / width if width > 0.0 else 0.0


@inlined
def _serve(curve: Curve, opens: float, service: float, out: Curve) -> None:
    """Add a service, for which not all starts wait. Of those that do, keep the last."""
    first = size = 0
    while curve.y[first] < opens:
        first += 1
    if first > 0:
        share = (opens - curve.y[first - 1]) / (curve.y[first] - curve.y[first - 1])
        out.x[0] = curve.x[first - 1] + share * (curve.x[first] - curve.x[first - 1])
        out.y[0], size = opens + service, 1
    for k in range(first, curve.size):
        out.x[size], out.y[size] = curve.x[k], curve.y[k] + service
        size += 1
    out.size = size


@linked
def restore(tour: Tour) -> None:
    """Work out the rest of a priced tour's state, after only its visits and costs were copied."""
    restow(tour)
