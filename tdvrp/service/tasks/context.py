"""What a child process keeps from one task to the next."""

import threading
import zlib
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import tdvrp
from tdvrp.errors import InputError
from tdvrp.files import cache_folder
from tdvrp.formats.plans.plan_json import parse_plan, plan_text
from tdvrp.formats.problem_file.parsing.document import content_of
from tdvrp.formats.vroom.reader import is_request
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.service.messages import Json, Planned, ResultFiles
from tdvrp.service.settings import Settings
from tdvrp.service.store import Store

Value = TypeVar("Value")

_KEPT = 4
"""Of each kind of loaded thing."""


class Context:
    """`tell` sends the server a note, and the server sets `stop` to end a search."""

    def __init__(
        self, settings: Settings, tell: Callable[[str, Any], None], stop: threading.Event
    ) -> None:
        self.settings, self.tell, self.stop = settings, tell, stop
        self.solver, self.store = tdvrp.Solver(workers=1), Store(settings.database)
        self._loaded: dict[str, OrderedDict[Hashable, Any]] = {}

    def read(self, content: Mapping[str, Any]) -> Problem:
        """Return the problem, on the server's map if it needs one. It can name no file."""
        return self.solver.read(content, map=self.settings.map)

    def kept(self, kind: str, key: Hashable, load: Callable[[], Value]) -> Value:
        """Return what `load` returns, which is kept among the last few of its kind."""
        loaded = self._loaded.setdefault(kind, OrderedDict())
        loaded[key] = value = loaded.pop(key) if key in loaded else load()
        if len(loaded) > _KEPT:
            loaded.popitem(last=False)
        return value

    def taken_last(self, kind: str) -> Any:
        """Return what `kept` returned last of this kind, and keep it no longer."""
        return self._loaded[kind].popitem()[1]

    def unpacked(self, packed: bytes) -> Plan:
        """Return a stored plan."""
        return self.kept("plan", packed, lambda: parse_plan(zlib.decompress(packed).decode()))

    def public(self, message: str) -> str:
        """Return a message without the paths of the server's map and cache."""
        message = message.replace(str(cache_folder()), "the cache")
        path = self.settings.map
        return message.replace(str(path), "the map") if path else message

    def planned(self, problem: Problem, plan: Plan, warnings: Sequence[str] = ()) -> Planned:
        """Return a plan in the form in which the server stores it."""
        summary: Json = {
            "cost": float(plan.cost),
            "tours": len(plan.tours),
            "unserved": [{"item": each.item, "reason": each.reason} for each in plan.unserved],
            "forced": list(plan.forced),
            "warnings": [self.public(warning) for warning in dict.fromkeys(warnings)],
        }
        packed = zlib.compress(plan_text(problem, plan).encode(), level=1)
        self.kept("plan", packed, lambda: plan)
        return Planned(packed, summary, list(tours_by_driver(problem, plan)))


def problem_content(data: bytes) -> Mapping[str, Any]:
    """Return the content of a problem file in YAML or JSON."""
    content = content_of(data, "problem")
    if not isinstance(content, dict):
        raise InputError("expected a problem file, with 'vehicles' and 'items'")
    if is_request(content):
        raise InputError("this is VROOM's JSON, which is posted to /")
    return content


def tours_by_driver(problem: Problem, plan: Plan) -> dict[str, int]:
    """Return each tour's number. A vehicle of a type that names none goes by that number too."""
    alone = {vehicle.id for vehicle in problem.vehicles if vehicle.count == 1}
    return {
        tour.name or (tour.vehicle if tour.vehicle in alone else f"{tour.vehicle} {number}"): number
        for number, tour in enumerate(plan.tours, start=1)
    }


def rendered(problem: Problem, plan: Plan) -> ResultFiles:
    """Return the files that `tdvrp solve` writes for a plan."""
    with TemporaryDirectory() as name:
        tdvrp.write_results(problem, plan, folder := Path(name))
        paths = (path for path in folder.rglob("*") if path.is_file())
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    return ResultFiles(files, tours_by_driver(problem, plan))


def warm_up(context: Context) -> None:
    """Load the kernels by solving a small problem, and prepare the map for cars and vans."""
    import tdvrp.service.tasks.days
    import tdvrp.service.tasks.vroom  # noqa: F401

    seconds = {"depot": {"shop": 60}, "shop": {"depot": 60}}
    van = {"id": "van", "start": "depot", "break": {"duration": "1min", "window": "00:00-00:10"}}
    items = [{"id": "order", "delivery": "shop"}]
    problem = context.solver.read(
        {"travel": {"seconds": seconds}, "vehicles": [van], "items": items}
    )
    context.solver.solve(problem, iterations=100)
    if context.settings.map is not None:
        _prepare_map(context, context.settings.map)


def _prepare_map(context: Context, path: Path) -> None:
    """Of a large map, each request prepares the area that it needs."""
    from tdvrp.roads.prepared import WHOLE_UP_TO_BYTES, Prepared
    from tdvrp.roads.source import MapSource

    if path.stat().st_size > WHOLE_UP_TO_BYTES:
        return
    places = Prepared(MapSource(path), "van").network.shapes.places
    lat, lon = places[len(places) // 2].tolist()
    here = {"lat": lat, "lon": lon}
    context.read({"vehicles": [{"id": "van", "start": here}], "items": [{"id": "order", **here}]})
    places = Prepared(MapSource(path, traffic="none"), "car").network.shapes.places
    point = places[len(places) // 2].tolist()[::-1]
    context.read({"vehicles": [{"id": 1, "start": point}], "jobs": [{"id": 1, "location": point}]})
