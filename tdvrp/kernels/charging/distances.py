"""The range that legs use, and the stations that are worth a detour in a gap."""

from math import inf

from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def km_between(charger: Charger, tour: Tour, here: int, there: int) -> float:
    """Return the length of a leg by which stations are chosen."""
    if charger.hopeful:
        return tour.vehicle.network.lengths[here, there]
    return tour.vehicle.battery.longest[here, there]


@inlined
def measure(charger: Charger, tour: Tour) -> float:
    """Fill in `Charger.remaining` and `latest`, and return the tour's length.

    The tour's own times play no part, since they depend on the pauses that it has kept.
    """
    visits, network, slip = tour.visits, tour.vehicle.network, tour.instance.slip
    total, latest = 0.0, action_at(tour, tour.size - 1).closes
    charger.remaining[tour.size - 1], charger.latest[tour.size - 1] = 0.0, latest + slip
    for gap in range(tour.size - 2, -1, -1):
        here, there, action = visits[gap].location, visits[gap + 1].location, action_at(tour, gap)
        total += km_between(charger, tour, here, there)
        latest = min(latest - network.least[here, there] - action.service, action.closes)
        charger.remaining[gap], charger.latest[gap] = total, latest + slip
    tour.scratch.ticks += tour.size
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
        onward = km_between(charger, tour, location, there)
        time = network.least[here, location] + network.least[location, there]
        if time < inf and (every or onward < nearest or time < quickest or location == there):
            nearest, quickest = min(nearest, onward), min(quickest, time)
            way = charger.ways[charger.way_count]
            way.station, way.location, way.taken = station, location, 0
            way.there = km_between(charger, tour, here, location)
            way.onward = onward
            charger.way_count += 1
    tour.scratch.ticks += 2 + len(battery.stations) // 2
