"""A request as a problem, whose plans are valid for VROOM and cost what they cost there."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, inf
from typing import Any

import numpy as np

from tdvrp.formats.vroom.breaks import in_turn
from tdvrp.formats.vroom.maps import kind_of
from tdvrp.formats.vroom.network import OPEN_START, SiteNetwork
from tdvrp.formats.vroom.penalties import penalties
from tdvrp.formats.vroom.request import Carrier, VroomOrder, VroomRequest, VroomTask
from tdvrp.formats.vroom.setups import Setups
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Vehicle, Window

_INSTANT = 1e-3  # shorter than anything in VROOM, which counts hundredths of a second


class Translation:
    """The problem's times are the request's, less its `origin`."""

    def __init__(self, request: VroomRequest) -> None:
        self.request = request
        self.setups = Setups(request)
        self.network = SiteNetwork(request, self.setups)
        self.fleets = request.fleets()
        self.tariffs = {name: self.network.tariff(each[0]) for name, each in self.fleets.items()}
        self.travel = next(iter(self.tariffs.values())).travel
        self.any_time = self._any_time()

    def problem(self) -> Problem:
        """Vehicles that are equal become one type."""
        tariffs = {self.fleets[name][0]: tariff for name, tariff in self.tariffs.items()}
        orders = zip(self.request.orders, penalties(self.request, tariffs), strict=True)
        midnight = self.request.midnight
        return Problem(
            self.travel,
            [self._vehicle(name, fleet) for name, fleet in self.fleets.items()],
            [self._item(order, penalty) for order, penalty in orders],
            self.network.locations(),
            date=midnight and midnight.replace(tzinfo=None),
            timezone=self.request.timezone if midnight else None,
            request=self.request,
        )

    def _any_time(self) -> Window:
        """A shift that is long enough for one vehicle to do everything, around all windows."""
        tasks, vehicles = self.request.tasks, self.request.vehicles
        rests = [rest for vehicle in vehicles for rest in vehicle.breaks]
        legs = {id(each.times): each.times for each in self.tariffs.values()}.values()
        work = (len(tasks) + 1) * max(leg.max(initial=0, where=leg < inf) for leg in legs)
        work += sum(task.setup.longest + task.service.longest for task in tasks)
        work += sum(rest.service + self.setups.longest_parking for rest in rests)
        opens = [window[0] for window in self.request.windows] or [0]
        return max(min(opens) - ceil(work), 0), max(opens) + ceil(work) + 1

    def _window(self, window: Window) -> Window:
        return float(window[0] - self.request.origin), float(window[1] - self.request.origin)

    def _vehicle(self, name: str, fleet: Sequence[Carrier]) -> Vehicle:
        """With breaks it starts with its shift, so that it cannot avoid one by starting late."""
        first, alone = fleet[0], len(fleet) == 1
        shift = self._window(first.shift or self.any_time)
        breaks = list(self._breaks(first, shift))
        travel, rate = self.tariffs[name].travel, self.tariffs[name].rate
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
            cost_per_km=rate,
            max_km=inf if first.max_distance is None else first.max_distance / 1000,
            max_driving=inf if first.max_travel_time is None else min(first.max_travel_time, 1e15),
            max_stops=None if first.max_tasks is None else min(first.max_tasks, 2**31 - 1),
            kind=kind_of(first.profile),
            travel=None if travel is self.travel else travel,
            extra={"description": first.description} if alone and first.description else {},
        )

    def _breaks(self, vehicle: Carrier, shift: Window) -> Iterator[Break]:
        """A tour that ends before a break's first window may skip it, as VROOM takes it at the end.

        Where a `max_load` could forbid that, every tour has to take the breaks itself.
        """
        always = self._may_end_overloaded(vehicle)
        for rest in in_turn(vehicle):
            windows = [
                (max(opens, shift[0]), max(min(closes, shift[1]), shift[0] + _INSTANT))
                for opens, closes in map(self._window, rest.windows)
            ]
            yield Break(
                rest.service + self.setups.longest_parking,
                windows=windows,
                during=("driving",),
                max_load=_amounts(rest.max_load),
                always=always,
            )

    def _may_end_overloaded(self, vehicle: Carrier) -> bool:
        """Whether the pickups of jobs, which stay aboard, can pass a `max_load` of its breaks."""
        most = np.minimum(self._picked_up, vehicle.capacity)
        return any(rest.max_load and (most > rest.max_load).any() for rest in vehicle.breaks)

    @cached_property
    def _picked_up(self) -> list[int]:
        jobs = [order for order in self.request.orders if len(order.tasks) == 1]
        amounts = [job.amount if job.collects else job.returns for job in jobs]
        dimensions = range(len(self.request.vehicles[0].capacity))
        return [sum(amount[k] for amount in amounts if amount) for k in dimensions]

    def _item(self, order: VroomOrder, penalty: float | None) -> Item:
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

    def _stop(self, action: str, task: VroomTask) -> dict[str, Any]:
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
