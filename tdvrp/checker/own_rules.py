"""The verdict of a user's own rules on a tour that the checker has timed."""

from dataclasses import replace
from itertools import pairwise
from math import inf, nan

import numpy as np

from tdvrp.checker.timing.visits import Driver
from tdvrp.model.plan import OWN_COST, Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.tour_view import DECIMALS, RELOAD, Legs, TourView, cost_under, is_timed
from tdvrp.model.wording import place_id

_SEEN = ("pickup", "delivery", "reload")


def under_own_rules(problem: Problem, route: Route, tour: Tour) -> tuple[Tour, list[str]]:
    """The route's tour with what those rules add to its cost, and a clause for each it breaks."""
    if not problem.rules:
        return tour, []
    timed = view_of(problem, route, tour)
    answers = {
        name: cost_under(rule, timed if is_timed(rule) else timed.without_times())
        for name, rule in problem.rules.items()
    }
    costs = {OWN_COST + name: cost for name, cost in answers.items() if cost < inf}
    faults = [f"it breaks the rule {name}" for name, cost in answers.items() if cost == inf]
    return replace(
        tour, cost=tour.cost + sum(costs.values()), costs={**tour.costs, **costs}
    ), faults


def view_of(problem: Problem, route: Route, tour: Tour) -> TourView:
    """What a rule sees of a route, with the times and loads of its tour."""
    rows, reload = [], problem.vehicles[route.vehicle].reload
    for step in route.steps:
        if step.action == "reload":
            rows.append((RELOAD, -1, reload.at if reload else -1))
        elif step.action in _SEEN:
            item = problem.items[step.index]
            is_second = step.action == "delivery" and item.pickup is not None
            action = step.index + is_second * len(problem.items)
            rows.append((action, step.index, getattr(item, step.action)))
    actions, items, locations = np.array(rows, np.int64).reshape(-1, 3).T.copy()
    stops = [stop for stop in tour.stops if stop.action in _SEEN]
    legs = _legs_of(problem, route, tour, locations.tolist())
    breaks = [(stop.start, stop.departure) for stop in tour.stops if stop.action == "break"]
    return TourView(
        vehicle=route.vehicle,
        actions=actions,
        items=items,
        locations=locations,
        loads=legs.loads[1:],
        begins=np.round([stop.start for stop in stops], DECIMALS),
        ends=np.round([stop.departure for stop in stops], DECIMALS),
        start=round(tour.stops[0].arrival, DECIMALS),
        end=round(tour.stops[-1].departure, DECIMALS),
        legs=legs,
        breaks=np.round(np.array(breaks, float).reshape(-1, 2), DECIMALS),
    )


def _legs_of(problem: Problem, route: Route, tour: Tour, places: list[int]) -> Legs:
    """Each leg runs over the breaks and charges between two stops that a rule sees."""
    vehicle, names = problem.vehicles[route.vehicle], dimensions_of(problem)
    driver, rows, loads = Driver(problem, vehicle), [], []
    stops = [stop for stop in tour.stops if stop.during != "service"]
    stations = (
        {place_id(problem, at): at for at in vehicle.battery.charge_at} if vehicle.battery else {}
    )
    ends = [0, *(k for k, stop in enumerate(stops) if stop.action in _SEEN), len(stops) - 1]
    for (first, last), way in zip(
        pairwise(ends), pairwise([vehicle.start, *places, vehicle.final]), strict=True
    ):
        between = stops[first : last + 1]
        drives = [(a.departure, b.arrival) for a, b in pairwise(between) if b.arrival > a.departure]
        drives = drives or [(between[0].departure,) * 2]
        by = [stations[stop.location] for stop in between if stop.action == "charge"]
        parking = sum(driver.leg(*leg).parking for leg in pairwise([way[0], *by, way[1]]))
        driving = sum(arrival - departure for departure, arrival in drives) - parking
        km = nan if driver.travel.distances is None else sum(stop.km or 0.0 for stop in between[1:])
        rows.append((drives[0][0], drives[-1][1], max(driving, 0.0), km))
        loads.append([between[0].load.get(name, 0.0) for name in names])
    table = np.array(rows, float).T.copy()
    departures, arrivals, driven = np.round(table[:3], DECIMALS)
    return Legs(departures, arrivals, driven, table[3], np.round(np.array(loads, float), 6))
