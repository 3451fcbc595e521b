"""Planning under other travel times or windows than a problem has (paper, section 5.3)."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Item, Problem, Window
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.travel.sampling import explicit

_CAUTION = ((15, 3), (10, 6), (5, 12))  # minutes before a deadline, and minutes of wages to pay


def with_constant_times(problem: Problem, worst_share: float) -> Problem:
    """Each arc takes this share of its longest time and the rest of its average, all day."""
    horizon = _departures(problem)
    travels = {problem.travel, *map(problem.travel_of, problem.vehicles)}
    constant = {travel: _constant(travel, horizon, worst_share) for travel in travels}
    vehicles = [
        replace(each, travel=constant[each.travel]) if each.travel else each
        for each in problem.vehicles
    ]
    return replace(problem, travel=constant[problem.travel], vehicles=vehicles, roads=None)


def with_margin(problem: Problem, minutes: float) -> Problem:
    """Each window closes this much earlier, but not before it opens."""

    def narrowed(windows: Sequence[Window]) -> list[Window]:
        return [(opens, max(opens, end - minutes * problem.hour / 60)) for opens, end in windows]

    items = [
        replace(
            item,
            pickup_window=narrowed(item.pickup_window),
            delivery_window=narrowed(item.delivery_window),
        )
        for item in problem.items
    ]
    return replace(problem, items=items)


def with_caution(problem: Problem, factor: float) -> Problem:
    """A service late in its window costs extra. At $20 an hour, 1 gives the paper's $1, 2 and 4."""
    wage = max((vehicle.cost_per_hour for vehicle in problem.vehicles), default=0.0) / 60
    if not wage:
        raise InputError("assume.caution is in minutes of wages, but no vehicle's time has a cost")
    steps = [(-early * problem.hour / 60, factor * paid * wage) for early, paid in _CAUTION]
    return replace(problem, items=[with_costs(item, steps) for item in problem.items])


def with_costs(item: Item, steps: Sequence[tuple[float, float]]) -> Item:
    """The item with these (offset, cost) steps on top of its own `deadline_costs`."""

    def total(time: float) -> float:
        paid = ([cost for at, cost in each if at <= time] for each in (item.deadline_costs, steps))
        return sum(costs[-1] for costs in paid if costs)

    if not (item.pickup_window or item.delivery_window):
        return item
    times = sorted({time for time, _ in (*item.deadline_costs, *steps)})
    return replace(item, deadline_costs=[(time, total(time)) for time in times])


def _departures(problem: Problem) -> Window:
    """Return the span from the first shift's start until the last service or shift is over."""
    first = min((vehicle.shift[0] for vehicle in problem.vehicles), default=0.0)
    last = max((vehicle.shift[1] for vehicle in problem.vehicles), default=0.0)
    return first, max(first, min(last, max(map(_last_departure, problem.items), default=inf)))


def _last_departure(item: Item) -> float:
    windows, service = item.delivery_window, item.service("delivery")
    if item.delivery is None:
        windows, service = item.pickup_window, item.service("pickup")
    return max((closes for _, closes in windows), default=inf) + item.max_late + service


def _constant(travel: Travel, horizon: Window, worst_share: float) -> Travel:
    if travel.offsets is None and travel.speeds is None:
        return travel
    arcs, size = explicit(travel, horizon), travel.size
    assert arcs.offsets is not None and arcs.points is not None
    times = np.full((size, size), inf)
    for origin, row in enumerate(times):
        offsets = arcs.offsets[origin * size : (origin + 1) * size + 1]
        has_road = np.diff(offsets) > 0
        points, firsts = arcs.points[offsets[0] : offsets[-1]], offsets[:-1][has_road] - offsets[0]
        worst, average = _worst_and_average(points, firsts)
        row[has_road] = worst_share * worst + (1 - worst_share) * average
    return Travel(times=times, distances=travel.distances, tolls=travel.tolls)


def _worst_and_average(points: Floats, firsts: np.ndarray) -> tuple[Floats, Floats]:
    """Return the longest and the mean time of each arc whose breakpoints begin at `firsts`."""
    departures, durations = points[:, 0], points[:, 1] - points[:, 0]
    widths = np.diff(departures, prepend=departures[0])
    widths[firsts] = 0.0
    areas = np.add.reduceat(widths * (durations + np.roll(durations, 1)) / 2, firsts)
    worst, spans = np.maximum.reduceat(durations, firsts), np.add.reduceat(widths, firsts)
    return worst, np.divide(areas, spans, out=worst.copy(), where=spans > 0)
