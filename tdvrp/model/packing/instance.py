"""Pack a whole problem."""

from collections.abc import Sequence
from math import ceil, inf, log2

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.battery import MAX_CHARGES
from tdvrp.kernels.grouping import SHARES
from tdvrp.kernels.instance import PICKUP, REQUIRED, STEP, WINDOW, Instance
from tdvrp.model.packing.actions import Actions
from tdvrp.model.packing.fleet import SIZE_UNIT, pack_vehicle
from tdvrp.model.packing.links import pack_links
from tdvrp.model.packing.network import pack_networks
from tdvrp.model.packing.paths import choose_paths
from tdvrp.model.packing.plan_rules import align_items, pack_plan_rules
from tdvrp.model.packing.rides import narrow_ride_windows
from tdvrp.model.plain import is_plain
from tdvrp.model.problem import Amounts, Problem
from tdvrp.model.rules.cargo import dimensions_of

MAX_TOURS = 4000
MAX_STOPS = 4000
"""In one tour."""
TINY = 12
"""On so few stops, exact prices are cheap, and estimates would decide too much."""


def pack(problem: Problem, for_own_steps: bool = False) -> Instance:
    """The instance of a valid problem. Users' steps and rules also see unpriced distances."""
    items, names = problem.items, dimensions_of(problem)
    clock = max(abs(time) for vehicle in problem.vehicles for time in vehicle.shift)
    margin = 0.0 if problem.tolerance else 1e-11 * clock
    actions = Actions(problem, margin)
    networks = pack_networks(problem, for_own_steps or bool(problem.rules))
    vehicles = [
        pack_vehicle(problem, index, networks[index], actions.of(vehicle))
        for index, vehicle in enumerate(problem.vehicles)
    ]
    returns = _amounts([item.returns for item in items], names)
    locked = {item for vehicle in problem.vehicles for _, item in vehicle.first_stops}
    orders = (item for item in items if not item.part or item.part.share)
    category, conflicts = _categories(problem)
    instance = Instance(
        item_count=len(items),
        vehicle_count=len(vehicles),
        vehicles=vehicles,
        actions=vehicles[0].actions,
        windows=np.array(actions.windows, WINDOW),
        deadline_costs=np.array(actions.deadline_costs, STEP),
        sizes=_amounts([item.size for item in items], names),
        returns=returns if returns.any() else returns[:0],
        penalties=[REQUIRED if item.penalty is None else item.penalty for item in items],
        required=[item.penalty is None for item in items],
        wanted=np.any([vehicle.carries & (vehicle.count > 0) for vehicle in vehicles], axis=0),
        locked=[item.id in locked for item in items],
        plan_rules=pack_plan_rules(problem),
        category=category,
        conflicts=conflicts,
        twin=_twins(vehicles[0].actions, len(items)),
        has_conflicts=bool(problem.incompatible),
        has_releases=any(item.pickup is None and item.release > -inf for item in items),
        max_tours=min(
            sum(vehicle.count for vehicle in vehicles), len(items) + len(locked), MAX_TOURS
        ),
        grace=problem.tolerance / 2,
        slip=max(problem.tolerance / 4, 0.4 * margin),
        tiny=sum((item.pickup is not None) + (item.delivery is not None) for item in orders)
        <= TINY,
        nudge=max(100 * problem.tolerance, margin),
        plain=is_plain(problem),
    )
    if SHARES in instance.plan_rules.kinds:
        from tdvrp.model.packing.shares import pack_splits

        pack_splits(problem, instance, margin)
    instance.links = pack_links(problem, instance)
    align_items(instance)
    narrow_ride_windows(instance)
    choose_paths(instance)
    instance.max_visits = min(_most_stops(instance), MAX_STOPS) + 2
    instance.max_visits += MAX_CHARGES * any(each.has_battery for each in vehicles)
    if problem.tours_first:
        _weigh_tours(problem, instance)
    return instance


def _amounts(amounts: Sequence[Amounts], names: Sequence[str]) -> NDArray[np.float64]:
    table = np.array([[each.get(name, 0) for name in names] for each in amounts], float)
    return np.rint(table.reshape(len(amounts), len(names)) * SIZE_UNIT)


def _categories(problem: Problem) -> tuple[list[int], list[int]]:
    names = dict.fromkeys(name for pair in problem.incompatible for name in pair)
    bits: dict[str | None, int] = {name: 1 << number for number, name in enumerate(names)}
    conflicts = dict.fromkeys(bits, 0)
    for one, other in problem.incompatible:
        conflicts[one] |= bits[other]
        conflicts[other] |= bits[one]
    categories = [item.category for item in problem.items]
    return [bits.get(name, 0) for name in categories], [
        conflicts.get(name, 0) for name in categories
    ]


def _twins(actions: NDArray[np.void], item_count: int) -> list[int]:
    keys = actions[["kind", "location", "opens", "closes"]].tolist()
    twins: list[int] = [-1] * item_count
    latest: dict[object, int] = {}
    for item in range(item_count):
        key = keys[item], keys[item_count + item]
        if key in latest:
            twins[latest[key]] = item
        latest[key] = item
    return twins


def _most_stops(instance: Instance) -> int:
    """An upper bound for one tour, with room for a reload that turns out to be idle."""
    if any(vehicle.tracks_loads for vehicle in instance.vehicles):
        pairs = int((instance.actions["kind"][: instance.item_count] == PICKUP).sum())
        reloads = any(vehicle.reload >= 0 for vehicle in instance.vehicles)
        prefix = max(len(vehicle.prefix) for vehicle in instance.vehicles)
        return (instance.item_count + pairs + 1) * (1 + reloads) + prefix
    largest = max(vehicle.capacity[0] for vehicle in instance.vehicles)
    rules = instance.plan_rules
    sizes = instance.sizes[:, 0] * ~np.isin(rules.group, np.flatnonzero(rules.kinds == SHARES))
    return int((np.cumsum(np.sort(sizes)) <= largest).sum()) + 1


def _weigh_tours(problem: Problem, instance: Instance) -> None:
    """Add to each fixed cost more than all other costs of a plan."""
    dearest = 0.0
    for vehicle in instance.vehicles:
        start, end = vehicle.actions[vehicle.start], vehicle.actions[vehicle.end]
        network = vehicle.network
        legs = instance.max_visits
        day = end["closes"] - start["opens"]
        if not vehicle.timed:
            day = min(day, legs * float(network.least.max()) + vehicle.actions["service"].sum())
        rate = (
            vehicle.time_rate
            + max(vehicle.overtime_rate, 0)
            + vehicle.wages["value"].max(initial=0)
        )
        leg = network.tolls.steps["value"].max(initial=0) + instance.deadline_costs["value"].max(
            initial=0
        )
        if network.measured:
            way = network.lengths.max(initial=0, where=np.isfinite(network.lengths))
            way += network.time_share * (end["closes"] - start["opens"])
            leg += vehicle.length_rate * max(
                way, network.length_steps.steps["value"].max(initial=0)
            )
        leg += instance.windows["late_rate"].max(initial=0) * day
        pay = rate * max(day, vehicle.min_paid) + vehicle.squared_time_rate * day**2
        total = instance.max_tours * (vehicle.fixed_cost + pay + leg) + vehicle.item_costs.sum()
        total += vehicle.squared_stops_rate * (2 * instance.item_count) ** 2
        dearest = max(dearest, total + 3 * instance.item_count * leg)
    dearest += sum(item.penalty or 0.0 for item in problem.items)
    instance.tour_weight = 2.0 ** ceil(log2(dearest + 1))
    for vehicle in instance.vehicles:
        vehicle.fixed_cost += instance.tour_weight
