"""A problem's `links` and `staff`, as links between single stops.

A link between items with several visits holds between their first visits, their second and so on.
A link to an item that the problem lacks is left out, so a part of a problem keeps just its own.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.problem import Item, Link, Problem, Step
from tdvrp.model.week.names import split_visit


class StopLink(NamedTuple):
    """A `Link` between two steps. It is `of_staff` if they are one item's."""

    first: Step
    then: Step
    min: float
    max: float
    apart: bool
    binding: bool = True
    of_staff: bool = False


_known: WeakKeyDictionary[Problem, list[StopLink]] = WeakKeyDictionary()
_steps: WeakKeyDictionary[Problem, set[Step]] = WeakKeyDictionary()


def stop_links(problem: Problem) -> list[StopLink]:
    """Return all links between the problem's stops."""
    if problem not in _known:
        is_linked = len(problem.links) or any(item.staff_member for item in problem.items)
        _known[problem] = list(LinkNames(problem).links(problem.links)) if is_linked else []
    return _known[problem]


def linked_steps(problem: Problem) -> set[Step]:
    """Return the pickups and deliveries that have a link."""
    if problem not in _steps:
        _steps[problem] = {step for link in stop_links(problem) for step in link[:2]}
    return _steps[problem]


def actions_of(item: Item) -> list[str]:
    """Return which of "pickup" and "delivery" an item has."""
    return [action for action in ("pickup", "delivery") if getattr(item, action) is not None]


class LinkNames:
    """Finds the stops that links name."""

    def __init__(self, problem: Problem) -> None:
        self._items = items = problem.items
        self._teams: dict[str, list[int]] = {}
        for index, item in enumerate(items):
            self._teams.setdefault(
                first_of_staff(item) if item.staff_member else item.id, []
            ).append(index)
        self._visits = {item.id: {0: [index]} for index, item in enumerate(items)}
        self._visits |= {name: {0: team} for name, team in self._teams.items()}
        for name, team in self._teams.items():
            if visit := items[team[0]].visit:
                self._visits.setdefault(split_visit(name)[0], {})[visit] = team

    def __iter__(self) -> Iterator[str]:
        return iter(self._visits)

    def stops(self, name: str) -> dict[int, list[Step]]:
        """Return the steps of all staff, by the number of the visit or else under 0."""
        action, _, rest = name.partition(" ")
        if name in self._visits or action not in ("pickup", "delivery"):
            action, rest = "", name
        found = {}
        for visit, team in self._visits.get(rest, {}).items():
            actions = actions_of(self._items[team[0]])
            if actions and action in ("", *actions):
                found[visit] = [Step(action or actions[-1], index) for index in team]  # type: ignore[arg-type]
        return found

    def links(self, stated: Sequence[Link]) -> Iterator[StopLink]:
        """Yield the links within each item's staff, and then those that are stated."""
        for team in self._teams.values():
            for one, other in combinations(team, 2):
                for action in actions_of(self._items[one]):
                    steps = Step(action, one), Step(action, other)  # type: ignore[arg-type]
                    yield StopLink(*steps, 0.0, 0.0, True, of_staff=True)
        for link in stated:
            firsts, thens = self.stops(link.first), self.stops(link.then)
            terms = float(link.min), float(link.max), bool(link.apart), bool(link.binding)
            for visit in sorted(firsts.keys() & thens.keys()):
                pairs = list(product(firsts[visit], thens[visit]))
                for pair in pairs[: None if link.apart else 1]:
                    first, then = (self._items[step.index] for step in pair)
                    of_staff = first is not then and first_of_staff(first) == first_of_staff(then)
                    yield StopLink(pair[0], pair[1], *terms, of_staff)


def least_lags(links: Sequence[StopLink]) -> Iterator[tuple[Step, Step, float]]:
    """Yield (a, b, lag) for each rule that b starts at least `lag` after a. It may be negative."""
    for link in links:
        yield link.first, link.then, link.min
        if link.max < inf:
            yield link.then, link.first, -link.max
