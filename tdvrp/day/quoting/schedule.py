"""The routes that a day's vehicles drive if nothing is planned anew, ready to take an order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import tour_of
from tdvrp.checker.unserved.reasons import explain
from tdvrp.day.day import Day
from tdvrp.day.fleet import Member
from tdvrp.day.pricing import Pricer
from tdvrp.day.quoting.insertion import Insertions
from tdvrp.errors import InputError
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.rules.skills import refusal
from tdvrp.model.wording import listing

Turns = Mapping[int, range]
"""The only rows in which an item may go, each with the positions among its work that are open."""


class Row(NamedTuple):
    """A `route` of the remaining problem, timed as `tour`. That of a spare vehicle is empty."""

    member: Member | None
    route: Route
    tour: Tour | None = None


class Schedule:
    """`rows` has each route that is driven, and then one for each kind of spare vehicle."""

    def __init__(self, day: Day) -> None:
        self.day, problem = day, day.remaining
        self.driven = [self._timed(member, route) for member, route in day.carrying_on()]
        kept = {stop.item for row in self.driven if row.tour for stop in row.tour.stops}
        kept.update(entry.item for entry in day.earlier.unserved)
        if lost := sorted(day.reduction.items.keys() & self.planned - kept):
            raise InputError(f"no vehicle is left for {listing(lost)}. Plan again before you quote")
        self.rows = list(self.driven)
        used, busy = Counter(r.route.vehicle for r in self.rows), {id(r.member) for r in self.rows}
        idle = [member for member in day.members if member.kind and id(member) not in busy]
        for index, vehicle in enumerate(problem.vehicles):
            if used[index] != vehicle.count:
                alike = (m for m in idle if (m.id or m.vehicle.id) == vehicle.id)
                member = next(alike, None)
                name = member.name if member and member.id is None else None
                self.rows.append(Row(member, Route(index, [], name=name)))

    @cached_property
    def planned(self) -> set[str]:
        """The items that the plan visits, before or after `now`."""
        return {stop.item for tour in self.day.earlier.tours for stop in tour.stops if stop.item}

    def cheapest(
        self,
        problem: Problem,
        indices: Sequence[int],
        turns: Turns | None = None,
        changed: Mapping[int, Route] | None = None,
    ) -> list[dict[int, Route]]:
        """Return for each of some alike items the best new route by its row, or nothing.

        `problem` is the remaining one with those items, and `changed` replaces some rows' routes.
        """
        routes = {k: row.route for k, row in enumerate(self.rows)} | dict(changed or {})
        tables = {
            k: Insertions(problem, route, indices, turns and turns[k])
            for k, route in routes.items()
            if turns is None or k in turns
            if indices and not refusal(problem.items[indices[0]], problem.vehicles[route.vehicle])
        }
        found = []
        for index in indices:
            options = [
                (problem.tours_first and not routes[k].steps, cost, k, steps)
                for k, table in tables.items()
                for cost, steps in [table.cheapest(index)]
                if cost < inf
            ]
            timed = ((k, tables[k].route(steps)) for _, _, k, steps in sorted(options))
            found.append(next(({k: route} for k, route in timed if route), {}))
        return found

    def reasons(self, problem: Problem, indices: Sequence[int]) -> list[str]:
        """Return why each of these items of `problem` fits nowhere."""
        if not indices:
            return []
        tours = [row.tour for row in self.driven if row.tour]
        members = [row.member for row in self.driven if row.member]
        names = {
            f"{position} ({tour.name or tour.vehicle})": f"{member.number} ({member.label})"
            for position, (member, tour) in enumerate(zip(members, tours, strict=True), 1)
        }
        entries = explain(problem, [row.route for row in self.driven], tours, indices)
        glossary = self.day.reduction.glossary
        return [
            glossary.reason(problem.items[index], entry.reason, names)
            for index, entry in zip(indices, entries, strict=True)
        ]

    def _timed(self, member: Member, route: Route) -> Row:
        """Return a driven row. If its times no longer hold, it gets others for the same stops."""
        problem = self.day.remaining
        tour, faults = tour_of(problem, route)
        if not faults:
            return Row(member, route, tour)
        served = {step.index for step in route.steps if step.action in SERVICES}
        if other := Pricer(problem, route.vehicle, served).route(route.steps):
            tour, faults = tour_of(problem, route := other)
        if faults:
            fault = self.day.reduction.glossary.translated(faults[0], {})
            raise InputError(
                f"tour {member.number} ({member.label}) does not fit the problem: {fault}. "
                "Plan again before you quote"
            )
        return Row(member, route, tour)
