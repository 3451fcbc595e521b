"""A route spelled out: for each step its place, the leg that leads there and its windows."""

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING, Literal, NamedTuple

from tdvrp.checker.timing.charging import with_charging_times
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Step, Vehicle, Window
from tdvrp.model.rules.breaks import openings, stretches
from tdvrp.model.rules.ride import ride_limit
from tdvrp.model.step import PLACED
from tdvrp.model.travel import arcs
from tdvrp.model.travel.arcs import ArcCurve, Stairs
from tdvrp.model.walking import is_too_far, walking_time
from tdvrp.model.windows import ordered

if TYPE_CHECKING:
    from tdvrp.checker.rules.cargo import Cargo

SERVICES = ("pickup", "delivery")


class Leg(NamedTuple):
    """The drive to a visit, and the parking after it."""

    curve: ArcCurve = arcs.STAY
    km: Stairs = Stairs()
    toll: Stairs = Stairs()
    parking: float = 0.0

    def part(self, since: float, until: float) -> "Leg":
        """The drive between two shares of the leg, without parking. The first has km and tolls."""
        xs, ys = self.curve
        curve = ArcCurve(xs, [x + (until - since) * (y - x) for x, y in zip(xs, ys, strict=True)])
        return Leg(curve) if since else Leg(curve, self.km, self.toll)


class Visit(NamedTuple):
    """A step, or the tour's start or end. It lasts `duration` and cannot begin before `release`.

    Whatever its windows, it begins by its `deadline`, which other stops set.

    A break on the road has the place that its leg began at. A break within a service takes no time
    of its own here: the service's `duration` includes it, and it begins `offset` after that starts.
    """

    step: Step
    place: int
    leg: Leg = Leg()
    duration: float = 0.0
    release: float = -inf
    windows: Sequence[Window] = ()
    item: Item | None = None
    rest: Break | None = None
    offset: float = 0.0
    deadline: float = inf


class Driver:
    """Spells out the routes of one vehicle, and remembers the legs that it has looked up.

    `effort` counts the work that timing them has taken, in visits that are timed from one start.
    `loads_at` is that of the `Route` at hand.
    """

    def __init__(self, problem: Problem, vehicle: Vehicle, loads_at: float = -inf) -> None:
        self.problem = problem
        self.vehicle = vehicle
        self.loads_at = loads_at
        self.travel = problem.travel_of(vehicle)
        self.stretches = stretches(vehicle.breaks, problem.hour)
        self.effort = 0
        self.cargo: Cargo | None = None
        self._legs: dict[tuple[int, int], Leg] = {}
        self._services: dict[Step, Visit] = {}
        self._ride_limits: dict[int, float] = {}

    def visits(self, steps: Sequence[Step]) -> list[Visit]:
        """The visits from start to end, for steps that the vehicle has."""
        vehicle, trips = self.vehicle, stock_by_trip(self.problem, steps)
        releases = (
            max((self.problem.items[index].release for index in stock), default=-inf)
            for stock in trips
        )
        loading = vehicle.loading if trips[int(_reloads_at_once(vehicle, steps))] else 0.0
        visits = [
            Visit(Step("start"), vehicle.start, Leg(), loading, max(next(releases), self.loads_at))
        ]
        breaks: list[Step] = []
        for step in steps:
            if step.action == "break":
                breaks.append(step)
                continue
            visit = self.service(step)
            if step.action == "reload":
                visit = visit._replace(release=max(next(releases), visit.release))
            visits += self._approach(visits[-1].place, breaks, visit)
            breaks = []
        visits += self._approach(visits[-1].place, breaks, Visit(Step("end"), vehicle.final))
        return with_charging_times(self, visits) if vehicle.battery else visits

    def _approach(self, here: int, breaks: Sequence[Step], goal: Visit) -> list[Visit]:
        """The visits of `breaks` and then `goal`, each with what is driven just before it."""
        if not breaks:
            return [Visit(goal.step, goal.place, self.leg(here, goal.place), *goal[3:])]
        visits, driven, paused = [], 0.0, 0.0

        def remainder(place: int) -> Leg:
            leg = self.leg(here, place)
            return leg.part(driven, 1.0)._replace(parking=leg.parking) if driven else leg

        for step in breaks:
            rest = self.vehicle.breaks[step.index]
            windows = () if rest.repeats or step.moved else openings(rest)
            visit = Visit(step, here, Leg(), rest.duration, step.not_before, windows, rest=rest)
            if interrupted(step) == "driving":
                visit = visit._replace(leg=self.leg(here, goal.place).part(driven, step.into))
                driven = step.into
            elif (step.ahead or here == ANYWHERE) and goal.step.action != "end":
                visit = visit._replace(place=goal.place, leg=remainder(goal.place))
                here, driven = goal.place, 0.0
            if interrupted(step) == "service":
                offset = step.into * goal.duration + paused
                visit = visit._replace(duration=0.0, windows=(), offset=offset)
                paused += rest.duration
            visits.append(visit)
        leg = remainder(goal.place)
        return [*visits, Visit(goal.step, goal.place, leg, goal.duration + paused, *goal[4:])]

    def service(self, step: Step) -> Visit:
        """A step other than a break, as far as it is the same in every route."""
        if step not in self._services:
            self._services[step] = self._service(step)
        return self._services[step]

    def ride_limit(self, index: int) -> float:
        """The longest ride of the item with this index."""
        if index not in self._ride_limits:
            item = self.problem.items[index]
            self._ride_limits[index] = ride_limit(self.problem, self.vehicle, item)
        return self._ride_limits[index]

    def leg(self, origin: int, place: int) -> Leg:
        """The leg between two places. From or to `ANYWHERE` nothing is driven or parked."""
        if origin == place or ANYWHERE in (origin, place):
            return Leg()
        if self.problem.locations and is_too_far(self.vehicle, self.problem.locations[place]):
            return Leg(arcs.NO_ROAD)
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
        walks = sum(walking_time(self.problem, self.vehicle, at) for at in (left, reached))
        return reached.parking * self.vehicle.parking_factor + walks

    def _service(self, step: Step) -> Visit:
        vehicle = self.vehicle
        if step.action == "reload":
            assert vehicle.reload is not None
            at, duration = vehicle.reload.at, vehicle.reload.duration
            return Visit(step, at, Leg(), duration, step.not_before, deadline=step.not_after)
        if step.action == "charge":
            assert vehicle.battery is not None
            return Visit(step, vehicle.battery.charge_at[step.index], Leg(), step.lasts or 0.0)
        item = self.problem.items[step.index]
        if step.action == "pickup":
            place, windows, release = item.pickup, item.pickup_window, item.release
        else:
            place, windows, release = item.delivery, item.delivery_window, -inf
        assert place is not None
        duration = service_time(vehicle, item, step.action)
        first, last = item.pickup_bounds if step.action == "pickup" else item.delivery_bounds
        release, last = max(release, first, step.not_before), min(last, step.not_after)
        return Visit(step, place, Leg(), duration, release, ordered(windows), item, deadline=last)


def service_time(vehicle: Vehicle, item: Item, action: str) -> float:
    """How long the item's pickup or delivery takes with this vehicle."""
    is_pickup = action == "pickup"
    special = item.pickup_service_by_vehicle if is_pickup else item.delivery_service_by_vehicle
    return special.get(vehicle.id, item.service(action) * vehicle.service_factor)


def interrupted(step: Step) -> Literal["driving", "service"] | None:
    """What the step interrupts, if it is a break that does."""
    if not step.into:
        return None
    return "service" if step.ahead else "driving"


def _reloads_at_once(vehicle: Vehicle, steps: Sequence[Step]) -> bool:
    """Whether a free tour begins with a reload at its own start, which spares it no loading."""
    if not vehicle.loading or vehicle.reload is None or vehicle.first_stops or vehicle.so_far:
        return False
    first = next((step.action for step in steps if step.action not in PLACED), None)
    return first == "reload" and vehicle.reload.at == vehicle.start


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
