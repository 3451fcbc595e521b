"""A plan as plain lists of stops, as other solvers return it and as people type it.

A stop is an item's id, of which the first mention is its pickup if it has one, or `"reload"`. Or it
is a location's number, as in a `.sol` file. Times are found afresh, and breaks are placed.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.plans.linked import evaluate_linked
from tdvrp.formats.plans.stops_table.routes import RouteReader
from tdvrp.formats.plans.stops_table.rows import Row
from tdvrp.hints import suggestion
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.warning import warn

Stops = Sequence[str | int]
Routes = Sequence[Stops] | Mapping[str, Stops | Sequence[Stops]]
"""A route for each vehicle in turn; or by a vehicle's name or type, its route or their routes."""

_BLANK = Row(*[""] * len(Row._fields))


def plan_of(problem: Problem, routes: Routes, earlier: bool = False) -> Plan:
    """Return the checked plan of these routes. An `earlier` one may name items that are gone."""
    if problem.status is not None and problem.status.plan is not None:
        raise InputError("plain routes have no past, so a day under way needs its whole plan")
    reader, visits = RouteReader(problem, earlier), _visits_by_location(problem)
    found = []
    for label, index, name, stops in _assigned(problem, routes, reader.vehicles):
        rows = list(_rows(reader, visits, problem.vehicles[index], label, stops))
        found += [reader.route_for(index, name, rows)] if rows else []
    if reader.gone:
        warn(f"the problem has no {', '.join(list(reader.gone)[:5])}, so those stops are left out")
    return evaluate_linked(problem, [route for route in found if route.steps])


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range | np.ndarray)


def _assigned(
    problem: Problem, routes: Any, vehicles: Mapping[str, int]
) -> Iterator[tuple[str, int, str | None, Any]]:
    """Yield each route's label, its vehicle's index and name, and its stops."""
    if isinstance(routes, Mapping):
        for name, own in routes.items():
            if name not in vehicles:
                hint = suggestion(str(name), vehicles)
                raise InputError(f"routes: the problem has no vehicle {name!r:.60}{hint}")
            single = name if name in problem.vehicles[vehicles[name]].ids else None
            for stops in own if _is_list(own) and all(map(_is_list, own)) else [own]:
                yield f"the route of {name}", vehicles[name], single, stops
        return
    if not _is_list(routes):
        raise InputError(f"expected a plan or a list of routes, not {routes!r:.60}")
    turns = _vehicles_in_turn(problem, len(routes))
    for number, (index, stops) in enumerate(zip(turns, routes, strict=True), 1):
        yield f"route {number}", index, None, stops


def _vehicles_in_turn(problem: Problem, count: int) -> list[int]:
    """Return the vehicle of each route. Where they differ, none may be passed over in silence."""
    if len(problem.vehicles) == 1 or not count:
        return [0] * count
    counts = [vehicle.count for vehicle in problem.vehicles]
    if None in counts or sum(filter(None, counts)) != count:
        raise InputError(
            "the vehicles differ, so give {vehicle: routes}, or a route for each single vehicle in "
            "turn, even if it is empty"
        )
    return [index for index, each in enumerate(counts) for _ in range(each or 0)]


def _visits_by_location(problem: Problem) -> dict[int, list[tuple[str, str]]]:
    visits = defaultdict(list)
    for item in problem.items:
        for action in ("pickup", "delivery"):
            if (place := getattr(item, action)) is not None:
                visits[place].append((action, item.id))
    return dict(visits)


def _rows(
    reader: RouteReader,
    visits: Mapping[int, list[tuple[str, str]]],
    vehicle: Vehicle,
    label: str,
    stops: Any,
) -> Iterator[Row]:
    """Yield the stops as the rows of a table. A route may begin and end with its depot's number."""
    if not _is_list(stops):
        raise InputError(f"{label}: expected a list of stops, not {stops!r:.60}")
    ends = {(1, vehicle.start), (len(stops), vehicle.final)}
    for position, stop in enumerate(stops, 1):
        place, action, item = f"{label}, stop {position}", "", stop
        if not isinstance(stop, str | Integral) or isinstance(stop, bool):
            raise InputError(
                f"{place}: expected an item's id or a location's number, not {stop!r:.60}"
            )
        if isinstance(stop, str):
            if stop == "reload" and stop not in reader.items:
                action, item = "reload", ""
        elif stop not in visits and (position, stop) in ends:
            continue
        elif stop not in visits and vehicle.reload and stop == vehicle.reload.at:
            action, item = "reload", ""
        else:
            action, item = _only_visit(reader, visits.get(int(stop), []), int(stop), place)
        yield _BLANK._replace(place=place, tour=label, action=action, item=item)


def _only_visit(
    reader: RouteReader, there: Sequence[tuple[str, str]], number: int, place: str
) -> tuple[str, str]:
    advice = "name the items by their ids, as text"
    if len(there) != 1:
        raise InputError(f"{place}: location {number} has {len(there)} stops; {advice}")
    if not reader.problem.benchmark and str(number) in reader.items and there[0][1] != str(number):
        raise InputError(
            f"{place}: {number} is both a location's number and an item's id; {advice}"
        )
    return there[0]
