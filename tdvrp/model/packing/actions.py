"""Pack the table of actions. Deadlines take in the tolerance, and services the safety margin."""

from dataclasses import dataclass, field
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.battery import MAX_CHARGES
from tdvrp.kernels.instance import (
    ACTION,
    CHARGE,
    COLLECT,
    DELIVERY,
    END,
    PICKUP,
    RELOAD,
    START,
    STOCK,
)
from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle, Window
from tdvrp.model.week.days import days_of
from tdvrp.model.windows import ordered


@dataclass
class Actions:
    """Builds the rows of `Instance.actions`, and the windows and costs that they point to."""

    problem: Problem
    margin: float
    windows: list[tuple[float, float, float, float]] = field(default_factory=list)
    deadline_costs: list[tuple[float, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        items, vehicles = self.problem.items, self.problem.vehicles
        self.dawn = min(vehicle.shift[0] for vehicle in vehicles)
        self.dusk = max(vehicle.shift[1] for vehicle in vehicles)
        self.grace = self.problem.tolerance / 2
        self._days: dict[int | None, list[float]] = {}
        for vehicle in vehicles if self.problem.days else ():
            self._days.setdefault(vehicle.day, []).extend(vehicle.shift)
        self._pairs = [
            k for k, item in enumerate(items) if None not in (item.pickup, item.delivery)
        ]
        firsts = np.array(
            [self._row(k, item, item.pickup is not None) for k, item in enumerate(items)], ACTION
        )
        seconds = firsts.copy()  # an item with one action has it twice
        seconds[self._pairs] = np.array(
            [self._row(k, items[k], False) for k in self._pairs], ACTION
        )
        own = np.array([row for vehicle in vehicles for row in self._own_rows(vehicle)], ACTION)
        charges = np.zeros(MAX_CHARGES * any(each.battery for each in vehicles), ACTION)
        charges[["item", "kind", "partner", "release"]] = -1, CHARGE, -1, -inf
        self._table = np.concatenate([firsts, seconds, own, charges], dtype=ACTION)
        self._tables: dict[tuple[float, str | None], NDArray[np.void]] = {}
        self._special = {
            name
            for item in items
            for name in (*item.pickup_service_by_vehicle, *item.delivery_service_by_vehicle)
        }

    def of(self, vehicle: Vehicle) -> NDArray[np.void]:
        """The table with this vehicle's service times."""
        key = vehicle.service_factor, vehicle.id if vehicle.id in self._special else None
        if key not in self._tables:
            items, table = self.problem.items, self._table.copy()
            services = [_service(item, vehicle, item.pickup is not None) for item in items]
            services *= 2
            for index in self._pairs:
                services[len(items) + index] = _service(items[index], vehicle, False)
            table["service"][: len(services)] = np.add(services, self.margin)
            self._tables[key] = table
        return self._tables[key]

    def _row(self, index: int, item: Item, is_pickup: bool) -> tuple[float, ...]:
        partner = -1
        if item.pickup is not None and item.delivery is not None:
            kind = PICKUP if is_pickup else DELIVERY
            partner = index + len(self.problem.items) * is_pickup
        else:
            kind = COLLECT if is_pickup else STOCK
        release = item.release if is_pickup else -inf
        location = item.pickup if is_pickup else item.delivery
        assert location is not None
        stocked = item.release if kind == STOCK else -inf
        given = item.pickup_window if is_pickup else item.delivery_window
        dawn, dusk = self._span(item) if self._days else (self.dawn, self.dusk)
        first, last = item.pickup_bounds if is_pickup else item.delivery_bounds
        release, dusk = max(release, first), min(dusk, last)
        if not len(given) and release <= dawn <= dusk:
            return (
                location,
                index,
                kind,
                partner,
                dawn,
                dusk + self.grace,
                0.0,
                stocked,
                0,
                0,
                0,
                0,
            )
        given = ordered(given)
        windows = self._windows(item, given, max(release, dawn), dusk)
        costs = item.deadline_costs or [(inf, 0.0)] * (item.late_per_minute > 0) if given else ()
        rows = windows if len(windows) > 1 or costs else []
        pointers = len(self.windows), len(rows), len(self.deadline_costs), len(costs)
        self.windows += rows
        self.deadline_costs += map(tuple, costs)  # type: ignore[arg-type]
        times = windows[0][0], windows[-1][1], 0.0, stocked
        return location, index, kind, partner, *times, *pointers

    def _span(self, item: Item) -> Window:
        """The time of its days' shifts, so that items of one day are friends.

        Visits keep all days: a step that takes them from several days can change their pattern.
        """
        days = () if item.visit and item.group else days_of(item) or ()
        times = [time for day in days for time in self._days.get(day, ())]
        return min(times, default=self.dawn), max(times, default=self.dusk)

    def _windows(
        self, item: Item, given: list[Window], earliest: float, dusk: float
    ) -> list[tuple[float, float, float, float]]:
        """Return an item's rows of windows. Lateness by the minute ends as the next one opens."""
        rate, rows = item.late_per_minute * 60 / self.problem.hour, []
        following = [
            opens - 4 * self.grace - self.margin if rate else inf for opens, _ in given[1:]
        ]
        for (opens, deadline), cut in zip(given or [(-inf, inf)], [*following, inf], strict=True):
            closes = min(deadline + item.max_late + self.grace, cut, dusk + self.grace)
            if closes >= earliest and opens <= dusk:
                rows.append((max(opens, earliest), closes, deadline, rate))
        return rows or [(self.dawn, self.dawn - 1.0, self.dawn, 0.0)]  # no arrival meets this one

    def _own_rows(self, vehicle: Vehicle) -> list[tuple[float, ...]]:
        """Return the rows of a vehicle's start, end and reload."""
        opens, closes = vehicle.shift[0], vehicle.shift[1] + self.grace
        last_start = opens if vehicle.depart == "at_shift_start" else closes
        at, duration = (vehicle.reload.at, vehicle.reload.duration) if vehicle.reload else (0, 0.0)
        rows = (
            (vehicle.start, START, last_start, 0.0),
            (vehicle.final, END, closes, 0.0),
            (at, RELOAD, closes, duration + self.margin),
        )
        anywhere = self.problem.travel_of(vehicle).size
        no_rows = 0, 0, 0, 0
        return [
            (anywhere if at == ANYWHERE else at, -1, kind, -1, opens, last, time, -inf, *no_rows)
            for at, kind, last, time in rows
        ]


def _service(item: Item, vehicle: Vehicle, is_pickup: bool) -> float:
    own = item.pickup_service_by_vehicle if is_pickup else item.delivery_service_by_vehicle
    usual = item.service("pickup" if is_pickup else "delivery")
    return own.get(vehicle.id, usual * vehicle.service_factor)
