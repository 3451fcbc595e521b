"""Why a set of linked items cannot be served, whatever else the plan holds."""

from collections.abc import Sequence
from math import inf

from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.model.links.resolved import StopLink, least_lags
from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.problem import Problem, Step
from tdvrp.model.windows import ordered
from tdvrp.model.wording import clock, stop_name


def impossible_together(fleet: FleetLimits, links: Sequence[StopLink]) -> str | None:
    """Return a proof that these links of one set cannot be kept, if there is a simple one."""
    return _too_few_vehicles(fleet, links) or _beyond_windows(fleet.problem, links)


def _too_few_vehicles(fleet: FleetLimits, links: Sequence[StopLink]) -> str | None:
    problem = fleet.problem
    for link in (link for link in links if link.apart):
        first, then = (problem.items[step.index] for step in link[:2])
        indices = [link.first.index, link.then.index]
        if link.of_staff and first.id != first_of_staff(first):
            continue
        able = [
            problem.vehicles[kind]
            for kind in fleet.kinds
            if any(fleet.may_serve(kind, index) for index in indices)
        ]
        days = {vehicle.day for vehicle in able} if link.max == 0 else {None}
        counts = (
            sum(inf if v.count is None else v.count for v in able if day in (None, v.day))
            for day in days
        )
        most, wanted = max(counts, default=0), (first.staff or 2) if link.of_staff else 2
        if most < wanted:
            need = f"{first.id} and {then.id} need different vehicles"
            if link.of_staff:
                need = f"{first_of_staff(first)} needs {wanted} vehicles at once"
            return f"Impossible: {need}, but only {most:g} can serve there."
    return None


def _beyond_windows(problem: Problem, links: Sequence[StopLink]) -> str | None:
    """Raise the earliest starts along the links, and see whether one passes its last window."""
    dawn = min(vehicle.shift[0] for vehicle in problem.vehicles)
    dusk = max(vehicle.shift[1] for vehicle in problem.vehicles)
    spans = {step: _span(problem, step, dawn, dusk) for link in links for step in link[:2]}
    times = {step: opens for step, (opens, _) in spans.items()}
    lags = list(least_lags(links))
    for _ in spans:
        known = dict(times)
        for before, step, lag in lags:
            times[step] = max(times[step], times[before] + lag)
            if times[step] > spans[step][1] + problem.tolerance:
                return (
                    f"Impossible: by its link to {stop_name(problem, before)}, "
                    f"{stop_name(problem, step)} cannot start before {clock(problem, times[step])}"
                    f", but must by {clock(problem, spans[step][1])}."
                )
        if known == times:
            break
    return None


def _span(problem: Problem, step: Step, dawn: float, dusk: float) -> tuple[float, float]:
    item = problem.items[step.index]
    windows = ordered(getattr(item, f"{step.action}_window")) or [(dawn, dusk)]
    last = max(closes for _, closes in windows) + item.max_late
    return max(windows[0][0], dawn), min(last, dusk)
