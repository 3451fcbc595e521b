"""Matrices from a map, for a request that has coordinates alone.

VROOM would ask a routing server. As there, the result is whole seconds and metres without traffic.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tdvrp.formats.vroom.request import Matrices, Request
from tdvrp.model.assumptions import with_constant_times
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.travel.matrices import StepMatrix, Travel

_KINDS = {
    **dict.fromkeys(["auto", "driving", "driving-car"], "car"),
    **dict.fromkeys(["hgv", "driving-hgv"], "truck"),
    **dict.fromkeys(["bike", "cycling-regular"], "bicycle"),
}


class OnMap(NamedTuple):
    """The request with its matrices, the problem's `roads`, and why some rows are out of reach."""

    request: Request
    roads: object | None
    far_rows: dict[int, str]


def kind_of(profile: str) -> str:
    """The kind of vehicle that a profile of OSRM, Openrouteservice or Valhalla stands for."""
    return _KINDS.get(profile, profile)


def on_map(request: Request, map_file: Path, progress: Callable[[str], None]) -> OnMap:
    """Find the matrices of every profile that a vehicle has."""
    from tdvrp.roads.prepare import attach_roads
    from tdvrp.roads.source import MapSource

    points = {place.row: place.point for place in request.places if place.point}
    locations = [Location(str(list(point)), *point[::-1]) for _, point in sorted(points.items())]
    vehicles = [
        Vehicle(str(each.id), ends[0], ends[-1], shift=(0.0, 1.0), kind=kind_of(each.profile))
        for each in request.vehicles
        for ends in [[place.row for place in (each.start, each.end) if place]]
    ]
    items = [Item(str(row), delivery=row) for row in {task.place.row for task in request.tasks}]
    outline = Problem(Travel(), vehicles, items, locations)
    source = MapSource(map_file, traffic="none")
    driven = with_constant_times(attach_roads(outline, source, progress), worst_share=0.0)
    travels = {
        each.profile: driven.travel_of(vehicle)
        for each, vehicle in zip(request.vehicles, driven.vehicles, strict=True)
    }
    matrices = {profile: _whole(travel) for profile, travel in travels.items()}
    far_rows = {int(row): reason for row, reason in driven.unreachable.items()}
    return OnMap(replace(request, matrices=matrices), source, far_rows)


def _whole(travel: Travel) -> Matrices:
    """Without traffic, an arc with a road has one length all day."""
    times, lengths = travel.times, travel.distances
    assert isinstance(times, np.ndarray) and isinstance(lengths, StepMatrix)
    known = np.diff(lengths.offsets) > 0
    km = np.zeros(times.size)
    km[known] = lengths.steps[lengths.offsets[:-1][known], 1]
    return Matrices(np.round(times), np.round(1000 * km).reshape(times.shape))
