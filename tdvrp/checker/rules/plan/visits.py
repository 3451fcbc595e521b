"""The visits of one item: all or none, on days that fit, and perhaps by one vehicle."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.week.days import VISITS
from tdvrp.model.week.drivers import driver_price
from tdvrp.model.week.names import split_day, split_visit
from tdvrp.model.wording import listing


def visit_faults(problem: Problem, vehicles: Mapping[str, str]) -> Iterator[str]:
    """Yield a sentence for each broken rule. `vehicles` has the id of each served item's."""
    for group, indices in members(problem).items():
        visits = [problem.items[index] for index in indices]
        served = [visit for visit in visits if visit.id in vehicles]
        if problem.groups[group] != VISITS or not served:
            continue
        name = split_visit(served[0].id)[0]
        if len(served) < len(visits):
            yield f"{name} needs {len(visits)} visits, but gets {len(served)}."
        rides = [split_day(vehicles[visit.id]) for visit in served]
        if fault := _wrong_days(served, [day or 0 for _, day in rides]):
            days = ", ".join(str(day) for _, day in rides)
            yield f"{name} is visited on the days {days}, {fault}."
        if driver_price(served[0]) == inf and len(drivers := dict(rides)) > 1:
            yield f"{name} needs the same vehicle at each visit, but sees {listing(drivers)}."


def _wrong_days(visits: Sequence[Item], days: Sequence[int]) -> str | None:
    item, numbers = visits[0], [(visit.visit or 1) - 1 for visit in visits]
    if len(set(days)) < len(days):
        return "and so twice on one day"
    if list(days) != sorted(days):
        return "but its visits are numbered in the order of their days"
    if any(later - day < (item.min_days_between or 1) for day, later in pairwise(days)):
        return f"but min_days_between is {item.min_days_between}"
    if item.patterns and all([sorted(p)[k] for k in numbers] != days for p in item.patterns):
        return "which is none of its patterns"
    return None


def with_further_vehicles(problem: Problem, tours: Sequence[Tour]) -> list[Tour]:
    """Return the tours, each with the price of the items to which it brings a further vehicle."""
    items = problem.items if problem.days else ()
    priced = {i.id: i for i in items if i.visit and i.group and 0 < driver_price(i) < inf}
    charged, seen = list(tours), dict[str | None, set[str]]()
    for position in sorted(range(len(tours) if priced else 0), key=lambda k: tours[k].day or 0):
        tour, cost = tours[position], 0.0
        driver = split_day(tour.vehicle)[0]
        for item in (priced[stop.item] for stop in tour.stops if stop.item in priced):
            if driver not in seen.setdefault(item.group, {driver}):
                seen[item.group].add(driver)
                cost += driver_price(item)
        if cost:
            costs = {**tour.costs, "same_vehicle": cost}
            charged[position] = replace(tour, cost=tour.cost + cost, costs=costs)
    return charged


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    if problem.days:
        steps = ((s, problem.vehicles[r.vehicle]) for r in routes for s in r.steps)
        vehicles = {problem.items[s.index].id: v.id for s, v in steps if s.action in SERVICES}
        yield from visit_faults(problem, vehicles)


RULE = RuleChecks(plan_faults=_plan_faults)
