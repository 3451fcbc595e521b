"""VROOM's JSON as a problem, with warnings of all that is not taken exactly as VROOM takes it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.maps import OnMap, lacking, on_map
from tdvrp.formats.vroom.parsing import parse_request
from tdvrp.formats.vroom.request import VroomRequest
from tdvrp.formats.vroom.setups import Setups
from tdvrp.formats.vroom.translation import Translation
from tdvrp.model.problem import Problem
from tdvrp.model.wording import listing
from tdvrp.roads.source import MapSource
from tdvrp.warning import warn

_OF_THE_SERVER = ("options.c", "options.l", "options.t", "options.x")


def is_request(data: Mapping[str, Any]) -> bool:
    """Whether a JSON object is meant for VROOM."""
    return "items" not in data and ("jobs" in data or "shipments" in data)


def read_vroom(
    path: Path, data: Mapping[str, Any], map_file: Path | None, progress: Callable[[str], None]
) -> Problem:
    """`map_file` gives the matrices that the request lacks, and paths unless `options.g` is off."""
    top = Fields(data)
    request, options = parse_request(top), top.part("options")
    has_traffic = options.flag("traffic")
    if has_traffic and "timezone" not in options:
        options.refuse("traffic", "needs options.timezone, such as Europe/Berlin")
    source = None if map_file is None else MapSource(map_file, traffic="none", arcs="all")
    if source and has_traffic:
        source = replace(source, traffic="typical", timezone=request.timezone)
    has_points = all(place.point for place in request.places)
    draws = options.flag("g", has_points) and source is not None
    if draws and not has_points:
        options.refuse("g", "needs the coordinates of every place")
    mapped = _completed(request, source if has_points else None, progress)
    if has_traffic and not any(each.traffic for each in mapped.request.matrices.values()):
        options.refuse("traffic", "is for travel times from a map, but the request has its own")
    translation = Translation(mapped.request)
    for doubt in _doubts(top, translation.setups):
        warn(f"{path}: {doubt}")
    unreachable = {
        order.name: mapped.far_rows[task.place.row]
        for order in request.orders
        for task in order.tasks
        if task.place.row in mapped.far_rows
    }
    problem = translation.problem()
    return replace(
        problem, name=path.stem, roads=mapped.roads if draws else None, unreachable=unreachable
    )


def _completed(
    request: VroomRequest, source: MapSource | None, progress: Callable[[str], None]
) -> OnMap:
    if not (wants := lacking(request)):
        return OnMap(request, source, {})
    if source is not None:
        return on_map(request, wants, source, progress)
    if request.indexed:
        raise InputError(next(iter(wants.values())))
    raise InputError("there are no matrices. For its coordinates, give map=FILE.osm.pbf")


def _doubts(top: Fields, setups: Setups) -> Iterator[str]:
    unread = {key: path for key, path in reversed(list(top.unread())) if path not in _OF_THE_SERVER}
    if path := unread.pop("steps", None):
        yield f"{path} is used only if this file is also given as initial=, or as the plan to check"
    if unread:
        yield f"these keys are not VROOM's, and are passed over: {listing(sorted(unread.values()))}"
    if setups.stricter:
        tasks = listing(f"{task.type} {task.id}" for task in setups.stricter)
        yield (
            f"the setup of {tasks} at a shared place is timed a little more strictly than in "
            "VROOM. Plans are valid for VROOM, but may not use all the time that it would"
        )
