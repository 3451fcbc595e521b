"""Choose the evaluator's paths for each vehicle: a problem pays only for the rules it uses."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from tdvrp.kernels.battery import KEPT
from tdvrp.kernels.instance import CONSTANT, STOCK, Instance, Vehicle
from tdvrp.kernels.rules.register import apply_rules
from tdvrp.kernels.rules.rule import KernelRule

_MOST_REPEATS = 200  # of one break in one tour


def choose_paths(instance: Instance, own_rules: Sequence[KernelRule] = ()) -> None:
    """Fill in the flags of the instance's vehicles, and what follows from them."""
    lateness = _least_lateness_costs(instance)
    for vehicle in instance.vehicles:
        vehicle.leeway, vehicle.least_late_fee, vehicle.least_late_rate = lateness
        _choose(instance, vehicle, own_rules)
    instance.max_pauses = max(_most_pauses(vehicle) for vehicle in instance.vehicles)
    instance.plain &= not (own_rules or instance.tiny) and _pays_by_one_table(instance.vehicles[0])


def _pays_by_one_table(vehicle: Vehicle) -> bool:
    """Whether its costs are sums over one full, symmetric table, and no time can bind."""
    network, by_time, by_length = vehicle.network, vehicle.time_rate > 0, vehicle.length_rate > 0
    return bool(
        not (vehicle.timed or network.sparse or network.time_share)
        and (not by_time or network.least is network.least_to)
        and (not by_length or network.shortest is network.shortest_to)
        and (not (by_time and by_length) or network.least is network.shortest)
    )


def _choose(instance: Instance, vehicle: Vehicle, own_rules: Sequence[KernelRule]) -> None:
    network, stops = vehicle.network, vehicle.actions[: 2 * instance.item_count]
    start, end = vehicle.actions[vehicle.start], vehicle.actions[vehicle.end]
    vehicle.tracks_loads = bool((stops["kind"] != STOCK).any() or instance.has_releases)
    vehicle.tracks_loads |= len(instance.returns) > 0
    apply_rules(instance, vehicle, own_rules)
    vehicle.surcharged |= vehicle.has_battery  # so that sums take in its pauses
    vehicle.several_windows = bool((stops["window_count"] > 1).any())
    is_simple = not (vehicle.scheduled or vehicle.several_windows)
    vehicle.exact_estimates = is_simple and network.form == CONSTANT and not vehicle.has_battery
    vehicle.needs_prices |= instance.tiny and not is_simple
    breaks = vehicle.breaks
    vehicle.interrupts = bool(
        vehicle.unmoved > vehicle.windowed or (breaks["in_driving"] | breaks["in_service"]).any()
    )
    vehicle.monotone &= _is_monotone(instance, vehicle)
    vehicle.counts_time = bool(
        vehicle.time_rate
        or vehicle.overtime_rate
        or vehicle.squared_time_rate
        or vehicle.max_duration < inf
    )
    longest_day = (len(stops) + 1) * float(network.least.max()) * 1.01 + stops["service"].sum()
    vehicle.timed = bool(
        not vehicle.exact_estimates
        or instance.links.count
        or vehicle.reload >= 0
        or len(instance.plan_rules.docks.count)
        or (stops["release"] > start["opens"]).any()
        or vehicle.max_duration < inf
        or start["opens"] + longest_day > min(end["closes"], stops["closes"].min(initial=inf))
        or (stops["opens"] > start["opens"]).any()
    )


def _is_monotone(instance: Instance, vehicle: Vehicle) -> bool:
    network, stops = vehicle.network, vehicle.actions
    stepped = len(network.tolls.offsets) + len(network.length_steps.offsets) > 0
    several_deadlines = ((stops["window_count"] > 1) & (stops["penalty_count"] > 0)).any()
    fees_fall = (_fee_rises(instance) < 0).any()
    return not (stepped or several_deadlines or fees_fall)


def _fee_rises(instance: Instance) -> np.ndarray:
    """Return by how much each row of the deadline costs exceeds the fee before it."""
    fees, actions = instance.deadline_costs["value"], instance.actions
    before = np.concatenate([[0.0], fees[:-1]])[: len(fees)]
    before[actions["first_penalty"][actions["penalty_count"] > 0]] = 0.0
    return fees - before


def _least_lateness_costs(instance: Instance) -> tuple[float, float, float]:
    """A vehicle's `leeway`, `least_late_fee` and `least_late_rate`."""
    soft = instance.actions[instance.actions["penalty_count"] > 0]
    if not len(soft):
        return 0.0, 0.0, 0.0
    windows, steps = instance.windows[soft["first_window"]], instance.deadline_costs
    first_step = steps["time"][soft["first_penalty"]]
    first_due = windows["deadline"] + np.minimum(first_step, np.where(windows["late_rate"], 0, inf))
    leeway = max(float((soft["closes"] - first_due).max()), instance.nudge)
    rises, rates = _fee_rises(instance)[np.isfinite(steps["time"])], windows["late_rate"]
    if (soft["window_count"] > 1).any() or (rises < 0).any() or instance.tiny:
        return leeway, 0.0, 0.0
    fee = 0.0 if rates.any() else rises[rises > 0].min(initial=rises.max())
    return leeway, float(fee), float(rates.min())


def _most_pauses(vehicle: Vehicle) -> int:
    """A repeating break may be taken early, or several times over in a wait."""
    shift = vehicle.actions[vehicle.end]["closes"] - vehicle.actions[vehicle.start]["opens"]
    repeating = vehicle.breaks[vehicle.windowed : vehicle.unmoved]
    stints = np.minimum(repeating["after_driving"], repeating["after_work"])
    repeats = (min(2 * ceil(shift / max(stint, 1e-9)) + 8, _MOST_REPEATS) for stint in stints)
    return int(vehicle.loading > 0) + vehicle.windowed + sum(repeats) + KEPT * vehicle.has_battery
