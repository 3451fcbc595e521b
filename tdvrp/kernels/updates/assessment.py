"""A tour's estimate, and the running sums from which changes to it are estimated."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import DELIVERY, PICKUP, STOCK
from tdvrp.kernels.rules.clock.deadlines import late_fee
from tdvrp.kernels.rules.clock.ride_limits import fill_ride_slack
from tdvrp.kernels.rules.clock.wages import likely_wages
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.rules.road.tolls import planned_toll
from tdvrp.kernels.rules.stops.stop_limit import balance_cost
from tdvrp.kernels.rules.stops.territories import riding_cost
from tdvrp.kernels.tour.state import Tour, action_at, span, stop_count


@inlined
def add_up(tour: Tour) -> None:
    """Sum work and length afresh, so that no rounding error builds up."""
    visits, actions = tour.visits, tour.vehicle.actions
    work = driving = distance = 0.0
    for position in range(tour.size - 1):
        work += visits[position].leg + actions[visits[position].action].service
        driving += visits[position].leg
        distance += visits[position].length
    tour.work, tour.driving, tour.length = work + tour.paused, driving, distance


@inlined
def reassess(tour: Tour) -> None:
    """Bring the estimates in line with the visits."""
    vehicle = tour.vehicle
    duration = tour.duration = max(tour.work, span(tour)) if vehicle.timed else tour.work
    tour.idle = max(duration, vehicle.min_paid + tour.unpaid) - tour.work
    tour.running = running_cost(vehicle, duration, tour.unpaid, tour.length)
    tour.estimate = tour.running + tour.late_fees
    if vehicle.surcharged:
        tour.estimate += _surcharges(tour)
    if tour.size == 2:
        tour.estimate = 0.0


@inlined
def tour_wages(tour: Tour) -> float:
    """The part of its estimate that is wages by the time of day."""
    first, last = tour.visits[0], tour.visits[tour.size - 1]
    return likely_wages(tour.vehicle, tour.duration, first.latest, last.earliest)


@linked
def _surcharges(tour: Tour) -> float:
    vehicle = tour.vehicle
    total = tour_wages(tour) + balance_cost(vehicle, stop_count(tour))
    if len(vehicle.item_costs) + len(vehicle.network.tolls.offsets) > 0:
        for position in range(tour.size - 1):
            total += riding_cost(vehicle, tour.visits[position].action)
            total += planned_toll(tour, position)
        tour.scratch.ticks += tour.size
    return total


@linked
def summarise(tour: Tour) -> None:
    """Make `tour.sums` and `tour.delivered` current."""
    if tour.summed:
        return
    sizes = tour.instance.sizes
    work = distance = 0.0
    open_pairs = 0
    for position in range(tour.size):
        action, total = action_at(tour, position), tour.sums[position]
        work += action.service
        open_pairs += int(action.kind == PICKUP) - int(action.kind == DELIVERY)
        total.work, total.length, total.open_pairs = work, distance, open_pairs
        total.paused, total.fees, total.ride_slack = 0.0, 0.0, inf
        work += tour.visits[position].leg
        distance += tour.visits[position].length
        for dimension in range(sizes.shape[1]):
            before = tour.delivered[position - 1, dimension] if position > 0 else 0
            size = sizes[action.item, dimension] if action.kind == STOCK else 0
            tour.delivered[position, dimension] = before + size
    if tour.vehicle.scheduled or tour.vehicle.surcharged:
        _sum_fees_and_pauses(tour)
    if len(tour.vehicle.ride_limits) > 0:
        fill_ride_slack(tour)
    tour.summed = True
    tour.scratch.ticks += tour.size


@inlined
def _sum_fees_and_pauses(tour: Tour) -> None:
    fees, paused, pause = 0.0, 0.0, 0
    for position in range(1, tour.size):
        visit, action = tour.visits[position], action_at(tour, position)
        while pause < tour.pause_count and tour.pauses[pause].gap < position:
            paused, pause = paused + tour.pauses[pause].duration, pause + 1
        if tour.late_fees > 0.0:
            fees += late_fee(tour.instance, action, visit.earliest - action.service)
        if tour.vehicle.surcharged:
            fees += riding_cost(tour.vehicle, visit.action) + planned_toll(tour, position - 1)
        tour.sums[position].fees, tour.sums[position].paused = fees, paused
    tour.scratch.ticks += tour.size
