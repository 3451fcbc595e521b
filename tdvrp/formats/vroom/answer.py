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
from tdvrp.formats.vroom.request import (
    Carrier,
    Rest,
    VroomOrder,
    VroomPlace,
    VroomRequest,
    VroomTask,
)
from tdvrp.formats.vroom.schedule import Timed, scheduled
from tdvrp.model.plan import Plan, Tour

Json = dict[str, Any]

_TIMES = ("setup", "service", "waiting_time")
_TOTALS = ("cost", *_TIMES, "duration", "priority")


def write_answer(request: VroomRequest, plan: Plan, path: str | PathLike[str]) -> None:
    """Write a valid plan of the request's problem."""
    write_text(Path(path), json.dumps(answer(request, plan), ensure_ascii=False) + "\n")


def answer(request: VroomRequest, plan: Plan) -> Json:
    """Return a valid plan of the request's problem as a JSON object."""
    orders = {order.name: order for order in request.orders}
    tours = {tour.name or tour.vehicle: tour for tour in plan.tours}
    routes = []
    for vehicle in request.vehicles:
        if tour := tours.get(vehicle.name):
            route = route_entry(request, vehicle, _timed(request, vehicle, tour, orders))
            routes.append(route | geometry(tour))
    return with_summary(request, routes)


def geometry(tour: Tour) -> Json:
    """Return a route's `geometry`, if the tour has paths."""
    line = [point for stop in tour.stops for point in stop.path]
    return {"geometry": polyline.encode(line)} if line else {}


def with_summary(request: VroomRequest, routes: Sequence[Json]) -> Json:
    """Return the answer that has these routes."""
    served = {(step["type"], step.get("id")) for route in routes for step in route["steps"]}
    unassigned = [
        _described(request, task) for task in request.tasks if (task.type, task.id) not in served
    ]
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    summary |= {key: sum(route[key] for route in routes) for key in _TOTALS}
    if routes and all("distance" in route for route in routes):
        summary["distance"] = sum(route["distance"] for route in routes)
    for key in ("amount", "delivery", "pickup") if request.vehicles[0].capacity else ():
        summary[key] = _total(request, [route[key] for route in routes])
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def route_entry(request: VroomRequest, vehicle: Carrier, route: Sequence[Timed]) -> Json:
    """Return an entry of `routes`, for steps that run from the start to the end."""
    entries = _steps(request, vehicle, route)
    served = [request.order_of(step.what) for step in route]
    entry: Json = {"vehicle": vehicle.id, "cost": _cost(request, vehicle, route)}
    entry |= {"description": vehicle.description} if vehicle.description else {}
    entry |= {key: sum(each[key] for each in entries) for key in _TIMES}
    entry |= {key: entries[-1][key] for key in ("duration", "distance") if key in entries[-1]}
    entry["priority"] = sum(order.priority for order in served if order)
    if vehicle.capacity:
        entry |= _loads(request, route, entries)
    return entry | {"steps": entries, "violations": []}


def _timed(
    request: VroomRequest, vehicle: Carrier, tour: Tour, orders: Mapping[str, VroomOrder]
) -> list[Timed]:
    """The breaks that the tour ends too early to need come after its last task.

    Under traffic a leg's time depends on where a break falls, so each stays where the tour has it.
    """
    rests, steps, shares = iter(vehicle.breaks), list[VroomTask | Rest](), dict[int, float]()
    for position, (before, stop) in enumerate(zip(tour.stops, tour.stops[1:-1], strict=False)):
        if order := orders.get(stop.item or ""):
            steps.append(order.tasks[-1 if stop.action == "delivery" else 0])
            continue
        steps.append(next(rests))
        has_driven = stop.arrival > before.departure
        shares[position] = stop.into or (1.0 if has_driven else shares.get(position - 1, 0.0))
    shares |= dict.fromkeys(range(len(steps), len(steps) + len(vehicle.breaks)), 1.0)
    steps += rests
    if request.matrices[vehicle.profile].traffic is None:
        return scheduled(request, vehicle, steps, vehicle.shift[0] if vehicle.shift else 0)
    return scheduled(request, vehicle, steps, request.origin + tour.stops[0].start, shares)


def _cost(request: VroomRequest, vehicle: Carrier, route: Sequence[Timed]) -> int:
    """VROOM rounds a route's driving time before it prices it, and pays for breaks as for tasks."""
    (_, distances, prices, _), costs = request.matrices[vehicle.profile], vehicle.costs
    if prices is None:
        driving = costs.per_hour * whole(sum(step.driving for step in route)) / 3600
        driving += costs.per_km * sum(step.part_of(distances) for step in route) / 1000
    else:
        driving = sum(step.part_of(prices) for step in route)
    tasks = costs.per_task_hour * sum(step.setup + step.service for step in route) / 3600
    return costs.fixed + whole(driving) + whole(tasks)


def _steps(request: VroomRequest, vehicle: Carrier, route: Sequence[Timed]) -> list[Json]:
    """VROOM puts an open start or end at the first or the last task."""
    distances = request.matrices[vehicle.profile].distances
    places = [step.what.place for step in route if isinstance(step.what, VroomTask)]
    places = places or [place for place in (vehicle.start, vehicle.end) if place]
    heads = [
        {"type": "start", **_located(request, vehicle.start or places[0])},
        *(_described(request, step.what) for step in route if step.what),
        {"type": "end", **_located(request, vehicle.end or places[-1])},
    ]
    driving = accumulate(step.driving for step in route)
    metres = accumulate(step.part_of(distances) for step in route)
    for entry, step, duration, distance in zip(heads, route, driving, metres, strict=True):
        entry |= {"job": entry["id"]} if isinstance(step.what, VroomTask) else {}
        waiting = whole(step.start) - whole(step.arrival)
        entry |= dict(zip(_TIMES, (step.setup, step.service, waiting), strict=True))
        entry |= {"arrival": whole(step.arrival), "duration": whole(duration), "violations": []}
        entry |= {} if distances is None else {"distance": whole(distance)}
    return heads


def _loads(request: VroomRequest, route: Sequence[Timed], entries: Sequence[Json]) -> Json:
    """Add the `load` to each entry, and return the route's totals."""
    nothing = _total(request, [])
    picked, delivered, stock = [], [], []
    for step in route:
        order = request.order_of(step.what)
        amount = order.amount if order else nothing
        collects = order and order.collects and step.what is order.tasks[0]
        picked.append(amount if collects else (order and order.returns) or nothing)
        delivered.append(nothing if collects else amount)
        stock.append(amount if order and not order.collects else nothing)
    loads = _total(request, stock) + np.cumsum(np.subtract(picked, delivered), axis=0)
    for entry, load in zip(entries, loads.tolist(), strict=True):
        entry["load"] = load
    delivery = _total(request, delivered)
    return {"amount": delivery, "delivery": delivery, "pickup": _total(request, picked)}


def _described(request: VroomRequest, step: VroomTask | Rest) -> Json:
    entry: Json = {"type": "break", "id": step.id}
    if isinstance(step, VroomTask):
        entry |= {"type": step.type, **_located(request, step.place)}
    return entry | ({"description": step.description} if step.description else {})


def _located(request: VroomRequest, place: VroomPlace) -> Json:
    entry: Json = {"location": list(place.point)} if place.point else {}
    return entry | ({"location_index": place.row} if request.indexed else {})


def _total(request: VroomRequest, amounts: Sequence[Sequence[int]]) -> list[int]:
    return [sum(amount[k] for amount in amounts) for k in range(len(request.vehicles[0].capacity))]


def whole(value: float) -> int:
    """Round as VROOM does, with halves up."""
    return floor(value + 0.5 + 1e-6)
