"""All that an operator sees and can do. Each method also compiles with Numba."""

from collections.abc import Callable
from inspect import getmembers, isfunction, signature
from math import inf
from typing import Any

from numba.extending import overload_method

from tdvrp.kernels.compiler.backend.structs import StructType
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.operators.plugins.edits import (
    carry_out,
    insert_into,
    insert_queue,
    insert_queue_by_regret,
    insertion_cost,
    remove_strings,
)
from tdvrp.operators.plugins.proposal import LEAVE_OUT, NEW, REINSERT, RELOAD, price_buffer
from tdvrp.operators.plugins.reading import Numbers, PlanReader, Reals
from tdvrp.operators.plugins.review import BrokenProposalError


class PlanView(PlanReader):
    """The plan during one step, and the ways to change it.

    Items and vehicle types are numbered as in the problem. With n items, action i is the first or
    only stop of item i, and action n + i the delivery of an item that also has a pickup.

    Proposals leave the plan as it is until `apply`, which the methods that remove strings or
    insert call first, and which the end of the step calls too. Tours are numbered from 0, afresh
    after each `apply`. In the end the step is kept or undone as a whole.
    """

    def seed(self) -> int:
        """An action to work round, as the built-in operators choose it."""
        return pick_seed(self.state.walk)

    def fate(self) -> int:
        """Return how the last step ended: `REJECTED`, `ACCEPTED`, `IMPROVED`, `BEST`."""
        return self.state.fate

    def memory(self) -> Reals:
        """Numbers that are this operator's to keep from step to step. They are 0 at first."""
        return self.state.memory

    def price(self, vehicle: int, actions: Any) -> float:
        """The exact cost of a tour at its best start; infinite if it breaks any rule."""
        self._write(actions)
        return price_buffer(self.state, self._vehicle(vehicle), self.state.size, len(actions))

    def insertion_cost(self, item: int, tour: int) -> float:
        """About what an item adds at its best place in a tour, or in a `NEW` one; or infinity."""
        slot = self._slot(tour)
        if slot != NEW and self.state.solution.places[self._item(item)]["tour"] == slot:
            raise ValueError("the tour already has the item", item)
        return insertion_cost(self.state, self._item(item), slot)

    def replace_tour(self, tour: int, vehicle: int, actions: Any) -> None:
        """Propose a vehicle type and actions for a tour. Without actions it is dissolved."""
        self._propose(self._tour(tour).index, vehicle, actions)

    def add_tour(self, vehicle: int, actions: Any) -> None:
        """Propose one more tour."""
        self._propose(NEW, vehicle, actions)

    def remove(self, item: int) -> None:
        """Propose that an item, served or not, wait for a place. A locked one stays as it is."""
        self._release(item, REINSERT)

    def reinsert(self, item: int) -> None:
        """The same as `remove`: what still waits at the end goes to its best place, in order."""
        self._release(item, REINSERT)

    def leave_out(self, item: int) -> None:
        """Propose to take an item out of the plan, at its penalty."""
        self._release(item, LEAVE_OUT)

    def apply(self) -> bool:
        """Carry out the proposals so far. If False, the step will be undone whatever follows."""
        if not carry_out(self.state):
            raise BrokenProposalError
        return not self.state.hopeless

    def remove_strings(self, removed: float, longest: float) -> None:
        """Remove strings of up to `longest` stops from nearby tours, `removed` stops on average."""
        if not (1 <= removed < inf and 1 <= longest < inf):
            raise ValueError("strings have at least one stop, not", min(removed, longest))
        self.apply()
        remove_strings(self.state, float(removed), float(longest))

    def waiting(self) -> Numbers:
        """The items that have been removed and wait for a place, in the order of their removal."""
        self.apply()
        return self.state.walk.queue[: self.state.walk.queue_count].copy()

    def insert(self, item: int, tour: int) -> bool:
        """Put an item at its best place in a tour, or in a `NEW` one. Returns whether it fits."""
        slot = self._slot(tour)
        if self.apply() and self.tour_of(self._item(item)) >= 0:
            raise ValueError("to be inserted, an item must be in no tour; remove item", item)
        return insert_into(self.state, self._item(item), slot)

    def insert_greedily(self) -> None:
        """Put each waiting item at its best place, in one of several random orders."""
        self.apply()
        insert_queue(self.state, True)

    def insert_by_regret(self) -> None:
        """Insert the waiting items, each time the one whose average regret is largest."""
        self.apply()
        insert_queue_by_regret(self.state)

    def charge(self, iterations: float) -> None:
        """Count work of the operator's own, on top of one iteration a step and its prices."""
        if not 0 <= iterations < inf:
            raise ValueError("cannot charge", iterations)
        self.state.walk.work += iterations

    def _slot(self, tour: int) -> int:
        return NEW if tour == NEW else self._tour(tour).index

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

    def _release(self, item: int, wish: int) -> None:
        state, number = self.state, self._item(item)
        if state.instance.locked[number]:
            state.hopeless |= wish == LEAVE_OUT
        elif state.instance.wanted[number]:
            if not state.wishes[number]:
                state.released[state.released_count] = number
                state.released_count += 1
            state.wishes[number] = wish


def _teach_numba(method: Callable[..., Any]) -> None:
    def choose(plan: Any, *_: Any) -> Any:
        return method if plan == PlanView._numba_type_ else None

    choose.__signature__ = signature(method)  # type: ignore[attr-defined]
    overload_method(StructType, method.__name__, strict=False)(choose)  # type: ignore[call-arg]


for _name, _method in getmembers(PlanView, isfunction):
    if not hasattr(Struct, _name):
        _teach_numba(_method)
