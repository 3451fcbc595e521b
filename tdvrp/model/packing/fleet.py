"""Pack the vehicle types."""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels import instance as packed
from tdvrp.kernels.instance import STEP, Network
from tdvrp.model.packing.battery import pack_battery
from tdvrp.model.packing.breaks import pack_breaks
from tdvrp.model.packing.rides import ride_limits
from tdvrp.model.problem import ANYWHERE, Amounts, Problem, Vehicle
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.rules.stock import loads_at_reload, loads_at_start
from tdvrp.model.week.days import days_of

SIZE_UNIT = 10**6
UNLIMITED = 2**62


def pack_vehicle(
    problem: Problem, index: int, network: Network, actions: NDArray[np.void]
) -> packed.Vehicle:
    """Pack one vehicle type, without the weight that ranks fewer tours first."""
    vehicle, grace = problem.vehicles[index], problem.tolerance / 2
    start, overtime = 2 * len(problem.items) + 3 * index, vehicle.overtime
    names, (rests, breaks) = dimensions_of(problem), pack_breaks(problem, vehicle)
    loads = [_limits(rest.max_load, names) for rest in rests]
    at_start, at_reload = _stock_places(problem, vehicle)
    reload_limit = vehicle.reload.limit if vehicle.reload else 0
    return packed.Vehicle(
        index=index,
        count=len(problem.items) if vehicle.count is None else vehicle.count,
        network=network,
        actions=actions,
        start=start,
        end=start + 1,
        reload=start + 2 if vehicle.reload else -1,
        max_reloads=UNLIMITED if reload_limit is None else reload_limit,
        stocked=vehicle.start != ANYWHERE,
        fixed_start=vehicle.depart == "at_shift_start",
        prefix=_prefix(problem, vehicle, start + 2),
        carries=_carries(problem, vehicle),
        capacity=_limits(vehicle.capacity, names),
        deliveries_first="deliveries_first" in vehicle.sorting,
        lifo="lifo" in vehicle.sorting,
        max_duration=min(vehicle.max_duration, vehicle.max_total_duration) + 1.5 * grace,
        max_length=vehicle.max_km + grace,
        fixed_cost=vehicle.fixed_cost,
        time_rate=vehicle.cost_per_hour / problem.hour,
        length_rate=vehicle.cost_per_km,
        overtime_after=overtime.after if overtime else inf,
        overtime_rate=(overtime.cost_per_hour - vehicle.cost_per_hour) / problem.hour
        if overtime
        else 0,
        wages=np.array(
            [(time, rate / problem.hour) for time, rate in vehicle.extra_per_hour], STEP
        ),
        **breaks,
        **pack_battery(problem, vehicle, network),
        break_loads=np.array(loads, np.int64).reshape(len(rests), len(names)),
        in_stock_at_start=at_start,
        in_stock_at_reload=at_reload,
        restocks=any(later > first for first, later in zip(at_start, at_reload, strict=True)),
        item_costs=_item_costs(problem, vehicle),
        ride_limits=ride_limits(problem, vehicle),
        max_stops=UNLIMITED if vehicle.max_stops is None else vehicle.max_stops,
        max_driving=vehicle.max_driving + grace,
        max_wait=vehicle.max_wait,
        loading=vehicle.loading,
        min_paid=vehicle.min_paid,
        squared_time_rate=vehicle.balance.hours / problem.hour**2,
        squared_stops_rate=vehicle.balance.stops,
    )


def _limits(amounts: Amounts, names: Sequence[str]) -> list[int]:
    return [round(min(amounts.get(name, inf) * SIZE_UNIT, UNLIMITED)) for name in names]


def _stock_places(problem: Problem, vehicle: Vehicle) -> tuple[list[bool], list[bool]]:
    """Whether each item is in stock at its start and at its reload; empty if all of them are."""
    if vehicle.so_far is None and all(item.stock_at is None for item in problem.items):
        return [], []
    at_start = [item.pickup is not None or loads_at_start(vehicle, item) for item in problem.items]
    return at_start, [loads_at_reload(vehicle, item) for item in problem.items]


def _item_costs(problem: Problem, vehicle: Vehicle) -> list[float]:
    costs = [item.cost_by_vehicle.get(vehicle.id, 0.0) for item in problem.items]
    return costs if any(costs) else []


def _carries(problem: Problem, vehicle: Vehicle) -> list[bool]:
    skills = set(vehicle.skills)
    others = (each for each in problem.vehicles if each is not vehicle)
    locked_elsewhere = {item for each in others for _, item in each.first_stops}
    return [
        skills.issuperset(item.needs)
        and (item.vehicles is None or vehicle.id in item.vehicles)
        and (vehicle.day is None or vehicle.day in (days_of(item) or [vehicle.day]))
        and item.id not in locked_elsewhere
        and item.id not in problem.unreachable
        and (
            item.stock_at is None or loads_at_start(vehicle, item) or loads_at_reload(vehicle, item)
        )
        for item in problem.items
    ]


def _prefix(problem: Problem, vehicle: Vehicle, reload: int) -> list[int]:
    if not vehicle.first_stops:
        return []
    numbers = {item.id: number for number, item in enumerate(problem.items)}

    def action_of(action: str, item: str) -> int:
        if action == "reload":
            return reload
        is_second = action == "delivery" and problem.items[numbers[item]].pickup is not None
        return numbers[item] + len(numbers) * is_second

    return [action_of(*stop) for stop in vehicle.first_stops]
