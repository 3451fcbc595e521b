"""The roads that a finished plan drives, and the streets around them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.driven.dijkstra import Drive, PathFinder
from tdvrp.roads.driven.parking import Halt, Parking
from tdvrp.roads.geometry import Point, meters_between, ranges
from tdvrp.roads.network.arrays import Shapes
from tdvrp.roads.road_map import road_map_of
from tdvrp.roads.snapping import Address, places_at
from tdvrp.roads.threads import in_threads

_STREET_POINTS = 150_000
_MARGIN, _LEAST_MARGIN_DEGREES = 0.25, 0.005
_SAME_METERS = 1.0


def add_paths(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with each leg's fastest path at its departure time, and its parking places.

    Times and costs stay those of the matrix, and so do the paths of a tour that has them all.
    A problem without a map leaves the plan as it is.
    """
    if (roads := road_map_of(problem)) is None:
        return plan
    vehicles = {vehicle.id: vehicle for vehicle in problem.vehicles}
    locations: dict[str | None, Location] = {at.id: at for at in problem.locations}
    points: dict[str | None, Point] = {
        at.id: (at.lat, at.lon)
        for at in problem.locations
        if at.lat is not None and at.lon is not None
    }

    def drive(tour: Tour) -> Tour:
        kind = vehicles[tour.vehicle].kind
        names = [stop.location for stop in tour.stops if stop.location in points]
        found = zip(names, roads.addresses(kind, [points[name] for name in names]), strict=True)
        halts = _halts(tour, {name: address for name, address in found if address.sides})
        _keep_paths(halts, plan.now)
        snapper = roads.prepared(kind).snapper()
        finder, shapes = PathFinder.on(snapper.network), snapper.network.shapes
        Parking(finder, snapper, vehicles[tour.vehicle], locations).drive(halts)
        return replace(tour, stops=[s for halt in halts for s in _stops_of(halt, shapes, points)])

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


def _halts(tour: Tour, addresses: Mapping[str | None, Address]) -> list[Halt]:
    """Group a tour's stops by where it stands. A break that interrupts something ends no leg."""
    halts: list[Halt] = []
    for stop in tour.stops:
        address, last = addresses.get(stop.location), halts[-1].address if halts else None
        if halts and (stop.during or (address and last and address.sides == last.sides)):
            halts[-1].stops.append(stop)
        else:
            halts.append(Halt([stop], address))
    return halts


def _keep_paths(halts: Sequence[Halt], now: float | None) -> None:
    """Mark the plan's own paths that stay.

    In a tour that has changed, a moved parking place may no longer pay, so those ahead must begin
    and end on the nearest road.
    """
    legs = [(here, there) for here, there in pairwise(halts) if here.address and there.address]
    is_whole = all(there.stops[0].path for _, there in legs)
    for here, there in legs:
        if (path := there.stops[0].path) and here.address and there.address:
            nearest = np.array([here.address.parked_at, there.address.parked_at])
            there.keeps_path = (
                is_whole
                or (now is not None and here.departure < now)
                or meters_between(np.array([path[0], path[-1]]), nearest).max() < _SAME_METERS
            )


def _stops_of(halt: Halt, shapes: Shapes, doors: Mapping[str | None, Point]) -> Iterator[Stop]:
    """Yield a halt's stops with their parking place, and the first with its path."""
    first, *others = halt.stops
    if halt.address is None:
        yield from halt.stops
        return
    parked_at = first.path[-1] if halt.keeps_path else halt.address.parked_at
    for stop in replace(first, path=line_of(shapes, halt.way)) if halt.way else first, *others:
        if stop.location in doors:
            meters = meters_between(np.array(parked_at), np.array(doors[stop.location]))
            extra = {"meters_from_road": f"{meters:.0f}", **stop.extra}
            stop = replace(stop, parked_at=parked_at, extra=extra)
        yield stop
