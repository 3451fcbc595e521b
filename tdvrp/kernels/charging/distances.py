"""The range that legs use, and the stations that are worth a detour in a gap."""

from math import inf

from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Network
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.travel.arcs import length, step_row_at, step_rows


@inlined
def km_in_gap(tour: Tour, gap: int, here: int, there: int) -> float:
    """Return the most that a leg can be long, at any time at which the tour may be in a gap."""
    network = tour.vehicle.network
    if len(network.length_steps.offsets) == 0:
        return length(network, here, there)
    early, late = tour.visits[gap].earliest, tour.visits[gap + 1].latest + tour.vehicle.leeway
    return _longest(network, here, there, early - tour.paused, late + tour.paused)


@linked
def _longest(network: Network, here: int, there: int, early: float, late: float) -> float:
    table, most = network.length_steps, 0.0
    first, end = step_rows(network, table, here, there)
    if first < end:
        first = step_row_at(network, table, first, end, early)
        for row in range(first, step_row_at(network, table, first, end, late) + 1):
            most = max(most, table.steps[row].value)
    return most


@inlined
def measure(charger: Charger, tour: Tour) -> float:
    """Fill in `Charger.remaining` and `latest`, and return the most that the tour can be long."""
    visits, total, slip = tour.visits, 0.0, tour.instance.slip
    charger.remaining[tour.size - 1] = 0.0
    charger.latest[tour.size - 1] = action_at(tour, tour.size - 1).closes + slip
    for gap in range(tour.size - 2, -1, -1):
        total += km_in_gap(tour, gap, visits[gap].location, visits[gap + 1].location)
        charger.remaining[gap] = total
        charger.latest[gap] = visits[gap].latest + slip
        if tour.pause_count > 0 or tour.vehicle.leeway > 0.0:  # breaks may move, and fees rise
            action = action_at(tour, gap)
            leg = tour.vehicle.network.least[visits[gap].location, visits[gap + 1].location]
            latest = charger.latest[gap + 1] - leg - action.service
            charger.latest[gap] = min(latest, action.closes + slip)
    return total


@linked
def list_ways(charger: Charger, tour: Tour, gap: int, every: bool) -> None:
    """List a gap's stations, the nearest first.

    Unless `every` one is wanted, a station needs to be nearer to the next stop than all before it,
    or to take less time.
    """
    battery, network = tour.vehicle.battery, tour.vehicle.network
    here, there = tour.visits[gap].location, tour.visits[gap + 1].location
    nearest, quickest, charger.way_count = inf, inf, 0
    for k in range(len(battery.stations)):
        station = battery.nearest[here, k]
        location = battery.stations[station]
        onward = length(network, location, there)
        time = network.least[here, location] + network.least[location, there]
        if time < inf and (every or onward < nearest or time < quickest or location == there):
            nearest, quickest = min(nearest, onward), min(quickest, time)
            way = charger.ways[charger.way_count]
            way.station, way.location = station, location
            way.there = km_in_gap(tour, gap, here, location)
            way.onward = km_in_gap(tour, gap, location, there)
            charger.way_count += 1
    tour.scratch.ticks += 2 + len(battery.stations) // 2
