"""What an operator can read of the plan and its problem. Each method also compiles with Numba."""

from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.instance import COLLECT, PICKUP
from tdvrp.kernels.random import uniform
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.model.tour_view import TourView
from tdvrp.operators.plugins.legs import drive_as_priced, loads_of, view_of
from tdvrp.operators.plugins.proposal import RELOAD, Proposal, is_action, price_copy, travel_time

Numbers = NDArray[np.int64]
Reals = NDArray[np.float64]


class PlanReader(Struct):
    """The half of `PlanView` that changes nothing. Arrays that it returns are copies."""

    state: Proposal  # not public

    def item_count(self) -> int:
        """Served or not."""
        return self.state.instance.item_count

    def vehicle_count(self) -> int:
        """The number of vehicle types."""
        return self.state.instance.vehicle_count

    def tour_count(self) -> int:
        """Return the number of tours, which may be 0."""
        return self.state.solution.used

    def actions(self, tour: int) -> Numbers:
        """A tour's actions in order, without its start, end and breaks."""
        driven, items = self._tour(tour), self.item_count()
        actions = np.empty(driven.size - 2, np.int64)
        numbers = driven.visits["action"]
        for k in range(len(actions)):
            actions[k] = numbers[k + 1] if numbers[k + 1] < 2 * items else RELOAD
        return actions

    def vehicle(self, tour: int) -> int:
        """A tour's vehicle type."""
        return self._tour(tour).vehicle.index

    def cost(self, tour: int) -> float:
        """A tour's exact cost."""
        return exact_cost(self.state.solution, self._tour(tour))

    def timetable(self, tour: int) -> TourView:
        """A tour with the times at which it would be driven: its services, legs and breaks."""
        draft = self.state.walk.trial.draft
        if not price_copy(self.state, self._tour(tour)) < inf:
            raise ValueError("this step has left no timetable for tour", tour)
        drive_as_priced(draft)
        return view_of(draft, True)

    def earliest(self, tour: int) -> Reals:
        """For each of a tour's actions, the earliest moment at which its service can start."""
        driven = self._tour(tour)
        visits, vehicle = driven.visits, driven.vehicle
        times, leaves = np.empty(driven.size - 2), vehicle.actions[vehicle.start]["opens"]
        for k in range(len(times)):
            service = vehicle.actions[visits[k + 1]["action"]]["service"]
            leaves += visits[k]["leg"] + service
            times[k] = (visits[k + 1]["earliest"] if vehicle.timed else leaves) - service
        return times

    def latest(self, tour: int) -> Reals:
        """For each of a tour's actions, the latest arrival from which the rest is in time."""
        driven = self._tour(tour)
        visits, vehicle = driven.visits, driven.vehicle
        times, arrives = np.empty(driven.size - 2), vehicle.actions[vehicle.end]["closes"]
        for k in range(len(times) - 1, -1, -1):
            action = vehicle.actions[visits[k + 1]["action"]]
            arrives = min(arrives - visits[k + 1]["leg"] - action["service"], action["closes"])
            times[k] = visits[k + 1]["latest"] if vehicle.timed else arrives
        return times

    def slack(self, tour: int) -> Reals:
        """For each of a tour's actions, how far its service can be put off."""
        return np.maximum(self.latest(tour) - self.earliest(tour), 0.0)

    def loads(self, tour: int) -> Reals:
        """What is aboard after each of a tour's actions, with a column for each dimension."""
        return loads_of(self._tour(tour))[1:]

    def spare(self, vehicle: int) -> int:
        """How many vehicles of a type have no tour."""
        return int(self.state.solution.spare[self._vehicle(vehicle).index])

    def unserved(self) -> Numbers:
        """The items in no tour when the step began, but for those that no vehicle may carry."""
        return self.state.solution.unserved[: self.state.solution.unserved_count].copy()

    def tour_of(self, action: int) -> int:
        """The tour that has an item's action, or -1."""
        solution = self.state.solution
        index = solution.places[self._action(action)]["tour"]
        return solution.tours[index].place if index >= 0 else -1

    def position(self, action: int) -> int:
        """An action's index among those of its tour, or -1."""
        place = self.state.solution.places[self._action(action)]
        return int(place["position"]) - 1 if place["tour"] >= 0 else -1

    def item(self, action: int) -> int:
        """The item that an action belongs to."""
        return self._action(action) % self.item_count()

    def partner(self, action: int) -> int:
        """The other action of the same item, or -1."""
        return int(self.state.instance.actions[self._action(action)]["partner"])

    def is_pickup(self, action: int) -> bool:
        """Whether the action loads its item."""
        kind = self.state.instance.actions[self._action(action)]["kind"]
        return bool(kind == PICKUP or kind == COLLECT)

    def location(self, action: int) -> int:
        """An index into the problem's locations."""
        return int(self.state.instance.actions[self._action(action)]["location"])

    def window(self, action: int) -> tuple[float, float]:
        """About the first and the last moment at which its service can start."""
        record = self.state.instance.actions[self._action(action)]
        return float(record["opens"]), float(record["closes"])

    def share(self, item: int, vehicle: int) -> float:
        """How much of a vehicle an item fills, in the dimension in which that is most."""
        sizes, most = self.state.instance.sizes[self._item(item)], 0.0
        for k, capacity in enumerate(self._vehicle(vehicle).capacity):
            most = max(most, float(sizes[k] / max(capacity, 1)))
        return most

    def penalty(self, item: int) -> float:
        """Return the cost of leaving an item out; infinite if it is required."""
        instance = self.state.instance
        return inf if instance.required[self._item(item)] else float(instance.penalties[item])

    def friends(self, action: int) -> Numbers:
        """The actions nearest in space and time, the nearest first."""
        wanted = self.state.instance.wanted[self.item(action)]
        friends = self.state.walk.friends[action]
        return friends[: len(friends) if wanted else 0].astype(np.int64)

    def travel_time(self, vehicle: int, origin: int, target: int, departure: float) -> float:
        """Return the time from one action to another, parking included."""
        if not abs(departure) < inf:
            raise ValueError("a departure must be finite, not", departure)
        here, there = self.location(origin), self.location(target)
        return travel_time(self._vehicle(vehicle), here, there, float(departure))

    def random(self) -> float:
        """A number in [0, 1), which follows from the run's seed."""
        return uniform(self.state.walk.random)

    def below(self, bound: int) -> int:
        """A random whole number from 0 to `bound` - 1."""
        if bound < 1:
            raise ValueError("there is no whole number from 0 to", bound - 1)
        return int(self.random() * bound)

    def _tour(self, tour: int) -> Any:
        solution = self.state.solution
        if not 0 <= tour < solution.used:
            raise IndexError("there is no tour", tour)
        return solution.tours[solution.order[tour]]

    def _vehicle(self, vehicle: int) -> Any:
        if not 0 <= vehicle < self.vehicle_count():
            raise IndexError("there is no vehicle type", vehicle)
        return self.state.instance.vehicles[vehicle]

    def _item(self, item: int) -> int:
        if not 0 <= item < self.item_count() or item != int(item):
            raise IndexError("there is no item", item)
        return int(item)

    def _action(self, action: int) -> int:
        if not is_action(self.state.instance, float(action)):
            raise IndexError("no item has the action", action)
        return int(action)
