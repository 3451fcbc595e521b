"""The places for an order that needs several vehicles at once, or is linked to unserved items.

Its stops are inserted one after the other, each within the times that those before it leave. The
first is tried at its cheapest time, and at a few others across its window.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import inf

import numpy as np

from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import tour_of
from tdvrp.day.quoting.roster import Roster
from tdvrp.model.links.resolved import actions_of, linked_steps
from tdvrp.model.links.restating import pinned, pins_of, terms_of_links, with_links
from tdvrp.model.links.sets import joined, linked_sets
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANY_TIME, Action, Step, Window
from tdvrp.model.rules.groups import members
from tdvrp.model.week.days import VISITS, cheapest_days, days_of
from tdvrp.model.week.drivers import driver_price
from tdvrp.model.week.names import split_day, split_visit

Routes = dict[int, Route]
"""New routes by their rows."""

_TIMES = 7


class LinkedOrder:
    """The item with this index in the roster's remaining problem, and all that it needs with it."""

    def __init__(self, roster: Roster, index: int) -> None:
        self._roster, self._problem = roster, roster.day.remaining
        problem = self._problem
        groups = members(problem).items()
        tied = [some for name, some in groups if problem.groups[name] in (VISITS, "all_or_none")]
        pairs = ((some[0], k) for some in (*linked_sets(problem), *tied) for k in some)
        needed = next(some for some in joined([(index, index), *pairs]) if index in some)
        planned = {s.index for row in roster.rows for s in row.route.steps if s.action in SERVICES}
        self._items = sorted(set(needed) - planned, key=lambda k: k != index)

    def cheapest(self) -> Routes:
        """Return the routes that serve all these items, or nothing."""
        items = self._problem.items
        if not (numbers := sorted({items[k].visit or 0 for k in self._items} - {0})):
            return self._best(self._items, {}, {})
        sets = [[k for k in self._items if (items[k].visit or numbers[0]) == n] for n in numbers]
        found = self._on_days(sets, {})
        if any(driver_price(items[k]) == inf for k in self._items):
            teams = {tuple(self._drivers(routes).items()) for routes in found[0].values()}
            ways = (self._week(sets, self._on_days(sets, dict(team))) for team in sorted(teams))
            return min(filter(None, ways), key=self._cost, default={})
        return self._week(sets, found)

    def _on_days(
        self, sets: Sequence[Sequence[int]], drivers: Mapping[str, str]
    ) -> list[dict[int, Routes]]:
        """Return for each visit its routes by day. `drivers` are fixed, by an item's own id."""
        every, found = range(1, (self._problem.days or 0) + 1), []
        for some in sets:
            days = days_of(self._problem.items[some[0]]) or every
            tried = {day: self._best(some, {some[0]: day}, drivers) for day in days}
            found.append({day: routes for day, routes in tried.items() if routes})
        return found

    def _week(self, sets: Sequence[Sequence[int]], found: Sequence[Mapping[int, Routes]]) -> Routes:
        costs = [{day: self._cost(routes) for day, routes in each.items()} for each in found]
        days = cheapest_days([self._problem.items[some[0]] for some in sets], costs) or ()
        return {k: r for each, day in zip(found, days, strict=False) for k, r in each[day].items()}

    def _drivers(self, routes: Routes) -> dict[str, str]:
        return {
            split_visit(self._problem.items[step.index].id)[0]: self._driver(row)
            for row, route in routes.items()
            for step in route.steps
            if step.action in SERVICES and step.index in self._items
        }

    def _driver(self, row: int) -> str:
        return split_day(self._problem.vehicles[self._roster.rows[row].route.vehicle].id)[0]

    def _best(
        self, indices: Sequence[int], days: Mapping[int, int], drivers: Mapping[str, str]
    ) -> Routes:
        ways = (self._placed(indices, t, days, drivers) for t in self._times(indices[0], days))
        return min(filter(None, ways), key=self._cost, default={})

    def _times(self, index: int, days: Mapping[int, int]) -> Iterator[Window]:
        """Yield bounds for an item's last stop: none, and then moments across its windows."""
        yield ANY_TIME
        item, day = self._problem.items[index], days.get(index)
        shifts = np.array([v.shift for v in self._problem.vehicles if day in (None, v.day)])
        for opens, closes in getattr(item, f"{actions_of(item)[-1]}_window") or [ANY_TIME]:
            if len(shifts) and max(opens, shifts.min()) <= min(closes, shifts.max()):
                span = max(opens, shifts.min()), min(closes, shifts.max())
                yield from ((time, time) for time in np.unique(np.linspace(*span, _TIMES)).tolist())

    def _placed(
        self,
        indices: Sequence[int],
        first: Window,
        days: Mapping[int, int],
        drivers: Mapping[str, str],
    ) -> Routes:
        """Insert the items in turn, the first within these bounds."""
        problem, changed = self._problem, Routes()
        for index in indices:
            item, (bounds, barred) = problem.items[index], self._terms(index, changed)
            if index == indices[0] and first != ANY_TIME:
                bounds.setdefault(Step(actions_of(item)[-1], index), first)  # type: ignore[arg-type]
            driver = drivers.get(split_visit(item.id)[0]) if driver_price(item) == inf else None
            turns = {
                row: range(len(changed.get(row, each.route).steps) + 1)
                for row, each in enumerate(self._roster.rows)
                if row not in barred and driver in (None, self._driver(row))
                if days.get(index) in (None, problem.vehicles[each.route.vehicle].day)
            }
            bounded = with_links(problem, [], bounds)
            if not (found := self._roster.cheapest(bounded, [index], turns, changed)[0]):
                return {}
            for row, route in found.items():
                stops = [s for s in tour_of(bounded, route)[0].stops if s.item == item.id]
                times = {Step(s.action, index): (s.start, s.start) for s in stops}
                pins = {step: times[step] for step in times.keys() & linked_steps(problem)}
                changed[row] = Route(route.vehicle, pinned(route.steps, pins), route.start)
        return changed

    def _terms(self, index: int, changed: Routes) -> tuple[dict[Step, Window], set[int]]:
        """Return the bounds of an item's stops, and the rows that have a partner to keep from."""
        routes = {k: row.route for k, row in enumerate(self._roster.rows)} | changed
        served: dict[tuple[Action, str | None], tuple[int, float]] = {
            (step.action, self._problem.items[step.index].id): (row, low)
            for row, route in routes.items()
            for step, (low, _) in pins_of(route.steps).items()
        }
        return terms_of_links(self._problem, index, served)

    def _cost(self, changed: Routes) -> float:
        before = (self._roster.rows[row].tour for row in changed)
        paid = sum(tour.cost for tour in before if tour)
        return sum(tour_of(self._problem, route)[0].cost for route in changed.values()) - paid
