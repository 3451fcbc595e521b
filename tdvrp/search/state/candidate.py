"""A solution as plain data, which can leave its search, and the way into and out of a walk."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.plan_rules.gate import offender
from tdvrp.kernels.plan_rules.priority import OPTIONAL
from tdvrp.kernels.solution.changes import Change, apply, price
from tdvrp.kernels.solution.edits import clear
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.walk.steps import Walk, accept
from tdvrp.search.state.amounts import adopt_amounts, with_amounts
from tdvrp.search.state.pins import Times, mend_pins, pins_along, set_pins


class Itinerary(NamedTuple):
    """A vehicle type's index, its actions between start and end, and their exact cost.

    Where items are split, `amounts` has that of each action's part, and 0 for other actions.
    Where there are links, `pins` has by position, from the start on, each stop's time or NaN.
    """

    vehicle: int
    actions: NDArray[np.int32]
    cost: float = 0.0
    amounts: NDArray[np.int64] | None = None
    pins: Times | None = None
    stays: NDArray[np.void] | None = None  # by position, if it takes docks: see `bookings`

    def only(self, kept: NDArray[np.bool_], cost: float = 0.0) -> "Itinerary":
        """Return the tour with only the actions at the flagged positions."""
        amounts = None if self.amounts is None else self.amounts[kept]
        pins = None if self.pins is None else self.pins[np.append(True, kept)]
        return Itinerary(self.vehicle, self.actions[kept], cost, amounts, pins)


@dataclass(frozen=True)
class Candidate:
    """A solution as plain data.

    `cost` includes penalties, and the weight of each tour where fewer tours rank first.

    Where there are priorities, `shortfall` weighs the missing items so that each outweighs all
    those of lower priority together.
    """

    tours: Sequence[Itinerary]
    cost: float
    missing: int
    shortfall: int | None = None

    @property
    def rank(self) -> tuple[float, float]:
        """The key by which candidates are compared; smaller is better."""
        if self.cost == inf:
            return inf, inf
        return (self.missing if self.shortfall is None else self.shortfall), self.cost


class LockError(ValueError):
    """No feasible tour begins with the locked stops of the vehicle whose index is `args[0]`."""


def _shortfall(instance: Instance, missing_by_level: NDArray[np.int64]) -> int | None:
    """The counts as the digits of one number, for which Python's integers always have room."""
    if len(missing_by_level) == 1:
        return None
    total = 0
    for missing in reversed(missing_by_level.tolist()):
        total = total * (instance.item_count + 1) + missing
    return total


def standing_at(solution: Solution, tours: Sequence[Itinerary]) -> Candidate:
    """A solution as of its last commit, given its tours."""
    if solution.instance.links.count:
        tours = with_pins(solution.instance, tours, solution.pins.low)
    shortfall = _shortfall(solution.instance, solution.missing_by_level)
    tours = with_amounts(tours, solution.cuts.amounts)
    return Candidate(tours, solution.cost + solution.forfeited, solution.missing, shortfall)


def with_pins(instance: Instance, tours: Sequence[Itinerary], times: Times) -> Sequence[Itinerary]:
    """Return the tours with the pins that `times` has by action."""
    if not instance.links.count:
        return tours
    return [tour._replace(pins=pins_along(instance, times, tour.actions)) for tour in tours]


def best_of(walk: Walk) -> Candidate:
    """The best solution that a walk has met."""
    best = walk.best
    tours: Sequence[Itinerary] = [
        Itinerary(int(best.vehicles[k]), best.actions[k, : best.sizes[k]].copy(), best.costs[k])
        for k in np.flatnonzero(best.sizes)
    ]
    tours = with_amounts(tours, best.amounts)
    tours = with_pins(walk.solution.instance, tours, best.pins)
    tours = _with_stays(walk.solution, tours, np.flatnonzero(best.sizes), True)
    shortfall = _shortfall(walk.solution.instance, best.missing_by_level)
    return Candidate(tours, best.cost, best.missing, shortfall)


def current_of(walk: Walk) -> Candidate:
    """Copy the solution at which a walk stands."""
    solution = walk.solution
    driven = (solution.tours[k] for k in solution.order[: solution.used])
    tours: Sequence[Itinerary] = [
        Itinerary(tour.vehicle.index, tour.visits["action"][1 : tour.size - 1].copy(), tour.cost)
        for tour in driven
    ]
    tours = _with_stays(solution, tours, solution.order[: solution.used], False)
    return standing_at(solution, tours)


def uses_docks(instance: Instance) -> bool:
    """Whether tours must book docks. Only then is `bookings` imported."""
    return len(instance.plan_rules.docks.count) > 0


def _with_stays(
    solution: Solution, tours: Sequence[Itinerary], indices: NDArray[np.int64], best: bool
) -> Sequence[Itinerary]:
    if not uses_docks(solution.instance):
        return tours
    from tdvrp.search.state.bookings import stays_in

    pairs = zip(tours, indices.tolist(), strict=True)
    return [tour._replace(stays=stays_in(solution, index, best)) for tour, index in pairs]


def precedences(instance: Instance) -> NDArray[np.int64]:
    """Return each item's level of priority if it is required, and otherwise `OPTIONAL`."""
    return np.where(instance.required, instance.plan_rules.level, OPTIONAL)


def unserved_by_precedence(solution: Solution) -> NDArray[np.int64]:
    """The unserved items, by falling priority and then by falling penalty."""
    instance, items = solution.instance, np.flatnonzero(solution.unserved_place >= 0)
    return items[np.lexsort((-instance.penalties[items], -precedences(instance)[items]))]


def price_actions(
    change: Change, vehicle: int, actions: Sequence[int] | NDArray[np.int32]
) -> float:
    """Describe a tour in `change`, and return its exact cost."""
    solution = change.solution
    if len(actions) > len(change.parts):
        return inf
    parts = change.parts[: len(actions)]
    parts["tour"], parts["first"], parts["last"] = -1, actions, actions
    change.vehicle, change.count = solution.instance.vehicles[vehicle], len(actions)
    change.patient = True
    while (cost := price(change)) == inf and solution.scratch.overflowed:
        solution.scratch.grow()
    change.patient = False
    return cost


def load(walk: Walk, tours: Sequence[Itinerary]) -> None:
    """Move a walk to these tours, which share no item.

    A tour that is infeasible is left out, and so is an item that breaks the rule of its group.
    """
    solution = walk.solution
    while solution.used:
        empty(walk, int(solution.order[0]))
    set_pins(solution, tours)
    for tour in tours:
        if has_spare(solution, tour.vehicle):
            adopt_amounts(solution, tour)
            if price_actions(walk.trial, tour.vehicle, tour.actions) < inf:
                index = int(solution.order[solution.used])
                apply(walk.trial, solution.tours[index])
                if tour.stays is not None and uses_docks(solution.instance):
                    from tdvrp.search.state.bookings import propose

                    propose(solution, index, tour.stays)
    accept_what_groups_allow(walk)


def stand_at_best(walk: Walk) -> None:
    """Move a walk to the best solution that it has met, unless it is there."""
    if walk.best.stale_count:
        load(walk, best_of(walk).tours)


def accept_what_groups_allow(walk: Walk) -> None:
    """Take out the items that break the rules of their groups, and accept the other changes.

    A tour that is infeasible without such an item keeps only its locked stops.
    """
    solution, instance = walk.solution, walk.solution.instance
    mend_pins(walk)
    while instance.plan_rules.has_groups and (item := _next_to_leave(walk)) >= 0:
        tour = solution.tours[solution.places["tour"][item]]
        vehicle, actions = tour.vehicle, tour.visits["action"][1 : tour.size - 1]
        items = vehicle.actions["item"][actions]
        locked = (items >= 0) & instance.locked[items]
        locked[: len(vehicle.prefix)] = True
        rests = [] if instance.locked[item] else [actions[items != item], actions[locked]]
        if not any(price_actions(walk.trial, vehicle.index, rest) < inf for rest in rests):
            raise LockError(vehicle.index)
        apply(walk.trial, tour)
    accept(walk)


def _next_to_leave(walk: Walk) -> int:
    """Return the offender. A locked one may find its pins now that other items have left."""
    instance, item = walk.solution.instance, _offender(walk.solution)
    if item < 0 or not (instance.locked[item] and instance.links.count):
        return item
    mend_pins(walk)
    return _offender(walk.solution)


def _offender(solution: Solution) -> int:
    if uses_docks(solution.instance):
        from tdvrp.search.state.bookings import book_all

        if (item := book_all(solution)) >= 0:
            return item
    return offender(solution)


def has_spare(solution: Solution, vehicle: int) -> bool:
    """Whether the fleet has another vehicle of this type."""
    return solution.used < solution.instance.max_tours and solution.spare[vehicle] > 0


def empty(walk: Walk, index: int) -> None:
    """Take all items out of a tour, locked ones too. The caller accepts or undoes this."""
    tour = walk.solution.tours[index]
    clear(walk.trial.draft, tour.vehicle)
    apply(walk.trial, tour)
