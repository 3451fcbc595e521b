"""A solution as plain data, which can leave its search, and the way into and out of a walk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.solution.changes import Change, apply, price
from tdvrp.kernels.solution.edits import clear
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.walk.steps import Walk, accept


class Itinerary(NamedTuple):
    """A vehicle type's index, its actions between start and end, and their exact cost."""

    vehicle: int
    actions: NDArray[np.int32]
    cost: float = 0.0


@dataclass(frozen=True)
class Candidate:
    """`cost` includes penalties, and the weight of each tour where fewer tours rank first."""

    tours: Sequence[Itinerary]
    cost: float
    missing: int

    @property
    def rank(self) -> tuple[int, float]:
        """Smaller is better."""
        return self.missing, self.cost


def best_of(walk: Walk) -> Candidate:
    """The best solution that a walk has met."""
    best = walk.best
    tours = [
        Itinerary(int(best.vehicles[k]), best.actions[k, : best.sizes[k]].copy(), best.costs[k])
        for k in np.flatnonzero(best.sizes)
    ]
    return Candidate(tours, best.cost, best.missing)


def current_of(walk: Walk) -> Candidate:
    """Where a walk stands."""
    solution = walk.solution
    driven = (solution.tours[k] for k in solution.order[: solution.used])
    tours = [
        Itinerary(tour.vehicle.index, tour.visits["action"][1 : tour.size - 1].copy(), tour.cost)
        for tour in driven
    ]
    return Candidate(tours, solution.cost + solution.forfeited, solution.missing)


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
    while (cost := price(change)) == inf and solution.scratch.overflowed:
        solution.scratch.grow()
    return cost


def load(walk: Walk, tours: Iterable[Itinerary]) -> None:
    """Move a walk to these tours, which share no item. One that is infeasible is left out."""
    solution = walk.solution
    while solution.used:
        empty(walk, int(solution.order[0]))
    for tour in tours:
        if has_spare(solution, tour.vehicle):
            if price_actions(walk.trial, tour.vehicle, tour.actions) < inf:
                apply(walk.trial, solution.tours[solution.order[solution.used]])
    accept(walk)


def has_spare(solution: Solution, vehicle: int) -> bool:
    """Whether the fleet has another vehicle of this type."""
    return solution.used < solution.instance.max_tours and solution.spare[vehicle] > 0


def empty(walk: Walk, index: int) -> None:
    """Take all items out of a tour, locked ones too. The caller accepts or undoes this."""
    tour = walk.solution.tours[index]
    clear(walk.trial.draft, tour.vehicle)
    apply(walk.trial, tour)
