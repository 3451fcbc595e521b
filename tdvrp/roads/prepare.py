"""Giving a problem its travel on a map."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf, isfinite
from statistics import median

from tdvrp.errors import InputError
from tdvrp.model.problem import ANYWHERE, Location, Problem, Spread, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.near.arcs import near_travel
from tdvrp.roads.notes import Note
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import SEARCHED_METERS, Address, Snapper
from tdvrp.roads.source import MapSource
from tdvrp.warning import warn

ALL_ARCS_UP_TO = 2_100
"""Locations, unless the problem says otherwise."""

_SWAPPED = "latitude and longitude may be swapped"
_FAR = 150.0
"""The metres between a location and its road beyond which users are warned."""


def attach_roads(
    problem: Problem, source: MapSource, progress: Callable[[str], None] | None = None
) -> Problem:
    """The problem with travel for each kind of vehicle, over the span of that kind's shifts.

    The first vehicle's kind gives the problem's own travel. Items that lie far from the roads of
    all kinds become `unreachable`.
    """
    if problem.hour != 3600 or not problem.vehicles:
        raise InputError("a problem on a map needs a vehicle, and times in seconds")
    kinds = dict.fromkeys(vehicle.kind for vehicle in problem.vehicles)
    maps = {kind: Prepared(source, kind, progress) for kind in kinds}
    addresses = {kind: snap_all(maps[kind], problem.locations) for kind in kinds}
    for vehicle in problem.vehicles:
        _require_depots(vehicle, problem.locations, addresses[vehicle.kind], source)
    nearest = [
        min(each, key=lambda at: at.meters) for each in zip(*addresses.values(), strict=True)
    ]
    unreachable = _far_items(problem, nearest, source)
    travels = {kind: _travel(problem, maps[kind], addresses[kind]) for kind in kinds}
    first = problem.vehicles[0].kind
    learned = (each.network.spread.tolist() for each in maps.values() if len(each.network.spread))
    return replace(
        problem,
        travel=travels[first],
        vehicles=[
            replace(vehicle, travel=None if vehicle.kind == first else travels[vehicle.kind])
            for vehicle in problem.vehicles
        ],
        unreachable={**problem.unreachable, **unreachable},
        roads=source,
        spread=problem.spread or next((Spread(*shares) for shares in learned), None),
    )


def _travel(problem: Problem, prepared: Prepared, addresses: list[Address]) -> Travel:
    span, arcs = span_of(problem, prepared.kind), prepared.source.arcs
    if arcs == "near" or (arcs is None and len(addresses) > ALL_ARCS_UP_TO):
        return near_travel(problem, prepared, addresses, span)
    return prepared.matrix(addresses, span).travel()


def snap_all(prepared: Prepared, locations: Sequence[Location]) -> list[Address]:
    """Each location's address. At least one must be near a road."""
    snapper, source = Snapper(prepared.network), prepared.source
    addresses = [snapper.snap(*point_of(at), source.max_snap_meters) for at in locations]
    near = {at.id: to.meters for at, to in zip(locations, addresses, strict=True) if to.sides}
    if not near:
        raise InputError(
            f"{source.map}: no location is within {source.max_snap_meters:g} m of a road: "
            f"{_SWAPPED}. The map covers lat {snapper.south[0]:.3f} to {snapper.north.max():.3f} "
            f"and lon {snapper.west.min():.3f} to {snapper.east.max():.3f}"
        )
    farthest = max(near, key=near.__getitem__)
    note = (
        f"{len(near):,} of {len(addresses):,} locations are near a road for a {prepared.kind}: "
        f"half within {median(near.values()):.0f} m, and {farthest!r} at {near[farthest]:.0f} m"
    )
    prepared.tell(Note(note))
    _warn_of_doubts(prepared, near)
    _note_part_time(prepared, locations, addresses)
    return addresses


def point_of(location: Location) -> tuple[float, float]:
    """The latitude and longitude, which a location on a map must have."""
    lat, lon = location.lat, location.lon
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"location {location.id!r} needs a valid lat and lon to be on a map")
    return lat, lon


def span_of(problem: Problem, kind: str) -> Span:
    """From the first start of a shift of this kind to the last end."""
    times = [time for vehicle in problem.vehicles if vehicle.kind == kind for time in vehicle.shift]
    if not all(map(isfinite, times)):
        raise InputError("on a map, every shift needs a start and an end")
    return float(min(times)), float(max(*times, min(times) + 1))


def too_far(location: Location, address: Address, source: MapSource) -> str:
    """Why a location is out of reach."""
    searched = max(SEARCHED_METERS, source.max_snap_meters)
    distance = f"over {searched:,.0f}" if address.meters == inf else f"{address.meters:,.0f}"
    return (
        f"{location.id!r} is {distance} m from the nearest usable road "
        f"(max_snap_meters is {source.max_snap_meters:g})"
    )


def _require_depots(
    vehicle: Vehicle, locations: Sequence[Location], addresses: list[Address], source: MapSource
) -> None:
    for place in (vehicle.start, vehicle.final, vehicle.reload.at if vehicle.reload else ANYWHERE):
        if 0 <= place < len(addresses) and not addresses[place].sides:
            cause = too_far(locations[place], addresses[place], source)
            hint = f"; its {_SWAPPED}" if addresses[place].meters == inf else ""
            raise InputError(f"{source.map}: vehicle {vehicle.id!r} cannot drive: {cause}{hint}")


def _far_items(problem: Problem, addresses: list[Address], source: MapSource) -> dict[str, str]:
    far = {place: address for place, address in enumerate(addresses) if not address.sides}
    reasons = {
        item.id: too_far(problem.locations[place], far[place], source)
        for item in problem.items
        for place in (item.delivery, item.pickup)
        if place is not None and place in far
    }
    if reasons and len(reasons) == len(problem.items):
        message = f"{source.map}: every item is far from any road: {_SWAPPED}"
        warn(message)
    return reasons


def _warn_of_doubts(prepared: Prepared, meters: dict[str, float]) -> None:
    texts = prepared.network.warnings.tolist()
    if far := sorted((at for at in meters if meters[at] > _FAR), key=lambda at: -meters[at]):
        texts.append(
            f"{_some(far)}: up to {meters[far[0]]:,.0f} m from the nearest road that a "
            f"{prepared.kind} can use. It parks there, and the walk takes no time in the plan"
        )
    for text in texts:
        warn(text)


def _note_part_time(
    prepared: Prepared, locations: Sequence[Location], addresses: list[Address]
) -> None:
    names = [
        location.id
        for location, address in zip(locations, addresses, strict=True)
        if address.sides and all(prepared.network.part_time[link] for link, _ in address.sides)
    ]
    if names:
        roads = f"roads that the map closes to a {prepared.kind} for part of the day"
        prepared.tell(Note(f"{_some(names)}: on {roads}"))


def _some(names: list[str]) -> str:
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return f"location{'s' * (len(names) > 1)} {', '.join(map(repr, names[:3]))}{more}"
