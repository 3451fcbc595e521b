"""Which of two plans of one problem is better.

Serving the required items comes first, by falling priority. Then come fewer tours, where the
problem asks for that, and then the cost. The search keeps the same order in its own numbers.
"""

from collections import Counter
from typing import NamedTuple

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.shares.names import split_part


class Rank(NamedTuple):
    """A plan's place in that order: the smaller rank is the better one."""

    shortfall: tuple[int, ...]  # the required items left out at each priority, from the highest
    tours: int  # 0 unless fewer tours rank first
    cost: float

    @staticmethod
    def of(shortfall: tuple[int, ...], tours: int, cost: float, tours_first: bool) -> "Rank":
        """The rank of a plan with these figures."""
        return Rank(shortfall, tours if tours_first else 0, cost)

    def beats(self, other: "Rank") -> bool:
        """Whether this one is better by more than a rounding error."""
        return self < other._replace(cost=other.cost - 1e-9 * abs(other.cost))


def rank(problem: Problem, plan: Plan) -> Rank:
    """The rank of a plan. A tour that does nothing between its start and its end is not counted."""
    driven = sum(len(tour.stops) > 2 for tour in plan.tours)
    return Rank.of(shortfall(problem, plan), driven, plan.cost, problem.tours_first)


def shortfall(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """How many required items the plan leaves out at each priority, from the highest down."""
    priorities = {item.id: item.priority for item in problem.items}
    required = (entry.item for entry in plan.unserved if entry.penalty is None)
    missing = Counter(priorities[n if n in priorities else split_part(n)[0]] for n in required)
    return tuple(missing[level] for level in sorted(set(priorities.values()), reverse=True))
