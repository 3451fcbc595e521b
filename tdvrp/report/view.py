"""What people want to know of tours and stops, and a plan holds only implicitly.

A `ShownPlan` works each of these out once, for all the files that show the plan.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.ride import has_ride_limit
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.week.names import split_day
from tdvrp.punctuality.simulation import is_past, late_chances
from tdvrp.report import geometry
from tdvrp.report.links import link_columns

_COSTS = {
    "fixed": "Vehicles",
    "time": "Working time",
    "wages": "Extra wages",
    "deadlines": "Close or late stops",
    "lateness": "Minutes late",
    "balance": "Uneven tours",
    "territory": "Outside territories",
    "same_vehicle": "Further vehicles for one item",
    "changes": "Changes of vehicle",
}


class Spans(NamedTuple):
    """Durations at one stop. A break on the road splits a `drive`, and is no part of a `service`.

    `ride` is given at a delivery, and `late` where a service starts after its window.
    """

    drive: float
    service: float
    ride: float | None
    late: float | None


class ShownPlan:
    """A plan beside its problem. Each list has an entry for each tour, in the plan's order."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.on_earth = geometry.on_earth(problem)
        stops = (stop for tour in plan.tours for stop in tour.stops if self.on_earth)
        reported = {
            stop.location: stop.parked_at for stop in stops if stop.parked_at and stop.location
        }
        self.positions = reported | geometry.positions(problem)  # a breakdown is at no location
        self.items: dict[str | None, Item] = {i.id: i for i in as_cut(problem, plan).items}
        self.link_columns = link_columns(problem)
        self.vehicle_columns = {vehicle.id: vehicle.extra for vehicle in problem.vehicles}

    def is_past(self, stop: Stop) -> bool:
        """Tell whether the stop had begun when the plan was made."""
        return is_past(stop, self.plan.now)

    def point(self, stop: Stop) -> geometry.Point | None:
        """Return where a stop lies. A break on the road lies nowhere."""
        return self.positions.get(stop.location) if stop.location else stop.parked_at

    @cached_property
    def names(self) -> list[str]:
        """Each tour's vehicle by its name, or by its type, numbered where that drives several."""
        total = Counter(tour.vehicle for tour in self.plan.tours)
        names = []
        for number, tour in enumerate(self.plan.tours, start=1):
            name = tour.name or tour.vehicle
            name, day = split_day(name) if self.problem.days else (name, None)
            name += "" if tour.name or total[tour.vehicle] == 1 else f" #{number}"
            names.append(name if day is None else f"{name} ({self.day_name(day)})")
        return names

    def day_name(self, day: int) -> str:
        """Return one of the problem's days as `Tue 08 Jan`, or without dates as `Day 2`."""
        if self.problem.date is None:
            return f"Day {day}"
        return f"{self.problem.date + timedelta(day - 1):%a %d %b}"

    @cached_property
    def spans(self) -> list[list[Spans]]:
        """The durations at each stop."""
        return [list(_spans(tour, self.problem.tolerance)) for tour in self.plan.tours]

    @cached_property
    def chances(self) -> list[list[float | None]]:
        """Each stop's chance of being late. A benchmark's times are taken to be certain."""
        if self.problem.benchmark and self.problem.spread is None:
            return [[None] * len(tour.stops) for tour in self.plan.tours]
        return late_chances(self.problem, self.plan)

    @cached_property
    def legs(self) -> list[list[Floats]]:
        """The line on the map that leads to each stop."""
        return [list(geometry.legs(tour.stops, self.positions)) for tour in self.plan.tours]

    @cached_property
    def has_roads(self) -> bool:
        """Whether any leg has its path."""
        return any(len(stop.path) for tour in self.plan.tours for stop in tour.stops)

    @cached_property
    def has_ride_limits(self) -> bool:
        """Whether ride times are worth showing."""
        return any(map(has_ride_limit, self.problem.items))


def costs_by_kind(plan: Plan) -> dict[str, float]:
    """Return the parts of a plan's cost, under their names for people."""
    costs: dict[str, float] = defaultdict(float)
    for tour in plan.tours:
        for kind, cost in tour.costs.items():
            costs[_COSTS.get(kind, kind[:1].upper() + kind[1:])] += cost
    return costs | {"Items left out": sum(entry.penalty or 0.0 for entry in plan.unserved)}


def working_time(tour: Tour) -> float:
    """Return the time from a tour's start to its end, less its unpaid breaks."""
    timed = [stop for stop in tour.stops if stop.departure < float("inf")]
    if not timed:
        return 0.0
    return timed[-1].departure - timed[0].arrival - sum(stop.unpaid or 0.0 for stop in timed)


def _spans(tour: Tour, tolerance: float) -> Iterator[Spans]:
    """Yield the durations at each stop. Stock rides from the departure of its trip."""
    left = trip = tour.stops[0].arrival if tour.stops else 0.0
    picked_up: dict[str | None, float] = {}
    for position, stop in enumerate(tour.stops):
        service, drive = stop.departure - stop.start, 0.0
        if stop.during != "service":
            service -= _breaks_within(tour, position)
            drive, left = stop.arrival - left, stop.departure
        if stop.action in ("start", "reload"):
            trip = stop.departure
        elif stop.action == "pickup":
            picked_up[stop.item] = stop.departure
        ride = stop.start - picked_up.get(stop.item, trip) if stop.action == "delivery" else None
        late = -(stop.slack or 0.0) if stop.item else 0.0
        yield Spans(drive, service, ride, late if late > tolerance else None)


def _breaks_within(tour: Tour, position: int) -> float:
    """Return the length of the breaks that interrupt the service at this position."""
    paused, following = 0.0, position + 1
    while following < len(tour.stops) and (stop := tour.stops[following]).during == "service":
        paused += stop.departure - stop.start
        following += 1
    return paused


def without_leg_prices(plan: Plan) -> Plan:
    """Return a VROOM request's plan as people should see it: its `km` hold the prices of legs."""

    def plain(tour: Tour) -> Tour:
        costs = dict(tour.costs)
        costs["driving"] = costs.pop("distance", 0.0) + costs.pop("tolls", 0.0)
        costs["service"] = costs.pop("territory", 0.0)
        stops = [replace(stop, km=None) for stop in tour.stops]
        return replace(tour, stops=stops, costs=costs, km=None)

    return replace(plan, tours=[plain(tour) for tour in plan.tours])
