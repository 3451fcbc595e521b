"""The roads that a finished plan drives, and the streets around them."""

from dataclasses import replace
from functools import cache

import numpy as np

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.dijkstra import Leg, fastest_leg
from tdvrp.roads.network.arrays import Network, Shapes
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Address, Snapper, place_at
from tdvrp.roads.source import MapSource
from tdvrp.roads.threads import in_threads

_STREET_POINTS = 150_000
_MARGIN, _LEAST_MARGIN_DEGREES = 0.25, 0.005


def add_paths(problem: Problem, plan: Plan) -> Plan:
    """The plan with each leg's fastest path at its departure time, and with parking places.

    Times and costs stay those of the matrix. A problem without a map leaves the plan as it is.
    """
    source = problem.roads
    if not isinstance(source, MapSource):
        return plan
    kinds = {vehicle.id: vehicle.kind for vehicle in problem.vehicles}
    locations = {location.id: location for location in problem.locations}
    used = {kinds[tour.vehicle] for tour in plan.tours}
    snappers = {kind: Snapper(Prepared(source, kind).network) for kind in used}

    @cache
    def address(kind: str, name: str | None) -> Address | None:
        location = None if name is None else locations.get(name)
        if location is None or location.lat is None or location.lon is None:
            return None
        found = snappers[kind].snap(location.lat, location.lon, source.max_snap_meters)
        return found if found.sides else None

    def drive(tour: Tour) -> Tour:
        kind = kinds[tour.vehicle]
        addresses = [address(kind, stop.location) for stop in tour.stops]
        return _driven(tour, snappers[kind].network, addresses)

    return replace(plan, tours=list(in_threads(drive, plan.tours)))


def streets(problem: Problem, plan: Plan) -> list[Floats]:
    """Lines of (lat, lon) around the plan's stops and paths. Of too many, the fastest are kept."""
    if not isinstance(problem.roads, MapSource):
        return []
    network = Prepared(problem.roads, problem.vehicles[0].kind).network
    shapes, starts = network.shapes, network.shapes.offsets[:-1]
    driven = [point for tour in plan.tours for stop in tour.stops for point in stop.path]
    listed = [(at.lat, at.lon) for at in problem.locations]
    shown = np.array(driven or listed, float)
    margin = max(_MARGIN * np.ptp(shown, axis=0).max(), _LEAST_MARGIN_DEGREES)
    inside = (shapes.places >= shown.min(0) - margin) & (shapes.places <= shown.max(0) + margin)
    one_side = shapes.reverse < np.arange(len(starts))
    links = np.flatnonzero(np.logical_or.reduceat(inside.all(axis=1), starts) & one_side)
    seconds = np.add.reduceat(network.traffic.seconds.min(axis=0), starts)
    speeds = np.add.reduceat(shapes.meters, starts) / seconds
    links = links[np.argsort(-speeds[links], kind="stable")]
    links = links[np.cumsum(np.diff(shapes.offsets)[links]) <= _STREET_POINTS]
    return [shapes.places[shapes.offsets[link] : shapes.offsets[link + 1]] for link in links]


def line_of(shapes: Shapes, leg: Leg) -> list[tuple[float, float]]:
    """The (lat, lon) points of a leg, from one parking place to the next."""
    line: list[tuple[float, float]] = []
    for start, end in leg.stretches:
        for position in (start, *range(int(start) + 1, int(np.ceil(end))), end):
            if [point := place_at(shapes, position)] != line[-1:]:
                line.append(point)
    return line


def _driven(tour: Tour, network: Network, addresses: list[Address | None]) -> Tour:
    """A break that interrupts a leg or a service is no end of a leg."""
    stops: list[Stop] = []
    origin, departure = None, 0.0
    for stop, goal in zip(tour.stops, addresses, strict=True):
        if goal is not None:
            extra = {"meters_from_road": f"{goal.meters:.0f}", **stop.extra}
            stop = replace(stop, parked_at=goal.parked_at, extra=extra)
        if not stop.during:
            if origin is not None and goal is not None and origin.sides != goal.sides:
                leg = fastest_leg(network, origin, goal, departure)
                stop = replace(stop, path=line_of(network.shapes, leg))
            origin, departure = goal, float(stop.departure)
        stops.append(stop)
    return replace(tour, stops=stops)
