"""A route spelled out: for each step its place, the leg that leads there and its windows."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from tdvrp.model.problem import ANYWHERE, Item, Problem, Step, Vehicle, Window
from tdvrp.model.travel import arcs
from tdvrp.model.travel.arcs import Curve, Stairs
from tdvrp.model.windows import ordered


class Leg(NamedTuple):
    """The drive to a visit, and the parking after it."""

    curve: Curve = arcs.STAY
    km: Stairs = Stairs()
    toll: Stairs = Stairs()
    parking: float = 0.0


class Visit(NamedTuple):
    """A step, or the tour's start or end. It lasts `duration` and cannot begin before `release`."""

    step: Step
    place: int
    leg: Leg = Leg()
    duration: float = 0.0
    release: float = -inf
    windows: Sequence[Window] = ()
    item: Item | None = None


class Driver:
    """Spells out the routes of one vehicle, and remembers the legs that it has looked up."""

    def __init__(self, problem: Problem, vehicle: Vehicle) -> None:
        self.problem = problem
        self.vehicle = vehicle
        self.travel = problem.travel_of(vehicle)
        self._legs: dict[tuple[int, int], Leg] = {}
        self._services: dict[Step, Visit] = {}

    def visits(self, steps: Sequence[Step]) -> list[Visit]:
        """The visits from start to end, for steps that the vehicle has."""
        releases = (
            max((self.problem.items[index].release for index in stock), default=-inf)
            for stock in stock_by_trip(self.problem, steps)
        )
        visits = [Visit(Step("start"), self.vehicle.start, release=next(releases))]
        for position, step in enumerate(steps):
            here = visits[-1].place
            if step.action == "break":
                rest = self.vehicle.breaks[step.index]
                ahead = (self.service(s).place for s in steps[position:] if s.action != "break")
                place = next(ahead, here) if step.ahead or here == ANYWHERE else here
                visit = Visit(step, place, duration=rest.duration, windows=[rest.window])
            elif step.action == "reload":
                visit = self.service(step)._replace(release=next(releases))
            else:
                visit = self.service(step)
            visits.append(Visit(step, visit.place, self.leg(here, visit.place), *visit[3:]))
        end = self.vehicle.final
        return [*visits, Visit(Step("end"), end, self.leg(visits[-1].place, end))]

    def service(self, step: Step) -> Visit:
        """A pickup, delivery or reload, as far as it is the same in every route."""
        if step not in self._services:
            self._services[step] = self._service(step)
        return self._services[step]

    def leg(self, origin: int, place: int) -> Leg:
        """The leg between two places. From or to `ANYWHERE` nothing is driven or parked."""
        if origin == place or ANYWHERE in (origin, place):
            return Leg()
        if (origin, place) not in self._legs:
            travel, size = self.travel, self.travel.size
            curve = arcs.curve(travel, origin, place, horizon=self.vehicle.shift[1])
            self._legs[origin, place] = Leg(
                curve,
                arcs.stairs(travel.distances if curve.xs else None, size, origin, place),
                arcs.stairs(travel.tolls, size, origin, place),
                self._parking(origin, place),
            )
        return self._legs[origin, place]

    def _parking(self, origin: int, place: int) -> float:
        if not self.problem.locations:
            return 0.0
        left, reached = self.problem.locations[origin], self.problem.locations[place]
        if reached.parking_spot is not None and reached.parking_spot == left.parking_spot:
            return 0.0
        return reached.parking * self.vehicle.parking_factor

    def _service(self, step: Step) -> Visit:
        vehicle = self.vehicle
        if step.action == "reload":
            assert vehicle.reload is not None
            return Visit(step, vehicle.reload.at, duration=vehicle.reload.duration)
        item = self.problem.items[step.index]
        if step.action == "pickup":
            place, windows, release = item.pickup, item.pickup_window, item.release
            usual, special = item.pickup_service, item.pickup_service_by_vehicle
        else:
            place, windows, release = item.delivery, item.delivery_window, -inf
            usual, special = item.delivery_service, item.delivery_service_by_vehicle
        assert place is not None
        duration = special.get(vehicle.id, usual * vehicle.service_factor)
        return Visit(step, place, Leg(), duration, release, ordered(windows), item)


def stock_by_trip(problem: Problem, steps: Sequence[Step]) -> list[list[int]]:
    """For each trip, the items that are loaded at its start, in the order of their deliveries."""
    trips: list[list[int]] = [[]]
    for step in steps:
        if step.action == "reload":
            trips.append([])
        elif step.action == "delivery" and problem.items[step.index].pickup is None:
            trips[-1].append(step.index)
    return trips


def services(problem: Problem, index: int) -> list[Step]:
    """The steps that serve an item: its pickup, its delivery or both."""
    item = problem.items[index]
    steps = [(Step("pickup", index), item.pickup), (Step("delivery", index), item.delivery)]
    return [step for step, place in steps if place is not None]
