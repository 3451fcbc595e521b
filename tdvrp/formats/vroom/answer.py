"""A plan in the layout of VROOM's output, with VROOM's times and in whole numbers."""

import json
from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import floor
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import polyline

from tdvrp.files import write_text
from tdvrp.formats.vroom.request import Carrier, Order, Place, Request, Rest, Task
from tdvrp.formats.vroom.schedule import Timed, latest_start, timed
from tdvrp.model.plan import Plan, Tour

Json = dict[str, Any]

_TIMES = ("setup", "service", "waiting_time")
_TOTALS = ("cost", *_TIMES, "duration", "priority")


def write_answer(request: Request, plan: Plan, path: str | PathLike[str]) -> None:
    """Write a valid plan of the request's problem."""
    write_text(Path(path), json.dumps(answer(request, plan), ensure_ascii=False) + "\n")


def answer(request: Request, plan: Plan) -> Json:
    """The same as a JSON object."""
    orders = {order.name: order for order in request.orders}
    tours = {tour.name or tour.vehicle: tour for tour in plan.tours}
    routes = [
        _route(request, vehicle, tours[vehicle.name], orders)
        for vehicle in request.vehicles
        if vehicle.name in tours
    ]
    unassigned = [
        _described(request, task) for entry in plan.unserved for task in orders[entry.item].tasks
    ]
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    summary |= {key: sum(route[key] for route in routes) for key in _TOTALS}
    if routes and all("distance" in route for route in routes):
        summary["distance"] = sum(route["distance"] for route in routes)
    for key in ("amount", "delivery", "pickup") if request.vehicles[0].capacity else ():
        summary[key] = _total(request, [route[key] for route in routes])
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _route(request: Request, vehicle: Carrier, tour: Tour, orders: Mapping[str, Order]) -> Json:
    """The breaks that the tour ends too early to need come after its last task."""
    rests = iter(vehicle.breaks)
    served = [orders.get(stop.item or "") for stop in tour.stops[1:-1]]
    steps: list[Task | Rest] = [
        order.tasks[-1 if stop.action == "delivery" else 0] if order else next(rests)
        for stop, order in zip(tour.stops[1:-1], served, strict=True)
    ]
    steps += rests
    entries = _steps(request, vehicle, steps)
    route: Json = {"vehicle": vehicle.id, "cost": _whole(tour.cost)}
    route |= {"description": vehicle.description} if vehicle.description else {}
    route |= {key: sum(entry[key] for entry in entries) for key in _TIMES}
    route |= {key: entries[-1][key] for key in ("duration", "distance") if key in entries[-1]}
    route["priority"] = sum(order.priority for order in served if order)
    if vehicle.capacity:
        route |= _loads(request, list(zip(steps, served, strict=False)), entries)
    if line := [point for stop in tour.stops for point in stop.path]:
        route["geometry"] = polyline.encode(line)
    return route | {"steps": entries, "violations": []}


def _steps(request: Request, vehicle: Carrier, steps: Sequence[Task | Rest]) -> list[Json]:
    """With the start and the end, which VROOM puts at the first and last task if they are open."""
    durations, distances, _ = request.matrices[vehicle.profile]
    start = latest_start(request, vehicle, steps)
    route = [Timed(None, (None, None), 0, 0, start), *timed(request, vehicle, steps, start)]
    places = [step.place for step in steps if isinstance(step, Task)]
    heads = [
        {"type": "start", **_located(request, vehicle.start or places[0])},
        *(_described(request, step) for step in steps),
        {"type": "end", **_located(request, vehicle.end or places[-1])},
    ]
    driving = accumulate(step.part_of(durations) * vehicle.slowness for step in route)
    metres = accumulate(step.part_of(distances) for step in route)
    for entry, step, duration, distance in zip(heads, route, driving, metres, strict=True):
        entry |= {"job": entry["id"]} if isinstance(step.what, Task) else {}
        entry |= dict(zip(_TIMES, (step.setup, step.service, _whole(step.waiting)), strict=True))
        entry |= {"arrival": _whole(step.arrival), "duration": _whole(duration), "violations": []}
        entry |= {} if distances is None else {"distance": _whole(distance)}
    return heads


def _loads(
    request: Request, steps: Sequence[tuple[Task | Rest, Order | None]], entries: Sequence[Json]
) -> Json:
    """Add the `load` to each entry, and return the route's totals."""
    nothing = _total(request, [])
    picked, delivered, stock = [], [], []
    for step, order in steps:
        amount = order.amount if order else nothing
        collects = order and order.collects and step is order.tasks[0]
        picked.append(amount if collects else (order and order.returns) or nothing)
        delivered.append(nothing if collects else amount)
        stock.append(amount if order and not order.collects else nothing)
    loads = np.cumsum([_total(request, stock), *np.subtract(picked, delivered)], axis=0).tolist()
    for position, entry in enumerate(entries):
        entry["load"] = loads[min(position, len(steps))]
    delivery = _total(request, delivered)
    return {"amount": delivery, "delivery": delivery, "pickup": _total(request, picked)}


def _described(request: Request, step: Task | Rest) -> Json:
    entry: Json = {"type": "break", "id": step.id}
    if isinstance(step, Task):
        entry |= {"type": step.type, **_located(request, step.place)}
    return entry | ({"description": step.description} if step.description else {})


def _located(request: Request, place: Place) -> Json:
    entry: Json = {"location": list(place.point)} if place.point else {}
    return entry | ({"location_index": place.row} if request.indexed else {})


def _total(request: Request, amounts: Sequence[Sequence[int]]) -> list[int]:
    return [sum(amount[k] for amount in amounts) for k in range(len(request.vehicles[0].capacity))]


def _whole(value: float) -> int:
    return floor(value + 0.5 + 1e-6)
