"""VROOM's JSON as a problem, with warnings of all that is not taken exactly as VROOM takes it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.maps import OnMap, on_map
from tdvrp.formats.vroom.parsing import parse_request
from tdvrp.formats.vroom.request import Request
from tdvrp.formats.vroom.setups import Setups
from tdvrp.formats.vroom.translation import Translation
from tdvrp.model.problem import Problem
from tdvrp.model.wording import listing
from tdvrp.warning import warn


def is_request(data: Mapping[str, Any]) -> bool:
    """Whether a JSON object is meant for VROOM."""
    return "items" not in data and ("jobs" in data or "shipments" in data)


def read_vroom(
    path: Path, data: Mapping[str, Any], map_file: Path | None, progress: Callable[[str], None]
) -> Problem:
    """A request has either its own matrices, or coordinates and a `map_file`."""
    top = Fields(data)
    request = parse_request(top)
    if request.matrices and map_file:
        raise InputError(f"map={map_file} is for coordinates alone, but the file has matrices")
    if not request.matrices and not map_file:
        raise InputError("there are no matrices. For its coordinates, give map=FILE.osm.pbf")
    mapped = on_map(request, map_file, progress) if map_file else OnMap(request, None, {})
    translation = Translation(mapped.request)
    for doubt in [*_doubts(top, translation.setups), *_stricter_breaks(request)]:
        warn(f"{path}: {doubt}")
    unreachable = {
        order.name: mapped.far_rows[task.place.row]
        for order in request.orders
        for task in order.tasks
        if task.place.row in mapped.far_rows
    }
    problem = translation.problem()
    return replace(problem, name=path.stem, roads=mapped.roads, unreachable=unreachable)


def _doubts(top: Fields, setups: Setups) -> Iterator[str]:
    unread = {key: path for key, path in reversed(list(top.unread())) if path != "options"}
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


def _stricter_breaks(request: Request) -> Iterator[str]:
    names = defaultdict(list)
    for vehicle in request.vehicles:
        for rest in vehicle.breaks:
            for clause in rest.stricter:
                names[clause].append(f"break {rest.id} of {vehicle.name}")
    for clause, (first, *others) in names.items():
        more = f" (and {len(others):,} more like it)" if others else ""
        yield f"{first}{more} {clause}. Plans are valid for VROOM, but it allows more"
