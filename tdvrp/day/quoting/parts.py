"""The parts and tours for a new order that may be split.

Each part takes the most that fits anywhere. It is also tried to fill the one or two tours first to
which the order is nearest.
"""

from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from tdvrp.checker.tours import tour_of
from tdvrp.day.quoting.roster import DrivenRoute, Roster, Turns
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import Shares, cut, parts_by_order, with_share
from tdvrp.model.shares.loads import carriers
from tdvrp.model.shares.room import free_ids
from tdvrp.model.shares.terms import terms_of

MOST_QUOTED_PARTS = 40
_NEAR_TOURS = 2


class Placed(NamedTuple):
    """The remaining `problem` with the parts so far, their new `routes` by row, and the `rest`."""

    problem: Problem
    routes: dict[int, Route]
    rest: int
    count: int = 0  # type: ignore[assignment]


class SplitOrder:
    """The item with this index in the roster's remaining problem. The roster may gain rows."""

    def __init__(self, roster: Roster, index: int) -> None:
        problem = roster.day.remaining
        item = problem.items[index]
        self._roster, self._terms = roster, terms_of(item)
        self._largest = max((most for _, most in carriers(problem, item, self._terms)), default=0)
        further = islice(
            free_ids(item, [item.id]), min(self._terms.most_visits, MOST_QUOTED_PARTS) - 1
        )
        problem = cut(problem, dict.fromkeys([item.id, *further], 0.0))
        self._indices = next(each for each in parts_by_order(problem).values() if index in each)
        self._start = Placed(problem, {}, self._terms.due)

    def cheapest(self) -> tuple[Shares, dict[int, Route]]:
        """Return the parts' shares, and the new routes by row. Both are empty if none fit."""
        starts = [self._start]
        while len(starts) <= _NEAR_TOURS and (more := self._in_nearest_tour(starts[-1])):
            starts.append(more)
        if not (found := list(filter(None, map(self._completed, starts)))):
            return {}, {}
        best = min(found, key=self._rank)
        parts = (best.problem.items[index] for index in self._indices[: best.count])
        return {item.id: item.part.share for item in parts if item.part}, best.routes

    def _rank(self, placed: Placed) -> tuple[int, float, int]:
        before = [self._roster.rows[row].tour for row in placed.routes]
        cost = sum(tour_of(placed.problem, route)[0].cost for route in placed.routes.values())
        new_tours = before.count(None) if placed.problem.tours_first else 0
        return new_tours, round(cost - sum(tour.cost for tour in before if tour), 6), placed.count

    def _completed(self, placed: Placed | None) -> Placed | None:
        while placed and placed.rest:
            placed = self._largest_part(placed, None)
        return placed

    def _in_nearest_tour(self, placed: Placed) -> Placed | None:
        """Add a part that fills the driven tour in which the least share costs least."""
        rows = enumerate(self._roster.driven)
        turns = {k: range(len(row.route.steps) + 1) for k, row in rows if k not in placed.routes}
        if placed.rest < 2 * self._terms.least:
            return None
        if not (least := self._with_part(placed, self._terms.least, turns)):
            return None
        return self._largest_part(placed, {k: turns[k] for k in least.routes if k in turns})

    def _largest_part(self, placed: Placed, turns: Turns | None) -> Placed | None:
        """Add the rest, or else the most whole units that fit and leave enough for more parts."""
        unit, least, rest = self._terms.unit, self._terms.least, placed.rest
        if rest <= self._largest and (whole := self._with_part(placed, rest, turns)):
            return whole
        further = max((rest - 1) // max(self._largest, 1), 1)
        low, high = least // unit, min(self._largest, rest - further * least) // unit
        best, units = None, high
        while low <= high:
            if found := self._with_part(placed, units * unit, turns):
                best, low = found, units + 1
            else:
                high = units - 1
            units = (low + high) // 2
        return best

    def _with_part(self, placed: Placed, amount: int, turns: Turns | None) -> Placed | None:
        if placed.count + (amount < placed.rest) >= len(self._indices):
            return None
        index, items = self._indices[placed.count], list(placed.problem.items)
        items[index] = with_share(items[index], amount / self._terms.total)
        problem, rows = replace(placed.problem, items=items), self._open_rows(placed)
        if not (routes := self._roster.cheapest(problem, [index], turns or rows, placed.routes)[0]):
            return None
        return Placed(problem, placed.routes | routes, placed.rest - amount, placed.count + 1)

    def _open_rows(self, placed: Placed) -> Turns:
        """Return the rows with a route, and an empty one for each type that has a vehicle left."""
        rows, vehicles = self._roster.rows, placed.problem.vehicles
        routes = {k: row.route for k, row in enumerate(rows) if row.route.steps} | placed.routes
        used = Counter(route.vehicle for route in routes.values())
        empty = {row.route.vehicle: k for k, row in reversed([*enumerate(rows)]) if k not in routes}
        for kind in used.keys() - empty.keys():
            if used[kind] != vehicles[kind].count:
                empty[kind] = len(rows)
                rows.append(DrivenRoute(None, Route(kind, [])))
        routes |= {k: rows[k].route for k in empty.values()}
        return {k: range(len(route.steps) + 1) for k, route in routes.items()}
