"""All that an operator from outside sees and can do. Each method also compiles with Numba."""

from collections.abc import Callable
from inspect import isfunction, signature
from math import inf
from typing import Any

import numpy as np
from numba.extending import overload_method
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Struct, StructType
from tdvrp.kernels.instance import COLLECT, PICKUP
from tdvrp.kernels.random import uniform
from tdvrp.operators.plugins.proposal import (
    LEAVE_OUT,
    NEW,
    REINSERT,
    RELOAD,
    Proposal,
    is_action,
    price_buffer,
    travel_time,
)

Numbers = NDArray[np.int64]


class PlanView(Struct):
    """The current plan, which stays the same throughout a step, and a proposal to change it.

    Items and vehicle types are numbered as in the problem. With n items, action i is the first or
    only stop of item i, and action n + i the delivery of an item that also has a pickup. Tours are
    numbered from 0 afresh in each step. Arrays that it returns are copies.
    """

    state: Proposal  # not public

    def item_count(self) -> int:
        """Served or not."""
        return self.state.instance.item_count

    def vehicle_count(self) -> int:
        """The number of vehicle types."""
        return self.state.instance.vehicle_count

    def tour_count(self) -> int:
        """It may be 0."""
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
        return self._tour(tour).cost

    def spare(self, vehicle: int) -> int:
        """How many vehicles of a type have no tour."""
        return int(self.state.solution.spare[self._vehicle(vehicle).index])

    def unserved(self) -> Numbers:
        """The items in no tour, but for those that no vehicle may carry."""
        return self.state.solution.unserved[: self.state.solution.unserved_count].copy()

    def tour_of(self, action: int) -> int:
        """The tour that has an item's action, or -1."""
        solution = self.state.solution
        index = solution.places[self._action(action)]["tour"]
        return solution.tours[index].place if index >= 0 else -1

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
        """For leaving an item out; infinite if it is required."""
        instance = self.state.instance
        return inf if instance.required[self._item(item)] else float(instance.penalties[item])

    def friends(self, action: int) -> Numbers:
        """The actions nearest in space and time, the nearest first."""
        wanted = self.state.instance.wanted[self.item(action)]
        friends = self.state.walk.friends[action]
        return friends[: len(friends) if wanted else 0].astype(np.int64)

    def travel_time(self, vehicle: int, origin: int, target: int, departure: float) -> float:
        """From one action to another, parking included."""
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

    def price(self, vehicle: int, actions: Any) -> float:
        """The exact cost of a tour at its best start; infinite if it breaks any rule."""
        self._write(actions)
        return price_buffer(self.state, self._vehicle(vehicle), self.state.size, len(actions))

    def replace_tour(self, tour: int, vehicle: int, actions: Any) -> None:
        """Propose a vehicle type and actions for a tour. Without actions it is dissolved."""
        self._propose(self._tour(tour).index, vehicle, actions)

    def add_tour(self, vehicle: int, actions: Any) -> None:
        """Propose one more tour."""
        self._propose(NEW, vehicle, actions)

    def reinsert(self, item: int) -> None:
        """Propose to put an item at its best place: after all else, in the order of these calls."""
        self._release(item, REINSERT)

    def leave_out(self, item: int) -> None:
        """Propose to take an item out of the plan, at its penalty."""
        self._release(item, LEAVE_OUT)

    def charge(self, iterations: float) -> None:
        """Count work of the operator's own, on top of one iteration a step and its prices."""
        if not 0 <= iterations < inf:
            raise ValueError("cannot charge", iterations)
        self.state.walk.work += iterations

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

    def _write(self, actions: Any) -> None:
        buffer, size = self.state.buffer, self.state.size
        if size + len(actions) > len(buffer):
            raise ValueError("these are far more actions than the problem has")
        for k, action in enumerate(actions):
            buffer[size + k] = RELOAD if action == RELOAD else self._action(action)

    def _propose(self, slot: int, vehicle: int, actions: Any) -> None:
        state = self.state
        if state.tour_count == len(state.tours):
            raise ValueError("these are far more tours than the fleet has vehicles")
        self._write(actions)
        tour = state.tours[state.tour_count]
        tour["slot"], tour["vehicle"] = slot, self._vehicle(vehicle).index
        tour["first"], tour["count"] = state.size, len(actions)
        state.tour_count, state.size = state.tour_count + 1, state.size + len(actions)

    def _release(self, item: int, fate: int) -> None:
        state, number = self.state, self._item(item)
        if state.instance.wanted[number]:
            if not state.fates[number]:
                state.released[state.released_count] = number
                state.released_count += 1
            state.fates[number] = fate


def _teach_numba(method: Callable[..., Any]) -> None:
    def choose(plan: Any, *_: Any) -> Any:
        return method if plan == PlanView._numba_type_ else None

    choose.__signature__ = signature(method)  # type: ignore[attr-defined]
    overload_method(StructType, method.__name__, strict=False)(choose)  # type: ignore[call-arg]


for _member in vars(PlanView).values():
    if isfunction(_member):
        _teach_numba(_member)
