"""Whether a problem is searched whole or in parts. Only its size and its shape decide."""

from collections.abc import Sequence
from typing import Protocol

from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ALWAYS_STORED, MAX_STORED
from tdvrp.model.validation.problem import MAX_ITEMS
from tdvrp.run.request import Request
from tdvrp.search.observer import Observer, Tours

MOST_WHOLE = ALWAYS_STORED
"""Items or locations. Beyond this, square matrices take longer to set up than they gain."""
FEWEST_VEHICLES = 24
"""Fewer cannot make two parts of a dozen tours each."""


class Engine(Protocol):
    """One way of searching a problem, set up for it."""

    def search(self, observer: Observer) -> Tours:
        """Spend the limits, and return the best tours."""

    def plan_of(self, tours: Tours) -> Plan:
        """Give tours their best timetables, and have the checker time and price them."""


def engine_for(problem: Problem, initial: Sequence[Route], request: Request) -> Engine:
    """Set up the search that suits the problem."""
    if goes_in_parts(problem):
        from tdvrp.run.in_parts import InParts

        return InParts(problem, initial, request)
    from tdvrp.run.whole import Whole

    return Whole(problem, initial, request)


def goes_in_parts(problem: Problem) -> bool:
    """A large problem does, unless it has only a few long tours and its matrix can be stored."""
    if max(len(problem.items), problem.travel.size) <= MOST_WHOLE:
        return False
    from tdvrp.large.light.fitness import is_plain_in_the_plane

    fleet = sum(FEWEST_VEHICLES if v.count is None else v.count for v in problem.vehicles)
    is_storable = problem.travel.size <= MAX_STORED and len(problem.items) <= MAX_ITEMS
    has_matrix = is_storable and problem.travel.source is None
    return fleet >= FEWEST_VEHICLES or not has_matrix or is_plain_in_the_plane(problem)
