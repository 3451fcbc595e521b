"""The visits that remain of an item whose week has begun.

They keep their days, and under `same_vehicle` their driver or its price, so each can be planned
on its own. One whose day has passed moves to the first later day that fits beside the others.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.model.plan import Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.week.days import VISITS, cheapest_days, days_of
from tdvrp.model.week.drivers import driver_price
from tdvrp.model.week.names import split_day


def settled_visits(
    problem: Problem, tours: Sequence[Tour], begun: Mapping[str, str], now: float
) -> Iterator[tuple[Item, int | None]]:
    """Yield each visit with its vehicles and their prices, and its day if any is left.

    `tours` are those of the earlier plan. `begun` has the vehicle of each begun or locked item.
    """
    homes = {stop.item: tour for tour in tours for stop in tour.stops}
    ahead = sorted({v.day for v in problem.vehicles if v.day and v.shift[1] > now})
    for group, indices in members(problem).items():
        visits = [problem.items[index] for index in indices]
        planned = {visit.id: homes[visit.id] for visit in visits if visit.id in homes}
        fixed = {visit.id: split_day(begun[visit.id]) for visit in visits if visit.id in begun}
        is_due = any(tour.stops[0].arrival <= now for tour in planned.values())
        is_open = not (fixed or is_due or 0 < len(planned) < len(visits))
        if problem.groups[group] != VISITS or is_open:
            continue
        rides = fixed | {n: split_day(t.vehicle) for n, t in planned.items() if n not in fixed}
        days = _days(visits, {name: day or 0 for name, (_, day) in rides.items()}, fixed, ahead)
        drivers = [driver for driver, _ in rides.values()]
        known = drivers[: max(len(fixed), 1)]
        for visit in visits:
            yield _with_drivers(problem, visit, known, drivers), days.get(visit.id)


def _with_drivers(
    problem: Problem, visit: Item, known: Sequence[str], planned: Sequence[str]
) -> Item:
    """Tie a visit to the first of the `known` drivers, or let it pay for any other than those.

    The visits that are `planned` with one further driver share that price.
    """
    if not (price := driver_price(visit)):
        return visit
    drivers = {vehicle.id: split_day(vehicle.id)[0] for vehicle in problem.vehicles}
    if price == inf:
        allowed = drivers if visit.vehicles is None else visit.vehicles
        return replace(visit, vehicles=[name for name in allowed if drivers.get(name) == known[0]])
    costs = dict(visit.cost_by_vehicle)
    for name, driver in drivers.items():
        if driver not in known:
            costs[name] = costs.get(name, 0.0) + price / max(planned.count(driver), 1)
    return replace(visit, cost_by_vehicle=costs)


def _days(
    visits: Sequence[Item], planned: Mapping[str, int], fixed: Collection[str], ahead: Sequence[int]
) -> dict[str, int]:
    days = {name: day for name, day in planned.items() if name in fixed}

    def fits(more: Mapping[str, int]) -> bool:
        known, every = {**days, **more}, range(1, max([*ahead, *planned.values()]) + 1)
        options = ([known[v.id]] if v.id in known else days_of(v) or every for v in visits)
        return cheapest_days(visits, [dict.fromkeys(each, 0.0) for each in options]) is not None

    is_forced = not fits({})  # events have broken the rule, so the others stay as they were
    for visit in visits:
        day = planned.get(visit.id, 0)
        if day in ahead and day in (days_of(visit) or ahead):
            if is_forced or fits({visit.id: day}):
                days.setdefault(visit.id, day)
    for visit in (visit for visit in visits if visit.id not in days):
        options = (day for day in ahead if day in (days_of(visit) or ahead))
        if later := next((day for day in options if fits({visit.id: day})), None):
            days[visit.id] = later
    return days
