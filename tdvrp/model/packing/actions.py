"""Pack the table of actions. Deadlines take in the tolerance, and services the safety margin."""

from dataclasses import dataclass, field
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import ACTION, COLLECT, DELIVERY, END, PICKUP, RELOAD, START, STOCK
from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle
from tdvrp.model.windows import ordered


@dataclass
class Actions:
    """Builds the rows of `Instance.actions`, and the windows and costs that they point to."""

    problem: Problem
    margin: float
    windows: list[tuple[float, float, float]] = field(default_factory=list)
    deadline_costs: list[tuple[float, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        items, vehicles = self.problem.items, self.problem.vehicles
        self.dawn = min(vehicle.shift[0] for vehicle in vehicles)
        self.dusk = max(vehicle.shift[1] for vehicle in vehicles)
        self.grace = self.problem.tolerance / 2
        firsts = [
            self._row(index, item, item.pickup is not None) for index, item in enumerate(items)
        ]
        seconds = [
            self._row(index, item, item.delivery is None) for index, item in enumerate(items)
        ]
        own = [row for vehicle in vehicles for row in self._own_rows(vehicle)]
        self._table = np.array(firsts + seconds + own, ACTION)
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
            services += [_service(item, vehicle, item.delivery is None) for item in items]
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
        given = ordered(item.pickup_window if is_pickup else item.delivery_window)
        late = item.max_late + self.grace
        windows = [
            (max(opens, release, self.dawn), min(closes + late, self.dusk + self.grace), closes)
            for opens, closes in given or [(-inf, inf)]
            if closes + late >= max(release, self.dawn) and opens <= self.dusk
        ] or [(self.dawn, self.dawn - 1.0, self.dawn)]  # no arrival meets this one
        costs = item.deadline_costs if given else ()
        rows = windows if len(windows) > 1 or costs else []
        pointers = len(self.windows), len(rows), len(self.deadline_costs), len(costs)
        self.windows += rows
        self.deadline_costs += map(tuple, costs)  # type: ignore[arg-type]
        location = item.pickup if is_pickup else item.delivery
        assert location is not None
        times = windows[0][0], windows[-1][1], 0.0, item.release if kind == STOCK else -inf
        return location, index, kind, partner, *times, *pointers

    def _own_rows(self, vehicle: Vehicle) -> list[tuple[float, ...]]:
        """Its start, end and reload."""
        opens, closes = vehicle.shift[0], vehicle.shift[1] + self.grace
        last_start = opens if vehicle.depart == "at_shift_start" else closes
        at, duration = (vehicle.reload.at, vehicle.reload.duration) if vehicle.reload else (0, 0.0)
        rows = (
            (vehicle.start, START, last_start, 0.0),
            (vehicle.final, END, closes, 0.0),
            (at, RELOAD, closes, duration + self.margin),
        )
        anywhere = self.problem.travel_of(vehicle).size
        return [
            (
                anywhere if at == ANYWHERE else at,
                -1,
                kind,
                -1,
                opens,
                last,
                service,
                -inf,
                0,
                0,
                0,
                0,
            )
            for at, kind, last, service in rows
        ]


def _service(item: Item, vehicle: Vehicle, is_pickup: bool) -> float:
    own = item.pickup_service_by_vehicle if is_pickup else item.delivery_service_by_vehicle
    usual = item.pickup_service if is_pickup else item.delivery_service
    return own.get(vehicle.id, usual * vehicle.service_factor)
