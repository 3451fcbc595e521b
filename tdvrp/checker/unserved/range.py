"""What a battery's range means for an item that is left out: a proof, or charges to try it with."""

from collections.abc import Callable, Sequence
from math import inf

from tdvrp.checker.rules.battery import TOO_FAR
from tdvrp.checker.timing.schedule import drive
from tdvrp.checker.timing.visits import Driver
from tdvrp.model.problem import Step
from tdvrp.model.rules.battery import range_at_start
from tdvrp.model.step import PLACED
from tdvrp.model.wording import place_id, rounded

Distance = Callable[[int, int], float]


class StationReach:
    """The stations that a vehicle can get to and get home from, by lower bounds on the `km`."""

    def __init__(self, driver: Driver, km: Distance) -> None:
        vehicle, battery = driver.vehicle, driver.vehicle.battery
        assert battery is not None
        self.problem, self.battery, self.km = driver.problem, battery, km
        self.full = battery.km - battery.reserve_km + self.problem.tolerance
        at_start = max(range_at_start(vehicle) - battery.reserve_km, 0.0) + self.problem.tolerance
        self.origins = self._spread(vehicle.start, at_start, km)
        self.goals = self._spread(vehicle.final, self.full, lambda goal, place: km(place, goal))

    def _spread(self, first: int, at_first: float, km: Distance) -> list[tuple[int, float]]:
        """Return a place and the stations that are connected to it, each with the range there."""
        found, others = [(first, at_first)], set(self.battery.charge_at)
        for place, left in found:
            near = sorted(station for station in others if km(place, station) <= left)
            others.difference_update(near)
            found += [(station, self.full) for station in near]
        return found

    def obstacle(self, place: int) -> str | None:
        """Return why the range cannot take the vehicle to a place and on, if it cannot."""
        origin, left = max(self.origins, key=lambda each: each[1] - self.km(each[0], place))
        goal = min((goal for goal, _ in self.goals), key=lambda each: self.km(place, each))
        there, onward = self.km(origin, place), self.km(place, goal)
        if there + onward <= left or there + onward == inf:
            return None
        names = (place_id(self.problem, each) for each in (origin, place, goal))
        return (
            "the shortest way without a charge, from {} by {} to {}, is ".format(*names)
            + f"{rounded(there + onward)} km, its battery has {rounded(left)} km"
            + " above its reserve" * bool(self.battery.reserve_km)
        )


def recharged(driver: Driver, steps: Sequence[Step]) -> Sequence[Step]:
    """Return the steps, with charges placed anew if theirs do not suffice. Times play no part."""
    if driver.vehicle.battery is None or not _lacks_range(driver, steps):
        return steps
    work = [step for step in steps if step.action not in PLACED]
    found = _with_charges(driver, work)
    return steps if found is None else found


def _lacks_range(driver: Driver, steps: Sequence[Step]) -> bool:
    faults = drive(driver, driver.visits(steps), driver.vehicle.shift[0]).faults
    return any(fault.startswith(TOO_FAR) for fault in faults)


def _with_charges(driver: Driver, work: Sequence[Step]) -> list[Step] | None:
    """Return the shortest way to add charges that this finds: one label for each last station."""
    battery, places = driver.vehicle.battery, [visit.place for visit in driver.visits(work)]
    assert battery is not None

    def km(origin: int, place: int) -> float:
        leg = driver.leg(origin, place)
        return max(leg.km.values) if leg.curve.xs else inf

    full, stations = battery.km - battery.reserve_km, list(enumerate(battery.charge_at))
    labels = [(0.0, range_at_start(driver.vehicle) - battery.reserve_km, list[Step]())]
    for here, there, step in zip(places, places[1:], [*work, None], strict=False):
        sources, waiting = [(here, *label) for label in labels], dict(stations)
        for place, total, left, steps in sources:
            for k in [k for k, at in waiting.items() if km(place, at) <= max(left, 0.0)]:
                at = waiting.pop(k)
                sources.append((at, total + km(place, at), full, [*steps, Step("charge", k)]))
        driver.effort += len(sources) + len(stations)
        arrivals = sorted(
            (total + km(place, there), km(place, there) - left, len(steps), steps)
            for place, total, left, steps in sources
            if km(place, there) <= max(left, 0.0)
        )
        labels = []
        for total, lack, _, steps in arrivals:
            if not labels or -lack > labels[-1][1]:
                labels.append((total, -lack, [*steps, step] if step else steps))
    return labels[0][2] if labels else None
