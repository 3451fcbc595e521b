"""Pack the vehicle types, and choose each one's fast paths."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels import instance as packed
from tdvrp.kernels.instance import BREAK, CONSTANT, STEP, STOCK, Network
from tdvrp.model.problem import ANYWHERE, Problem, Vehicle

SIZE_UNIT = 10**6
UNLIMITED = 2**62


def dimensions_of(problem: Problem) -> list[str]:
    """The dimensions that some vehicle limits; one unnamed dimension if there is none."""
    return list(dict.fromkeys(name for each in problem.vehicles for name in each.capacity)) or [""]


def break_order(vehicle: Vehicle) -> list[int]:
    """The indices of a vehicle's breaks, in the order in which kernels number them."""
    return sorted(range(len(vehicle.breaks)), key=lambda index: tuple(vehicle.breaks[index].window))


def pack_vehicle(
    problem: Problem, index: int, network: Network, actions: NDArray[np.void]
) -> packed.Vehicle:
    """One vehicle type, without the weight that ranks fewer tours first."""
    vehicle, grace = problem.vehicles[index], problem.tolerance / 2
    start, overtime = 2 * len(problem.items) + 3 * index, vehicle.overtime
    limits = (vehicle.capacity.get(name, inf) for name in dimensions_of(problem))
    breaks = (vehicle.breaks[k] for k in break_order(vehicle))
    reload_limit = vehicle.reload.limit if vehicle.reload else 0
    result = packed.Vehicle(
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
        capacity=[round(min(limit * SIZE_UNIT, UNLIMITED)) for limit in limits],
        deliveries_first="deliveries_first" in vehicle.sorting,
        lifo="lifo" in vehicle.sorting,
        max_duration=vehicle.max_duration + 1.5 * grace,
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
        breaks=np.array([(*rest.window, rest.duration, rest.after) for rest in breaks], BREAK),
    )
    _choose_paths(problem, result)
    return result


def _carries(problem: Problem, vehicle: Vehicle) -> list[bool]:
    skills = set(vehicle.skills)
    others = (each for each in problem.vehicles if each is not vehicle)
    locked_elsewhere = {item for each in others for _, item in each.first_stops}
    return [
        skills.issuperset(item.needs)
        and (item.vehicles is None or vehicle.id in item.vehicles)
        and item.id not in locked_elsewhere
        and item.id not in problem.unreachable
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


def _choose_paths(problem: Problem, vehicle: packed.Vehicle) -> None:
    network, stops = vehicle.network, vehicle.actions[: 2 * len(problem.items)]
    start, end = vehicle.actions[vehicle.start], vehicle.actions[vehicle.end]
    stepped = len(network.tolls.offsets) + len(network.length_steps.offsets) > 0
    has_releases = bool((stops["release"] > start["opens"]).any())
    vehicle.intricate = stepped or bool(
        len(vehicle.breaks) or len(vehicle.wages) or stops["window_count"].any()
    )
    several_deadlines = (stops["window_count"] > 1) & (stops["penalty_count"] > 0)
    costs = ([0.0] + [cost for _, cost in item.deadline_costs] for item in problem.items)
    vehicle.monotone = not (
        stepped or several_deadlines.any() or any(c != sorted(c) for c in costs)
    )
    vehicle.counts_time = bool(
        vehicle.time_rate or vehicle.overtime_rate or vehicle.max_duration < inf
    )
    vehicle.tracks_loads = bool(
        (stops["kind"] != STOCK).any()
        or (stops["release"] > -inf).any()
        or vehicle.reload >= 0
        or not vehicle.stocked
        or problem.incompatible
    )
    longest_day = (len(stops) + 1) * float(network.least.max()) * 1.01 + stops["service"].sum()
    vehicle.timed = bool(
        network.form != CONSTANT
        or vehicle.intricate
        or vehicle.reload >= 0
        or has_releases
        or vehicle.max_duration < inf
        or start["opens"] + longest_day > min(end["closes"], stops["closes"].min(initial=inf))
        or (stops["opens"] > start["opens"]).any()
    )
