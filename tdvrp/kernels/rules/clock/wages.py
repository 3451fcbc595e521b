"""Wages on top of the hourly rate, for certain hours of the day."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.rules.rule import CLOCK, KernelRule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour


@inlined
def wages_between(vehicle: Vehicle, start: float, end: float) -> float:
    """Return the wages for working all the time from `start` to `end`."""
    total, until = 0.0, end
    for k in range(len(vehicle.wages) - 1, -1, -1):
        since = max(vehicle.wages[k].time, start)
        if since < until:
            total += vehicle.wages[k].value * (until - since)
            until = since
    return total


@inlined
def likely_wages(vehicle: Vehicle, duration: float, latest_start: float, end: float) -> float:
    """Estimate the wages of a tour that cannot end before `end`, at its first or last start."""
    early = wages_between(vehicle, end - duration, end)
    if early == 0.0 or latest_start <= end - duration:
        return early
    return min(early, wages_between(vehicle, latest_start, latest_start + duration))


@linked
def costs(tour: Tour) -> float:
    vehicle, trial = tour.vehicle, tour.scratch.trial
    total = wages_between(vehicle, trial.start, trial.end)
    for k in range(trial.pause_count):
        pause = trial.pauses[k]
        if pause.rest != LOADING and not vehicle.breaks[pause.rest].paid:
            total -= wages_between(vehicle, pause.begins, pause.begins + pause.duration)
    return total


RULE = KernelRule(lambda _, vehicle: len(vehicle.wages), costs, CLOCK & ~Shortcut.PLAIN_ESTIMATES)
