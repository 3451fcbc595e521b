"""The days and tours for a new order with several visits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tdvrp.checker.rules.plan.total_hours import overruns
from tdvrp.checker.tours import tour_of
from tdvrp.day.quoting.roster import Roster
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Problem
from tdvrp.model.week.days import cheapest_days, days_of
from tdvrp.model.week.drivers import cost_of_drivers, teams_of
from tdvrp.model.week.names import split_day


def any_visit(item: Item) -> Item:
    """Return one visit of an item, which may be on any of its days."""
    days = sorted({day for pattern in item.patterns for day in pattern}) if item.patterns else None
    return replace(item, visits=None, patterns=None, days=days or days_of(item), day=None)


def cheapest_visits(
    roster: Roster, problem: Problem, index: int, visits: Sequence[Item]
) -> dict[int, Route]:
    """Return a new route by its row for each of the `visits` in turn, or nothing.

    The item `index` of `problem` stands for each of them.
    """
    teams: dict[str, dict[int, dict[int, range]]] = defaultdict(lambda: defaultdict(dict))
    for position, row in enumerate(roster.rows):
        vehicle = problem.vehicles[row.route.vehicle]
        for name in teams_of(visits[0], vehicle):
            teams[name][split_day(vehicle.id)[1] or 0][position] = range(len(row.route.steps) + 1)
    offers = []
    for team in teams.values():
        routes, costs = {}, {}
        for day, turns in team.items():
            for position, route in roster.cheapest(problem, [index], turns)[0].items():
                before, routes[day] = roster.rows[position].tour, (position, route)
                costs[day] = tour_of(problem, route)[0].cost - (before.cost if before else 0.0)
        own = [{d: costs[d] for d in days_of(visit) or costs if d in costs} for visit in visits]
        if days := cheapest_days(visits, own):
            chosen = dict(routes[day] for day in days)
            vehicles = (problem.vehicles[route.vehicle] for route in chosen.values())
            cost = sum(costs[day] for day in days) + cost_of_drivers(visits[0], vehicles)
            if not any(overruns(problem, roster.tours_with(problem, chosen))):
                offers.append((cost, chosen))
    return min(offers, key=lambda offer: offer[0])[1] if offers else {}
