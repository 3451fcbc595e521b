"""Giving a problem its travel on a map, and its locations their walks."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import inf, isfinite
from statistics import median

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Location, Problem, Spread, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.walking import is_too_far
from tdvrp.roads.addresses.matches import NOTE
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.geometry import Point
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.notes import Note, Progress, reporting_to, tell
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.road_map import RoadMap
from tdvrp.roads.snapping import SEARCHED_METERS, Address
from tdvrp.roads.source import SWAPPED, MapSource
from tdvrp.warning import warn

ALL_ARCS_UP_TO = 2_100
"""Locations, unless the problem says otherwise."""

_NOWHERE = (90.0, 0.0)
"""Stands in for an address that was not found. No road is near the pole."""

KERB_METERS = 50.0
"""A point this near the middle of its road is an ordinary address, with no walk of its own.

It is usually the middle of a building, so the distance says little about the door.
"""

_FAR = 150.0
"""The metres between a location and its road beyond which users are warned."""


def attach_roads(problem: Problem, source: MapSource, progress: Progress | None = None) -> Problem:
    """Return the problem with travel for each kind of vehicle, over the span of its shifts.

    The first vehicle's kind gives the problem's own travel. Items that no vehicle comes near enough
    to become `unreachable`.
    """
    if problem.hour != 3600 or not problem.vehicles:
        raise InputError("a problem on a map needs a vehicle, and times in seconds")
    depots = {place for vehicle in problem.vehicles for place in _depots(vehicle)}
    for place, at in enumerate(problem.locations):
        if place in depots and at.lat is None and NOTE in at.extra:
            raise InputError(f"{source.map}: vehicles need {at.id!r}, but {at.extra[NOTE]}")
    calendar = Calendar(LocalTime.of(problem), span_of(problem.vehicles))
    roads = RoadMap(source, calendar, np.array([point_of(at) for at in problem.locations]))
    with reporting_to(progress):
        maps = {vehicle.kind: roads.prepared(vehicle.kind) for vehicle in problem.vehicles}
        addresses = {kind: snap_all(maps[kind], problem.locations) for kind in maps}
        for vehicle in problem.vehicles:
            _require_depots(vehicle, problem.locations, addresses[vehicle.kind], source)
        travels = {kind: _travel(problem, maps[kind], addresses[kind]) for kind in maps}
    locations = with_walks(problem.locations, addresses, problem.vehicles, depots)
    far = out_of_reach(locations, addresses, problem.vehicles, source)
    learned = (each.network.spread.tolist() for each in maps.values() if len(each.network.spread))
    return replace(
        with_travels(problem, travels),
        locations=locations,
        unreachable={**problem.unreachable, **_far_items(problem, far, source)},
        roads=roads,
        spread=problem.spread or next((Spread(*shares) for shares in learned), None),
    )


def with_travels(problem: Problem, travels: Mapping[str, Travel]) -> Problem:
    """Return the problem with the travel of each kind. That of the first vehicle is its own."""
    first = problem.vehicles[0].kind
    vehicles = [
        replace(vehicle, travel=None if vehicle.kind == first else travels[vehicle.kind])
        for vehicle in problem.vehicles
    ]
    return replace(problem, travel=travels[first], vehicles=vehicles)


def with_walks(
    locations: Sequence[Location],
    addresses: Mapping[str, list[Address]],
    vehicles: Sequence[Vehicle],
    without: Collection[int],
) -> list[Location]:
    """Return the locations with each kind's walk, unless they state it or are among `without`."""
    at_kerb = min(KERB_METERS, *(vehicle.max_walk_meters for vehicle in vehicles))

    def walked(place: int, location: Location) -> Location:
        found = {kind: each[place].meters for kind, each in addresses.items() if each[place].sides}
        walks = {kind: float(round(meters)) for kind, meters in found.items() if meters > at_kerb}
        if place in without or not walks:
            return location
        return replace(location, walk_meters={**walks, **location.walk_meters})

    return [walked(place, location) for place, location in enumerate(locations)]


def out_of_reach(
    locations: Sequence[Location],
    addresses: Mapping[str, list[Address]],
    vehicles: Sequence[Vehicle],
    source: MapSource,
) -> dict[int, str]:
    """Return the reason for each place that no vehicle comes near enough to."""
    walkers = {each.kind: each for each in sorted(vehicles, key=lambda v: v.max_walk_meters)}
    reasons = {}
    for place, location in enumerate(locations):
        parking = [each for kind, each in walkers.items() if addresses[kind][place].sides]
        if not parking:
            nearest = min((each[place] for each in addresses.values()), key=lambda at: at.meters)
            reasons[place] = too_far(location, nearest, source)
        elif all(is_too_far(vehicle, location) for vehicle in parking):
            best = min(parking, key=lambda vehicle: location.walk_meters[vehicle.kind])
            reasons[place] = (
                f"{location.id!r} is {location.walk_meters[best.kind]:,.0f} m from where a "
                f"{best.kind} can park (max_walk_meters is {best.max_walk_meters:g})"
            )
    return reasons


def snap_all(prepared: Prepared, locations: Sequence[Location]) -> list[Address]:
    """Return each location's address, and report on them. At least one must be near a road."""
    addresses = prepared.addresses(np.array([point_of(at) for at in locations]))
    network = prepared.network
    near = {at.id: to.meters for at, to in zip(locations, addresses, strict=True) if to.sides}
    if not near:
        raise prepared.source.beside_the_map(network.shapes.places)
    farthest = max(near, key=near.__getitem__)
    note = (
        f"{len(near):,} of {len(addresses):,} locations are near a road for a {prepared.kind}: "
        f"half within {median(near.values()):.0f} m, and {farthest!r} at {near[farthest]:.0f} m"
    )
    tell(Note(note))
    _warn_of_doubts(prepared, near)
    _note_part_time(prepared, locations, addresses)
    return addresses


def point_of(location: Location) -> Point:
    """Return the latitude and longitude, which a location on a map must have."""
    lat, lon = location.lat, location.lon
    if lat is None and NOTE in location.extra:
        return _NOWHERE
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"location {location.id!r} needs a valid lat and lon to be on a map")
    return float(lat), float(lon)


def span_of(vehicles: Sequence[Vehicle]) -> Span:
    """Return the time from the first start of a shift to the last end."""
    times = [time for vehicle in vehicles for time in vehicle.shift]
    if not all(map(isfinite, times)):
        raise InputError("on a map, every shift needs a start and an end")
    return float(min(times)), float(max(*times, min(times) + 1))


def too_far(location: Location, address: Address, source: MapSource) -> str:
    """Return why a location that has no road near it is out of reach."""
    if location.lat is None:
        return location.extra[NOTE]
    searched = max(SEARCHED_METERS, source.max_snap_meters)
    distance = f"over {searched:,.0f}" if address.meters == inf else f"{address.meters:,.0f}"
    return (
        f"{location.id!r} is {distance} m from the nearest usable road "
        f"(max_snap_meters is {source.max_snap_meters:g})"
    )


def _travel(problem: Problem, prepared: Prepared, addresses: list[Address]) -> Travel:
    span = span_of([each for each in problem.vehicles if each.kind == prepared.kind])
    arcs = prepared.source.arcs
    if arcs == "near" or (arcs is None and len(addresses) > ALL_ARCS_UP_TO):
        from tdvrp.roads.near.arcs import near_travel

        return near_travel(problem, prepared, addresses, span)
    return prepared.matrix(addresses, span)


def _depots(vehicle: Vehicle) -> list[int]:
    return [vehicle.start, vehicle.final, *([vehicle.reload.at] if vehicle.reload else [])]


def _require_depots(
    vehicle: Vehicle, locations: Sequence[Location], addresses: list[Address], source: MapSource
) -> None:
    for place in _depots(vehicle):
        if 0 <= place < len(addresses) and not addresses[place].sides:
            cause = too_far(locations[place], addresses[place], source)
            hint = f"; its {SWAPPED}" if addresses[place].meters == inf else ""
            raise InputError(f"{source.map}: vehicle {vehicle.id!r} cannot drive: {cause}{hint}")


def _far_items(problem: Problem, far: Mapping[int, str], source: MapSource) -> dict[str, str]:
    reasons = {
        item.id: far[place]
        for item in problem.items
        for place in (item.delivery, item.pickup)
        if place is not None and place in far
    }
    roadless = sum("max_snap_meters" in reason for reason in reasons.values())
    if roadless and roadless == len(problem.items):
        warn(f"{source.map}: every item is far from any road: {SWAPPED}")
    return reasons


def _warn_of_doubts(prepared: Prepared, meters: dict[str, float]) -> None:
    for text in prepared.network.warnings.tolist():
        warn(text)
    if far := sorted((at for at in meters if meters[at] > _FAR), key=lambda at: -meters[at]):
        warn(
            f"{_some(far)}: up to {meters[far[0]]:,.0f} m from the nearest road that a "
            f"{prepared.kind} can use. It parks there; check the coordinates"
        )


def _note_part_time(
    prepared: Prepared, locations: Sequence[Location], addresses: list[Address]
) -> None:
    part_time = prepared.network.part_time
    names = [
        location.id
        for location, address in zip(locations, addresses, strict=True)
        if address.sides and all(part_time[link] for link, _ in address.sides)
    ]
    if names:
        roads = f"roads that the map closes to a {prepared.kind} for part of the day"
        tell(Note(f"{_some(names)}: on {roads}"))


def _some(names: list[str]) -> str:
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return f"location{'s' * (len(names) > 1)} {', '.join(map(repr, names[:3]))}{more}"
