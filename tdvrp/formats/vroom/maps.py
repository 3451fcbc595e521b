"""Matrices from a map, for the profiles that a request has none for.

VROOM would ask a routing server. As there, the result is whole seconds and metres, and by default
there is no traffic.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.vroom.request import Carrier, VroomMatrices, VroomRequest
from tdvrp.model.assumptions import with_constant_times
from tdvrp.model.problem import Item, Location, Problem, Vehicle, Window
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel
from tdvrp.roads.source import MapSource

_KINDS = {
    **dict.fromkeys(["auto", "driving", "driving-car"], "car"),
    **dict.fromkeys(["hgv", "driving-hgv"], "truck"),
    **dict.fromkeys(["bike", "cycling-regular"], "bicycle"),
}
_LONGEST_TRAFFIC = 7 * 86_400


class NoRoadError(InputError):
    """The map has no road where a request needs one. VROOM calls that a routing error."""


class OnMap(NamedTuple):
    """The request with its matrices, the map's `roads`, and why some rows are out of reach."""

    request: VroomRequest
    roads: object | None
    far_rows: dict[int, str]


def kind_of(profile: str) -> str:
    """The kind of vehicle that a profile of OSRM, Openrouteservice or Valhalla stands for."""
    return _KINDS.get(profile, profile)


def lacking(request: VroomRequest) -> dict[str, str]:
    """Return the profiles that need a map, each with what it lacks."""
    wants = {}
    for vehicle in request.vehicles:
        matrices = request.matrices.get(vehicle.profile, VroomMatrices())
        measures = vehicle.costs.per_km or vehicle.max_distance is not None
        if matrices.durations is None:
            cause = f"matrices has no durations for the profile {vehicle.profile!r:.40}"
            wants[vehicle.profile] = f"{vehicle.name}: {cause}"
        elif matrices.distances is None and measures:
            cause = "per_km and max_distance need a matrix of distances"
            wants[vehicle.profile] = f"{vehicle.name}: {cause}"
    return wants


def on_map(
    request: VroomRequest,
    profiles: Collection[str],
    source: MapSource,
    progress: Callable[[str], None],
) -> OnMap:
    """Find what these profiles lack. Every place of the request has coordinates."""
    from tdvrp.roads.config import load_kind
    from tdvrp.roads.prepare import attach_roads

    points = {place.row: place.point for place in request.places if place.point}
    anywhere = next(iter(points.values()))  # for the rows of given matrices that nothing uses
    rows = [points.get(row, anywhere) for row in range(max(points) + 1)]
    locations = [Location(str(list(point)), *point[::-1]) for point in rows]
    has_traffic = source.traffic != "none"
    carriers = [each for each in request.vehicles if each.profile in profiles]
    vehicles = [
        Vehicle(each.name, ends[0], ends[-1], shift=span, kind=kind_of(each.profile))
        for each in carriers
        for ends in [[place.row for place in (each.start, each.end) if place]]
        for span in [_span(request, each) if has_traffic else (0.0, 1.0)]
    ]
    items = [Item(str(row), delivery=row) for row in {task.place.row for task in request.tasks}]
    date = request.midnight.replace(tzinfo=None) if request.midnight else None
    outline = Problem(
        Travel(), vehicles, items, locations, date=date, timezone=request.timezone if date else None
    )
    for kind in {vehicle.kind for vehicle in vehicles}:
        load_kind(source, kind)  # an unknown profile is no routing error
    try:
        driven = attach_roads(outline, source, progress)
    except InputError as error:
        raise NoRoadError(str(error)) from None
    means = with_constant_times(driven, worst_share=0.0)
    matrices = dict(request.matrices)
    for profile, index in {each.profile: k for k, each in enumerate(carriers)}.items():
        durations, distances = _whole(means.travel_of(means.vehicles[index]))
        given = matrices.get(profile, VroomMatrices())
        if given.durations is None:
            traffic = driven.travel_of(driven.vehicles[index]) if has_traffic else None
            given = given._replace(durations=durations, traffic=traffic)
        matrices[profile] = (
            given._replace(distances=distances) if given.distances is None else given
        )
    far_rows = {int(row): reason for row, reason in driven.unreachable.items()}
    return OnMap(replace(request, matrices=matrices), driven.roads, far_rows)


def _span(request: VroomRequest, vehicle: Carrier) -> Window:
    """The times for which a vehicle needs the traffic, from the request's first midnight."""
    if request.midnight is None or vehicle.shift is None:
        cause = "needs a time_window in seconds since 1970"
    elif vehicle.shift[1] - request.origin > _LONGEST_TRAFFIC:
        cause = "must end within a week of the first day"
    elif vehicle.slowness != 1:
        cause = "cannot have a speed_factor; choose its profile"
    else:
        return vehicle.shift[0] - request.origin, vehicle.shift[1] - request.origin
    raise InputError(f"with options.traffic, {vehicle.name} {cause}")


def _whole(travel: Travel) -> tuple[Floats, Floats]:
    """Seconds and metres. An arc whose way changes over the day has its first length."""
    times, lengths = travel.times, travel.distances
    assert isinstance(times, np.ndarray) and isinstance(lengths, StepMatrix)
    known = np.diff(lengths.offsets) > 0
    km = np.zeros(times.size)
    km[known] = lengths.steps[lengths.offsets[:-1][known], 1]
    return np.round(times), np.round(1000 * km).reshape(times.shape)
