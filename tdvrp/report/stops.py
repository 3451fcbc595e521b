"""What people want to know of tours and stops, and a plan holds only implicitly."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.ride import has_ride_limit
from tdvrp.model.status import Change
from tdvrp.punctuality.simulation import late_chances


class Spans(NamedTuple):
    """Durations at one stop. A break on the road splits a `drive`, and is no part of a `service`.

    `ride` is given at a delivery, and `late` where a service starts after its window.
    """

    drive: float
    service: float
    ride: float | None
    late: float | None


def spans(problem: Problem, tour: Tour) -> Iterator[Spans]:
    """Those of each stop. Stock rides from the departure of its trip."""
    left = trip = tour.stops[0].arrival if tour.stops else 0.0
    picked_up: dict[str | None, float] = {}
    for position, stop in enumerate(tour.stops):
        service, drive = stop.departure - stop.start, 0.0
        if stop.during != "service":
            service -= _paused(tour, position)
            drive, left = stop.arrival - left, stop.departure
        if stop.action in ("start", "reload"):
            trip = stop.departure
        elif stop.action == "pickup":
            picked_up[stop.item] = stop.departure
        ride = stop.start - picked_up.get(stop.item, trip) if stop.action == "delivery" else None
        late = -(stop.slack or 0.0) if stop.item else 0.0
        yield Spans(drive, service, ride, late if late > problem.tolerance else None)


def _paused(tour: Tour, position: int) -> float:
    paused, following = 0.0, position + 1
    while following < len(tour.stops) and (stop := tour.stops[following]).during == "service":
        paused += stop.departure - stop.start
        following += 1
    return paused


def chances(problem: Problem, plan: Plan) -> list[list[float | None]]:
    """Each stop's chance of being late. A benchmark's times are taken to be certain."""
    if problem.benchmark and problem.spread is None:
        return [[None] * len(tour.stops) for tour in plan.tours]
    return late_chances(problem, plan)


def is_past(plan: Plan, stop: Stop) -> bool:
    """Whether the stop had begun when the plan was made. One done early stands at `now`."""
    return plan.now is not None and (stop.start < plan.now or stop.outcome in ("early", "failed"))


def limits_rides(problem: Problem) -> bool:
    """Whether ride times are worth showing."""
    return any(map(has_ride_limit, problem.items))


def tour_names(plan: Plan) -> list[str]:
    """Each tour by its vehicle's name, or by its type, numbered where that drives several."""
    total = Counter(tour.vehicle for tour in plan.tours)
    return [
        tour.name or (tour.vehicle if total[tour.vehicle] == 1 else f"{tour.vehicle} #{number}")
        for number, tour in enumerate(plan.tours, start=1)
    ]


def gravest_first(changes: Iterable[Change]) -> list[Change]:
    """Stops that come or go, before those that only have another time."""
    return sorted(changes, key=lambda change: change.old_tour == change.new_tour)


def own_columns(stop: Stop) -> dict[str, str]:
    """The firm's extra columns that are filled at this stop."""
    return {name: text for name, text in stop.extra.items() if text and name != "meters_from_road"}


def rule_columns(item: Item) -> dict[str, str]:
    """Its group and its priority, where it has them."""
    columns = {"group": item.group, "priority": item.priority}
    return {name: str(value) for name, value in columns.items() if value}


def unserved_columns(problem: Problem, plan: Plan) -> list[dict[str, str]]:
    """The extra columns of each unserved item and of its locations."""
    items = {item.id: item for item in problem.items}
    columns: list[dict[str, str]] = [{} for _ in plan.unserved]
    for entry, found in zip(plan.unserved, columns, strict=True):
        if item := items.get(entry.item):
            for place in (item.pickup, item.delivery) if problem.locations else ():
                found |= {} if place is None else problem.locations[place].extra
            found |= rule_columns(item) | dict(item.extra)
    return columns


def without_leg_prices(plan: Plan) -> Plan:
    """The plan of a VROOM request, whose `km` hold the prices of legs, as people should see it."""

    def plain(tour: Tour) -> Tour:
        costs = dict(tour.costs)
        costs["driving"] = costs.pop("distance", 0.0) + costs.pop("tolls", 0.0)
        costs["service"] = costs.pop("territory", 0.0)
        stops = [replace(stop, km=None) for stop in tour.stops]
        return replace(tour, stops=stops, costs=costs, km=None)

    return replace(plan, tours=[plain(tour) for tour in plan.tours])
