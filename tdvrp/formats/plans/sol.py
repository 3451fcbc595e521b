"""CVRPLIB's `.sol` files: a line `Route #1: 3 1 2` for each tour, in which a stop is its location.

Where the vehicles differ, line k belongs to vehicle k, and may be empty.
"""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.formats.benchmarks import input as read
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem, Step, Vehicle

_ROUTE = re.compile(r"Route ?#? ?(\d{1,9}) ?:(.*)", re.IGNORECASE)
_COST = re.compile(r"^Cost:?[ \t]+(\d+(?:\.\d+)?)\s*$", re.IGNORECASE | re.MULTILINE)
_DAMAGED = re.compile(r"Route\b|[\d ]+$", re.IGNORECASE)


def write_sol(problem: Problem, plan: Plan, path: str | PathLike[str]) -> None:
    """Write the plan of a benchmark instance."""
    numbers = {location.id: str(index) for index, location in enumerate(problem.locations)}
    routes: list[str] = []
    for vehicle in problem.vehicles:
        tours = [tour for tour in plan.tours if tour.vehicle == vehicle.id]
        routes += [
            "".join(f" {numbers[stop.location or '']}" for stop in tour.stops[1:-1])
            for tour in tours
        ]
        if len(problem.vehicles) > 1:
            routes += [""] * ((vehicle.count or 0) - len(tours))
    lines = [f"Route #{number}:{route}\n" for number, route in enumerate(routes, start=1)]
    write_text(Path(path), "".join(lines) + f"Cost {plan.cost:.15g}\n")


def read_sol(problem: Problem, path: str | PathLike[str]) -> list[Route]:
    """The routes in any solver's file. Its other lines, the cost among them, are passed over."""
    with read.naming(path):
        if problem.benchmark is None:
            raise InputError("a .sol file fits a benchmark instance only. Give a solution.json")
        lines = _route_lines(read.read_text(Path(path)))
        steps = _steps_by_location(problem)
        routes = []
        for position, (line, label, words) in enumerate(lines):
            if words:
                with read.naming(f"line {line}"):
                    vehicle = _vehicle(problem.vehicles, position, label - min(lines[0][1], 1))
                    stops = _numbers(words)
                    routes.append(Route(vehicle, _steps(problem.vehicles[vehicle], stops, steps)))
        return [route for route in routes if route.steps]


def stated_cost(path: str | PathLike[str]) -> float | None:
    """The number on the file's `Cost` line, if it has one."""
    with read.naming(path):
        found = not read.is_workbook(Path(path)) and _COST.search(read.read_text(Path(path)))
    return float(found[1]) if found else None


def _route_lines(text: str) -> list[tuple[int, int, list[str]]]:
    """Each route's line number, its own number and its words."""
    found = []
    for line, words in read.rows_of(text):
        content = " ".join(words)
        if route := _ROUTE.match(content):
            found.append((line, int(route[1]), route[2].replace(",", " ").split()))
        elif _DAMAGED.match(content):
            raise InputError(f"line {line}: expected a line such as Route #1: 3 1 2")
    if not found and not text.lstrip().startswith("Cost"):
        raise InputError("there is no line such as Route #1: 3 1 2")
    return found


def _numbers(words: Sequence[str]) -> list[int]:
    for word in words:
        if not re.fullmatch("[0-9]{1,9}", word):
            raise InputError(f"{word[:40]!r} is not a location's number")
    return [int(word) for word in words]


def _steps_by_location(problem: Problem) -> dict[int, Step]:
    steps = {}
    for index, item in enumerate(problem.items):
        if item.pickup is not None:
            steps[item.pickup] = Step("pickup", index)
        if item.delivery is not None:
            steps[item.delivery] = Step("delivery", index)
    return steps


def _vehicle(vehicles: Sequence[Vehicle], position: int, labelled: int) -> int:
    if len(vehicles) == 1:
        return 0
    if labelled != position:
        raise InputError("the vehicles differ, so each needs its line, in order, even if empty")
    passed = 0
    for index, vehicle in enumerate(vehicles):
        passed += vehicle.count or 0
        if position < passed:
            return index
    raise InputError(f"this is the route of vehicle {position + 1}, but there are only {passed}")


def _steps(vehicle: Vehicle, stops: list[int], steps: Mapping[int, Step]) -> list[Step]:
    if stops[0] == vehicle.start:
        stops = stops[1:]
    if stops and stops[-1] == vehicle.final:
        stops = stops[:-1]
    reload = vehicle.reload.at if vehicle.reload else None
    for stop in stops:
        if stop not in steps and stop != reload:
            raise InputError(f"{stop} is neither a customer nor a depot where this vehicle reloads")
    return [steps.get(stop, Step("reload")) for stop in stops]
