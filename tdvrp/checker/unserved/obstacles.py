"""What proves that a vehicle cannot carry an item, whatever else its tour holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

from tdvrp.checker.timing.schedule import grace, serve
from tdvrp.checker.timing.visits import Driver, Visit, services
from tdvrp.checker.unserved.least_trips import Measure, TripBounds
from tdvrp.checker.unserved.range import StationReach
from tdvrp.model.problem import ANYWHERE, Step
from tdvrp.model.rules.stock import can_reload, loads_at_reload, loads_at_start
from tdvrp.model.walking import is_too_far, walking_time
from tdvrp.model.wording import clock, place_id, rounded, span


class Roads(NamedTuple):
    """The arrival for (origin, place, departure), and the least (measure, origin, place)."""

    arrival: Callable[[int, int, float], float]
    least: Callable[[Measure, int, int], float]


class Reach:
    """Obstacles of road, time and distance for one vehicle."""

    def __init__(self, driver: Driver, bounds: TripBounds) -> None:
        self.driver, self.problem, self.vehicle = driver, driver.problem, driver.vehicle
        self._direct = Roads(self._direct_arrival, self._direct_least)
        self._detours = Roads(bounds.arrival, bounds.least)
        self._stations: dict[Roads, StationReach] = {}
        self._margin = self.problem.tolerance + 1e-12 * max(map(abs, self.vehicle.shift))

    def obstacle(self, index: int) -> str | None:
        """Return why roads and times rule out an item that the vehicle may carry, if they do."""
        visits = [self.driver.service(step) for step in services(self.problem, index)]
        return self._obstacle(visits, self._direct) and self._obstacle(visits, self._detours)

    def _obstacle(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        tests = self._too_late, self._too_far, self._beyond_range, self._too_long, self._long_ride
        return next(filter(None, (test(visits, roads) for test in tests)), None)

    def _too_late(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        problem, vehicle = self.problem, self.vehicle
        origins = self._origins(visits[0], roads)
        for visit in [*visits, Visit(Step("end"), vehicle.final)]:
            arrival = min(self._arrival(roads, here, visit.place, now) for here, now in origins)
            if arrival == inf:
                ends = place_id(problem, origins[-1][0]), place_id(problem, visit.place)
                return "no road leads from {} to {}, not even by other stops".format(*ends)
            timing = serve(visit, arrival, self._margin)
            closes = timing.window[1] if timing.window else inf
            if timing.start > closes + grace(visit) + self._margin:
                first = "released" if visit.release > arrival else "earliest arrival"
                late = f" (max_late is {span(problem, grace(visit))})" if grace(visit) else ""
                return (
                    f"{first} {clock(problem, timing.start)}{self._loading(visit)}, "
                    f"{visit.step.action} window closes {clock(problem, closes)}{late}"
                )
            origins = [(visit.place, timing.departure)]
        if arrival > vehicle.shift[1] + self._margin:
            return (
                f"earliest end of a tour with it {clock(problem, arrival)}"
                f"{self._loading(visits[0])}, shift ends {clock(problem, vehicle.shift[1])}"
            )
        return None

    def _loading(self, visit: Visit) -> str:
        vehicle, item = self.vehicle, visit.item
        if vehicle.loading and item and item.pickup is None and loads_at_start(vehicle, item):
            return f" (loading takes {span(self.problem, vehicle.loading)})"
        return ""

    def _origins(self, first: Visit, roads: Roads) -> list[tuple[int, float]]:
        """Where and when the vehicle can set out for the item's first stop."""
        vehicle, item = self.vehicle, first.item
        if item is None or item.pickup is not None:
            return [(vehicle.start, vehicle.shift[0])]
        origins = []
        if vehicle.reload and can_reload(vehicle) and loads_at_reload(vehicle, item):
            there = self._arrival(roads, vehicle.start, vehicle.reload.at, vehicle.shift[0])
            origins.append((vehicle.reload.at, max(there, item.release) + vehicle.reload.duration))
        if loads_at_start(vehicle, item):
            origins.append((vehicle.start, max(vehicle.shift[0], item.release) + vehicle.loading))
        return origins

    def _legs(self, measure: Measure, places: Sequence[int], roads: Roads) -> list[float]:
        return [
            0.0 if u == v or ANYWHERE in (u, v) else roads.least(measure, u, v)
            for u, v in pairwise(places)
        ]

    def _too_far(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        problem, vehicle, item = self.problem, self.vehicle, visits[0].item
        places = [vehicle.start, *(visit.place for visit in visits), vehicle.final]
        if item and item.pickup is None and vehicle.reload and not loads_at_start(vehicle, item):
            places.insert(1, vehicle.reload.at)
        if vehicle.max_km < inf:
            km = sum(self._legs("km", places, roads))
            if km > vehicle.max_km + self._margin:
                limit = rounded(vehicle.max_km)
                return f"a tour with it drives at least {rounded(km)} km, max_km is {limit}"
        if vehicle.max_driving < inf:
            driving = sum(self._legs("time", places, roads))
            if driving > vehicle.max_driving + 4 * self._margin:
                return (
                    f"a tour with it drives for at least {span(problem, driving)}, max_driving is "
                    f"{span(problem, vehicle.max_driving)}"
                )
        return None

    def _beyond_range(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        if self.vehicle.battery is None:
            return None
        if roads not in self._stations:
            km = cache(lambda *ends: self._legs("km", ends, roads)[0])
            self._stations[roads] = StationReach(self.driver, km)
        return next(filter(None, (self._stations[roads].obstacle(v.place) for v in visits)), None)

    def _long_ride(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        first, last = visits[0], visits[-1]
        limit = self.driver.ride_limit(last.step.index)
        if limit == inf:
            return None
        ends = f"max_ride is {span(self.problem, limit)}"
        pair = first is not last
        origins = [first.place] if pair else [place for place, _ in self._origins(first, roads)]
        drive = min(self._legs("time", [origin, last.place], roads)[0] for origin in origins)
        if drive > limit + 2 * self._margin:
            return f"its drive alone takes at least {span(self.problem, drive)}, {ends}"
        pauses = any("service" in rest.interrupts for rest in self.vehicle.breaks)
        if pair and first.windows and last.windows and not pauses:
            wait = last.windows[0][0] - (first.windows[-1][1] + grace(first) + first.duration)
            if wait > limit + 4 * self._margin:
                return f"its windows make the ride at least {span(self.problem, wait)}, {ends}"
        return None

    def _too_long(self, visits: Sequence[Visit], roads: Roads) -> str | None:
        problem, vehicle = self.problem, self.vehicle
        key = "max_total_duration"
        key = key if vehicle.max_total_duration < vehicle.max_duration else "max_duration"
        if (limit := getattr(vehicle, key)) == inf:
            return None
        places = [vehicle.start, *(visit.place for visit in visits), vehicle.final]
        out, *between, back = self._legs("time", places, roads)
        first, last = visits[0], visits[-1]
        latest_start = vehicle.shift[0] if vehicle.depart == "at_shift_start" else inf
        if first.windows:
            latest_start = min(latest_start, first.windows[-1][1] + grace(first) - out)
        earliest_end = (last.windows[0][0] if last.windows else -inf) + last.duration + back
        work = out + sum(between) + back + sum(visit.duration for visit in visits)
        duration = max(work, earliest_end - latest_start)
        if duration > limit + 4 * self._margin:
            return (
                f"a tour with it lasts at least {span(problem, duration)}, {key} is "
                f"{span(problem, limit)}"
            )
        return None

    def _arrival(self, roads: Roads, origin: int, place: int, departure: float) -> float:
        if origin == place or ANYWHERE in (origin, place) or departure == inf:
            return departure
        parking = 0.0
        if self.problem.locations:
            location = self.problem.locations[place]
            if is_too_far(self.vehicle, location):
                return inf
            if self._spots[location.parking_spot] < 2:
                parking = location.parking * self.vehicle.parking_factor
                parking += walking_time(self.problem, self.vehicle, location)
        return roads.arrival(origin, place, departure) + parking

    @cached_property
    def _spots(self) -> Counter[str | None]:
        """How many locations share each parking spot."""
        return Counter(
            place.parking_spot for place in self.problem.locations if place.parking_spot is not None
        )

    def _direct_arrival(self, origin: int, place: int, departure: float) -> float:
        return self.driver.leg(origin, place).curve.at(departure, self.problem.tolerance)

    def _direct_least(self, measure: Measure, origin: int, place: int) -> float:
        leg = self.driver.leg(origin, place)
        return leg.curve.least_time() if measure == "time" else min(leg.km.values)
