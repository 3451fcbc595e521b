"""Copy a tour with its charges as stops, which the evaluator then prices like any others."""

from math import inf

from tdvrp.kernels.battery import MAX_CHARGES, SLIP
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.price import price_tour, price_tour_optimally
from tdvrp.kernels.tour.pauses import drop_pauses
from tdvrp.kernels.tour.scratch import SCHEDULES
from tdvrp.kernels.tour.state import Tour, action_at, put
from tdvrp.kernels.updates.timing import replan, retime

_SCHEDULES = len(SCHEDULES)


@inlined
def follow_charges(charger: Charger, trail: int) -> bool:
    """Put on trial the charges that end at a step of the trail. Returns whether there is room."""
    count, link = 0, trail
    while link >= 0:
        count, link = count + 1, int(charger.trail[link].previous)
    charger.count = count
    for k in range(count - 1, -1 if count <= MAX_CHARGES else count, -1):
        charger.charges[k] = charger.trail[trail]
        trail = int(charger.trail[trail].previous)
    return count <= MAX_CHARGES


@linked
def lay_out(charger: Charger, tour: Tour) -> bool:
    """Make `Charger.tour` the tour with the charges on trial. Returns whether there is room."""
    copy, size, k = charger.tour, 0, 0
    if tour.size + charger.count > len(copy.visits):
        return False
    copy.vehicle = charger.vehicles[tour.vehicle.index]
    most = tour.vehicle.battery.at_start + SLIP if charger.count == 0 else inf
    copy.vehicle.max_length = min(tour.vehicle.max_length, most)  # which the schedulers know
    for position in range(tour.size):
        action, charger.positions[position] = tour.visits[position].action, size
        copy.vehicle.actions[action] = tour.vehicle.actions[action]
        _put(charger, tour, size, action, position)
        size += 1
        while k < charger.count and charger.charges[k].gap == position:
            charger.charges[k].position = size
            _put(charger, tour, size, _action_of(charger, tour, k), position)
            copy.vehicle.rests_at[size] = charger.charges[k].rest
            size, k = size + 1, k + 1
    copy.size, copy.charges, copy.reloads, copy.start = (
        size,
        charger.count,
        tour.reloads,
        tour.start,
    )
    for dimension in range(len(tour.total)):
        copy.total[dimension] = tour.total[dimension]
    for gap in range(size - 1):
        here, there = copy.visits[gap].location, copy.visits[gap + 1].location
        charger.km[gap] = tour.vehicle.battery.longest[here, there]
    tour.scratch.ticks += 2 * size
    return True


@inlined
def _action_of(charger: Charger, tour: Tour, k: int) -> int:
    """Fill in the action of charge k, which takes no time as yet, and return its number."""
    copy, charge = charger.tour, charger.charges[k]
    number = len(copy.vehicle.actions) - MAX_CHARGES + k
    action = copy.vehicle.actions[number]
    action.location = tour.vehicle.battery.stations[charge.station]
    action.opens, action.closes = action_at(tour, 0).opens, action_at(tour, tour.size - 1).closes
    for schedule in range(_SCHEDULES):  # the legs to and from it are no longer those of its number
        tour.scratch.lines[schedule, number].leg = -1
        tour.scratch.lines[schedule, copy.visits[charge.position - 1].action].leg = -1
    return number


@inlined
def _put(charger: Charger, tour: Tour, target: int, action: int, source: int) -> None:
    """Write an action into the copy, with what the tour has aboard at a position."""
    copy = charger.tour
    put(copy, target, action)
    copy.vehicle.rests_at[target] = -1
    if tour.vehicle.tracks_loads:
        copy.holds[target] = tour.holds[source]
        copy.holds[target].trip = charger.positions[tour.holds[source].trip]
        for dimension in range(len(tour.total)):
            copy.load[target, dimension] = tour.load[source, dimension]


@linked
def price_copy(charger: Charger) -> float:
    """Return the cost of the copy, whose charges have their durations."""
    copy = charger.tour
    for k in range(charger.count):
        action_at(copy, charger.charges[k].position).service = charger.charges[k].duration
    copy.work, copy.late_fees = 0.0, 0.0
    drop_pauses(copy)
    if not retime(copy, 0, copy.size - 1):
        return inf
    first = copy.visits[0]
    replan(copy, max(first.earliest, min(copy.start, first.latest)))
    return price_tour_optimally(copy) if charger.optimally else price_tour(copy)
