"""Shows a user's own rules the whole tour, past and all, for a tour of the remaining problem."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.own_rules import under_own_rules, view_of
from tdvrp.day.fleet import Member
from tdvrp.day.remaining.obligations import LATE_STOP
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import Problem, Step
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.shares.names import split_part
from tdvrp.model.tour_view import RELOAD, Legs, TourRule, TourView, cost_under, is_timed, may_forbid

_ROWS = ("actions", "items", "locations", "loads", "begins", "ends")
_HIDDEN = -1


class WholeTours:
    """Puts stops that have their times before the rules of the user's `problem`.

    A rule sees no stop that this problem lacks: none of a deleted order, and no pickup of stock.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.items = {item.id: index for index, item in enumerate(problem.items)}
        self.kinds = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}

    def judged(self, tour: Tour) -> tuple[Tour, list[str]]:
        """Return the tour with the rules' costs, and a clause for each rule that it breaks."""
        priced, faults = under_own_rules(self.problem, *self._seen(tour))
        return replace(priced, stops=tour.stops), faults

    def view(self, vehicle: str, stops: Sequence[Stop]) -> TourView:
        """Return what a rule sees of the stops that a vehicle of this type has made."""
        return view_of(self.problem, *self._seen(Tour(vehicle, stops, 0.0, {})))

    def row(self, action: str, name: str) -> tuple[int, int, int]:
        """Return a service's action, item and location as the user numbers them."""
        index = self._index(name)
        item = self.problem.items[index] if index != _HIDDEN else None
        if item is None or getattr(item, action) is None:
            return _HIDDEN, _HIDDEN, _HIDDEN
        is_second = action == "delivery" and item.pickup is not None
        return index + is_second * len(self.problem.items), index, getattr(item, action)

    def _index(self, name: str) -> int:
        """Return an item's index. A part that has been cut since has that of its item's first."""
        return self.items.get(name, self.items.get(split_part(name)[0], _HIDDEN))

    def _seen(self, tour: Tour) -> tuple[Route, Tour]:
        stops = [
            replace(stop, action="position", item=None)
            if stop.item and self.row(stop.action, stop.item)[0] == _HIDDEN
            else stop
            for stop in tour.stops
        ]
        steps = [Step(stop.action, max(self._index(stop.item or ""), 0)) for stop in stops]
        return Route(self.kinds[tour.vehicle], steps), replace(tour, stops=stops)


@dataclass(frozen=True)
class _Driver:
    """A remaining vehicle as the rules see it. Its first `opening` stops only restate its cargo."""

    kind: int
    past: TourView | None
    opening: int
    is_home: bool
    price_of_breach: float


@dataclass(frozen=True, eq=False)
class _RestOfDay:
    """A user's `rule` for the remaining problem. `rows` has `WholeTours.row` for each action."""

    rule: TourRule
    drivers: Sequence[_Driver]
    rows: NDArray[np.int64]
    columns: NDArray[np.float64]  # turns the remaining problem's loads into the user's

    @property
    def timed(self) -> bool:
        return is_timed(self.rule)

    @property
    def forbids(self) -> bool:
        return may_forbid(self.rule)

    def __call__(self, tour: TourView) -> float:
        driver = self.drivers[tour.vehicle]
        rows = np.where(
            (tour.actions == RELOAD)[:, None],
            np.column_stack([tour.actions, tour.items, tour.locations]),
            self.rows[np.maximum(tour.actions, 0)],
        )
        shown = (rows[:, 0] != _HIDDEN) & (np.arange(len(rows)) >= driver.opening)
        parts = (*rows.T, tour.loads @ self.columns, tour.begins, tour.ends)
        legs = tour.legs._replace(loads=tour.legs.loads @ self.columns).merged(
            np.append(shown, True)
        )
        stops = dict(zip(_ROWS, (part[shown] for part in parts), strict=True))
        view = tour._replace(vehicle=driver.kind, legs=legs, **stops)
        if driver.past is None:
            return self._cost(driver, view)
        past = driver.past
        joined: dict[str, Any] = {
            n: np.concatenate([getattr(past, n), getattr(view, n)]) for n in (*_ROWS, "breaks")
        }
        legs = Legs(*map(np.concatenate, zip(past.legs, legs, strict=True)))
        legs = legs.merged(np.arange(len(legs.km)) != len(past.actions))
        cost = self._cost(driver, view._replace(start=past.start, legs=legs, **joined))
        paid = self._cost(driver, driver.past) if driver.is_home else 0.0
        return max(cost - paid, 0.0) if paid < inf else cost

    def _cost(self, driver: _Driver, view: TourView) -> float:
        cost = cost_under(self.rule, view if self.timed else view.without_times())
        return driver.price_of_breach if cost == inf else cost


def rules_for(
    remaining: Problem,
    whole: WholeTours,
    members: Sequence[Member],
    openings: Mapping[str, int],
    excused: Collection[str],
) -> dict[str, TourRule]:
    """Return the user's rules for the remaining problem.

    Events have forced the `excused` vehicles to break one, so they only pay a high price for that.
    """
    if not whole.problem.rules:
        return {}
    singles, drivers = {member.id: member for member in members}, []
    for vehicle in remaining.vehicles:
        member = singles.get(vehicle.id)
        kind, past = (member.vehicle.id, member.past) if member else (vehicle.id, None)
        price = LATE_STOP * max(vehicle.cost_per_hour, 1.0) if vehicle.id in excused else inf
        is_home = past is not None and past.last.action == "end"
        view = None if past is None else whole.view(kind, past.stops)
        drivers.append(
            _Driver(whole.kinds[kind], view, openings.get(vehicle.id, 0), is_home, price)
        )
    rows = [whole.row("delivery" if i.pickup is None else "pickup", i.id) for i in remaining.items]
    rows += [whole.row("delivery", item.id) for item in remaining.items]
    ours, theirs = dimensions_of(remaining), dimensions_of(whole.problem)
    columns = np.array([a == b for a in ours for b in theirs], float).reshape(
        len(ours), len(theirs)
    )
    table = np.array(rows or [(_HIDDEN,) * 3], np.int64)
    return {n: _RestOfDay(rule, drivers, table, columns) for n, rule in whole.problem.rules.items()}
