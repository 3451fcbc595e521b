"""Proofs that no vehicle can serve an item, whatever the rest of the plan is."""

from collections import defaultdict
from dataclasses import fields
from itertools import islice

from tdvrp.checker.rules.register import obstacle
from tdvrp.checker.timing.visits import Driver
from tdvrp.checker.unserved.least_trips import TripBounds
from tdvrp.checker.unserved.obstacles import Reach
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.wording import listing

_NO_OBSTACLE = {"id", "ids", "count", "extra", "travel", "fixed_cost", "cost_per_hour"}


class FleetLimits:
    """The vehicle types that have a vehicle. Of those that are alike, one is examined for all."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.kinds = [kind for kind, vehicle in enumerate(problem.vehicles) if vehicle.count != 0]
        self.drivers = [Driver(problem, vehicle) for vehicle in problem.vehicles]
        self.bounds = {
            t: TripBounds(problem, t) for t in {driver.travel for driver in self.drivers}
        }
        self._reach: dict[int, Reach] = {}
        named = {
            name
            for item in problem.items
            for names in (item.pickup_service_by_vehicle, item.delivery_service_by_vehicle)
            for name in (*names, *(item.vehicles or ()))
        }
        alike = defaultdict(list)
        for kind in self.kinds:
            vehicle = problem.vehicles[kind]
            terms = [
                getattr(vehicle, f.name) for f in fields(Vehicle) if f.name not in _NO_OBSTACLE
            ]
            alike[vehicle.id if vehicle.id in named else None, vehicle.travel, repr(terms)].append(
                kind
            )
        self._alike = list(alike.values())

    def may_carry(self, kind: int, index: int) -> bool:
        """Whether only roads and times could keep the item off this type of vehicle."""
        return not obstacle(self.problem, self.problem.vehicles[kind], self.problem.items[index])

    def may_serve(self, kind: int, index: int) -> bool:
        """Whether nothing proves that this type of vehicle cannot serve the item."""
        return self.may_carry(kind, index) and not self._reach_of(kind).obstacle(index)

    def impossible(self, index: int) -> str | None:
        """Why no vehicle can serve the item. Those that come nearest to it are named first."""
        problem, item = self.problem, self.problem.items[index]
        if item.id in problem.unreachable:
            return problem.unreachable[item.id]
        far: dict[str, list[int]] = defaultdict(list)
        unfit: dict[str, list[int]] = defaultdict(list)
        for kinds in self._alike:
            if cause := obstacle(problem, problem.vehicles[kinds[0]], item):
                unfit[cause] += kinds
            elif cause := self._reach_of(kinds[0]).obstacle(index):
                far[cause] += kinds
            else:
                return None
        causes = far | unfit
        if len(causes) < 2:
            return f"Impossible on any vehicle: {next(iter(causes), 'every count is 0')}."
        parts = [
            f"On {listing((problem.vehicles[kind].id for kind in sorted(kinds)), 3)}: {cause}."
            for cause, kinds in islice(causes.items(), 3)
        ]
        others = ["The others cannot carry it either."] * (len(causes) > 3)
        return " ".join(["Impossible on any vehicle.", *parts, *others])

    def _reach_of(self, kind: int) -> Reach:
        if kind not in self._reach:
            driver = self.drivers[kind]
            self._reach[kind] = Reach(driver, self.bounds[driver.travel])
        return self._reach[kind]
