"""The roads that a finished plan drives, and the streets around them."""

from dataclasses import replace

import numpy as np

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.dijkstra import Drive, PathFinder
from tdvrp.roads.geometry import Point, ranges
from tdvrp.roads.network.arrays import RoadNetwork, Shapes
from tdvrp.roads.road_map import road_map_of
from tdvrp.roads.snapping import Address, places_at
from tdvrp.roads.threads import in_threads

_STREET_POINTS = 150_000
_MARGIN, _LEAST_MARGIN_DEGREES = 0.25, 0.005


def add_paths(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with each leg's fastest path at its departure time, and with parking places.

    Times and costs stay those of the matrix, and a path that the plan has stays. A problem without
    a map leaves the plan as it is.
    """
    if (roads := road_map_of(problem)) is None:
        return plan
    kinds = {vehicle.id: vehicle.kind for vehicle in problem.vehicles}
    points: dict[str | None, Point] = {
        at.id: (at.lat, at.lon)
        for at in problem.locations
        if at.lat is not None and at.lon is not None
    }

    def drive(tour: Tour) -> Tour:
        kind = kinds[tour.vehicle]
        names = [stop.location for stop in tour.stops if stop.location in points]
        found = zip(names, roads.addresses(kind, [points[name] for name in names]), strict=True)
        addresses = {name: address for name, address in found if address.sides}
        return _driven(tour, roads.prepared(kind).network, addresses)

    return replace(plan, tours=list(in_threads(drive, plan.tours)))


def streets(problem: Problem, plan: Plan) -> list[Floats]:
    """Return lines of (lat, lon) round the plan. Of too many streets, the fastest are kept."""
    if (roads := road_map_of(problem)) is None:
        return []
    network = roads.prepared(problem.vehicles[0].kind).network
    shapes, starts = network.shapes, network.shapes.offsets[:-1]
    driven = [point for tour in plan.tours for stop in tour.stops for point in stop.path]
    listed = [(at.lat, at.lon) for at in problem.locations if at.lat is not None]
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


def line_of(shapes: Shapes, leg: Drive) -> list[Point]:
    """Return the (lat, lon) points of a leg, from one parking place to the next."""
    if not leg.stretches:
        return []
    starts, ends = np.array(leg.stretches).T
    firsts = starts.astype(np.int64)
    counts = np.ceil(ends).astype(np.int64) - firsts + 1
    positions = np.clip(
        ranges(firsts, counts).astype(float), starts.repeat(counts), ends.repeat(counts)
    )
    places = places_at(shapes, positions)
    places = places[np.append(True, (places[1:] != places[:-1]).any(axis=1))]
    return list(zip(*places.T.tolist(), strict=True))


def _driven(tour: Tour, network: RoadNetwork, addresses: dict[str | None, Address]) -> Tour:
    """Return the tour with its paths. A break that interrupts a leg or a service ends no leg."""
    stops: list[Stop] = []
    finder, origin, departure = PathFinder.on(network), None, 0.0
    for stop in tour.stops:
        goal = addresses.get(stop.location)
        if goal is not None:
            extra = {"meters_from_road": f"{goal.meters:.0f}", **stop.extra}
            stop = replace(stop, parked_at=goal.parked_at, extra=extra)
        if not stop.during:
            if origin and goal and origin.sides != goal.sides and not stop.path:
                leg = finder.fastest(origin, goal, departure)
                stop = replace(stop, path=line_of(network.shapes, leg))
            origin, departure = goal, float(stop.departure)
        stops.append(stop)
    return replace(tour, stops=stops)
