"""The ATF of one leg: from leaving one action to leaving the next."""

from math import inf

from tdvrp.kernels.atf.compose import compose
from tdvrp.kernels.atf.rows import append, put
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable, Struct
from tdvrp.kernels.instance import EXPLICIT, PROFILED, Action, Instance, Network, Vehicle
from tdvrp.kernels.travel.arcs import Curve, arrival, is_free, trace


class Leg(Struct):
    """Room to make a leg of `vehicle`. The result is in `rows`."""

    instance: Instance
    vehicle: Vehicle
    traced: Curve
    road: FloatTable
    service: FloatTable
    rows: FloatTable


@linked
def make_leg(leg: Leg, origin: int, goal: int, early: float, late: float) -> int:
    """Make the leg between two actions, and count its rows.

    It holds for those departures from `early` to `late` that the origin's windows allow.
    """
    vehicle, traced = leg.vehicle, leg.traced
    start, end = vehicle.actions[vehicle.start], vehicle.actions[vehicle.end]
    here, there = vehicle.actions[origin], vehicle.actions[goal]
    early = max(early, start.opens, here.opens + here.service)
    late = min(late, here.closes + here.service, there.closes, end.closes)
    late = min(late, _steady_from(vehicle.network, here.location, there.location))
    soonest = arrival(vehicle.network, here.location, there.location, early)
    if soonest > there.closes or soonest == inf:  # `trace` needs a road
        return 0
    trace(vehicle.network, here.location, there.location, early, max(early, late), traced)
    count = 0
    for k in range(traced.size):
        count = append(leg.road, count, traced.x[k], traced.y[k])
    return compose(leg.road[:count], leg.service[: _make_service(leg, there)], leg.rows)


@inlined
def _steady_from(network: Network, here: int, there: int) -> float:
    """Return a departure after which an arc's travel time no longer changes."""
    if network.form == PROFILED:
        return network.boundaries[len(network.boundaries) - 2] + 1.0
    if network.form == EXPLICIT and not is_free(network, here, there):
        arc = here * network.size + there
        if network.offsets[arc] < network.offsets[arc + 1]:
            return network.points[network.offsets[arc + 1] - 1].departure + 1.0
    return -inf


@inlined
def _make_service(leg: Leg, action: Action) -> int:
    """Write the ATF from the arrival at an action to the end of its service, and count its rows."""
    rows, service = leg.service, action.service
    opens = max(action.opens, leg.vehicle.actions[leg.vehicle.start].opens)
    put(rows, 0, -inf, opens + service)
    count = append(rows, 1, opens, opens + service)
    for row in range(action.first_window, action.first_window + action.window_count - 1):
        closes, reopens = leg.instance.windows[row].closes, leg.instance.windows[row + 1].opens
        if closes >= opens:
            count = append(rows, count, closes, closes + service)
        count = append(rows, count, closes, reopens + service)
        count = append(rows, count, reopens, reopens + service)
    if action.closes < inf:
        count = append(rows, count, action.closes, action.closes + service)
        count = append(rows, count, action.closes, inf)
    return count
