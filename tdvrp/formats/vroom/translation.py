"""A request as a problem, whose plans are valid for VROOM and cost what they cost there."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from math import ceil, inf
from typing import Any

import numpy as np

from tdvrp.formats.vroom.maps import kind_of
from tdvrp.formats.vroom.network import OPEN_START, Network
from tdvrp.formats.vroom.penalties import penalties
from tdvrp.formats.vroom.request import Carrier, Order, Request, Task
from tdvrp.formats.vroom.setups import Setups
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Vehicle, Window

_DAY = 86_400
_TIMESTAMPS = (1e8, 1e10)  # times in this range are taken to count from 1970
_INSTANT = 1e-3  # shorter than anything in VROOM, which counts hundredths of a second


class Translation:
    """The problem's times are the request's, less `origin`."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.setups = Setups(request)
        self.network = Network(request, self.setups)
        self.fleets = request.fleets()
        self.travels = {name: self.network.travel(each[0]) for name, each in self.fleets.items()}
        self.any_time = self._any_time()
        first = min((vehicle.shift or self.any_time)[0] for vehicle in request.vehicles)
        self.origin = first // _DAY * _DAY if _TIMESTAMPS[0] < first < _TIMESTAMPS[1] else 0

    def problem(self) -> Problem:
        """Vehicles that are equal become one type."""
        orders = zip(
            self.request.orders, penalties(self.request, self.travels.values()), strict=True
        )
        return Problem(
            next(iter(self.travels.values())),
            [self._vehicle(name, fleet) for name, fleet in self.fleets.items()],
            [self._item(order, penalty) for order, penalty in orders],
            self.network.locations(),
            date=datetime(1970, 1, 1) + timedelta(seconds=self.origin) if self.origin else None,
            request=self.request,
        )

    def _any_time(self) -> Window:
        """A shift that is long enough for one vehicle to do everything, around all windows."""
        tasks, vehicles = self.request.tasks, self.request.vehicles
        rests = [rest for vehicle in vehicles for rest in vehicle.breaks]
        legs = [np.asarray(each.times) for each in self.travels.values() if each.times is not None]
        work = (len(tasks) + 1) * max(leg.max(initial=0, where=leg < inf) for leg in legs)
        work += sum(task.setup.longest + task.service.longest for task in tasks)
        work += sum(rest.service + self.setups.longest_parking for rest in rests)
        windows = [*(w for task in tasks for w in task.windows), *(rest.window for rest in rests)]
        opens = [window[0] for window in windows] or [0]
        return max(min(opens) - ceil(work), 0), max(opens) + ceil(work) + 1

    def _window(self, window: Window) -> Window:
        return float(window[0] - self.origin), float(window[1] - self.origin)

    def _vehicle(self, name: str, fleet: Sequence[Carrier]) -> Vehicle:
        """With breaks it starts with its shift, so that it cannot avoid one by starting late."""
        first, alone = fleet[0], len(fleet) == 1
        shift = self._window(first.shift or self.any_time)
        breaks = [
            Break(
                rest.service + self.setups.longest_parking,
                (max(opens, shift[0]), max(min(closes, shift[1]), shift[0] + _INSTANT)),
                during=("driving",),
                empty=rest.empty,
            )
            for rest in first.breaks
            for opens, closes in [self._window(rest.window)]
        ]
        travel = self.travels[name]
        return Vehicle(
            name,
            start=self.network.at(first.start or OPEN_START),
            end=self.network.at(first.end) if first.end else ANYWHERE,
            count=len(fleet),
            ids=() if alone else [each.name for each in fleet],
            shift=shift,
            depart="at_shift_start" if breaks else "best",
            breaks=breaks,
            capacity=_amounts(first.capacity),
            skills=[str(skill) for skill in sorted(first.skills)],
            fixed_cost=first.fixed_cost,
            cost_per_hour=0.0,
            cost_per_km=1.0 if first.max_distance is None else 0.0,
            max_km=inf if first.max_distance is None else first.max_distance / 1000,
            max_driving=inf if first.max_travel_time is None else min(first.max_travel_time, 1e15),
            max_stops=None if first.max_tasks is None else min(first.max_tasks, 2**31 - 1),
            kind=kind_of(first.profile),
            travel=None if travel is next(iter(self.travels.values())) else travel,
            extra={"description": first.description} if alone and first.description else {},
        )

    def _item(self, order: Order, penalty: float | None) -> Item:
        actions = ("pickup", "delivery") if order.collects else ("delivery",)
        stops: dict[str, Any] = {}
        for action, task in zip(actions, order.tasks, strict=False):
            stops |= self._stop(action, task)
        task_costs = {
            name: sum(task.service.of(first.type) for task in order.tasks) * rate / 3600
            for name, (first, *_) in self.fleets.items()
            if (rate := first.costs.per_task_hour)
        }
        description = " to ".join(task.description for task in order.tasks if task.description)
        return Item(
            order.name,
            **stops,
            size=_amounts(order.amount),
            returns=_amounts(order.returns),
            needs=[str(skill) for skill in order.skills],
            penalty=penalty,
            cost_by_vehicle=task_costs,
            extra={"description": description} if description else {},
        )

    def _stop(self, action: str, task: Task) -> dict[str, Any]:
        service = self.setups.service(task)
        by_vehicle = {name: service.of(fleet[0].type) for name, fleet in self.fleets.items()}
        return {
            action: self.network.of(task),
            f"{action}_window": [self._window(window) for window in self.setups.windows(task)],
            f"{action}_service": service.usual,
            f"{action}_service_by_vehicle": {
                name: time for name, time in by_vehicle.items() if time != service.usual
            },
        }


def _amounts(amounts: Sequence[int]) -> dict[str, float]:
    return {f"amount {k}": amount for k, amount in enumerate(amounts, start=1)}
