"""The routes that a day's vehicles drive if nothing is planned anew, ready to take an order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.rules.plan.docks import stays_in
from tdvrp.checker.rules.plan.total_hours import hours_by_driver, hours_of
from tdvrp.checker.rules.register import joint_faults
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import tour_of
from tdvrp.checker.unserved.reasons import explain
from tdvrp.day.day import Day
from tdvrp.day.fleet import Member
from tdvrp.day.pricing import Pricer
from tdvrp.day.quoting.insertion import Insertions
from tdvrp.day.quoting.openings import Openings, Ways
from tdvrp.errors import InputError
from tdvrp.model.docks import scarce_docks, with_booked
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.rules.skills import refusal
from tdvrp.model.week.drivers import counts_from, limits_hours
from tdvrp.model.week.names import split_day
from tdvrp.model.wording import listing

FEW_STOPS = 60

Turns = Mapping[int, range]
"""The only rows in which an item may go, each with the positions among its work that are open."""


class DrivenRoute(NamedTuple):
    """A `route` of the remaining problem, timed as `tour`. That of a spare vehicle is empty."""

    member: Member | None
    route: Route
    tour: Tour | None = None


class Roster:
    """`rows` has each route that is driven, and then one for each kind of spare vehicle."""

    def __init__(self, day: Day) -> None:
        self.day, problem = day, day.remaining
        self.driven = [self._timed(member, route) for member, route in day.carrying_on()]
        kept = {stop.item for row in self.driven if row.tour for stop in row.tour.stops}
        kept.update(entry.item for entry in day.earlier.unserved)
        if lost := sorted(day.reduction.items.keys() & self.planned - kept):
            raise InputError(f"no vehicle is left for {listing(lost)}. Plan again before you quote")
        if fault := next(joint_faults(problem, [r.tour for r in self.driven if r.tour]), None):
            raise InputError(f"{fault} Plan again before you quote")
        self.rows = list(self.driven)
        used, busy = Counter(r.route.vehicle for r in self.rows), {id(r.member) for r in self.rows}
        idle = [member for member in day.members if member.kind and id(member) not in busy]
        for index, vehicle in enumerate(problem.vehicles):
            if used[index] != vehicle.count:
                alike = (m for m in idle if (m.id or m.vehicle.id) == vehicle.id)
                member = next(alike, None)
                name = member.name if member and member.id is None else None
                self.rows.append(DrivenRoute(member, Route(index, [], name=name)))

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
        ways, tables = Ways(self._places), {}
        problem = self._within_hours(problem, changed or {})
        for k, route in routes.items() if indices else ():
            is_barred = refusal(problem.items[indices[0]], problem.vehicles[route.vehicle])
            if not is_barred and (turns is None or k in turns):
                openings = None if k in (changed or ()) else self._openings.get(k)
                bounds = openings.bounds(problem, indices, ways) if openings else None
                own = self._beside_others(problem, k, changed or {})
                tables[k] = Insertions(own, route, indices, (turns or {}).get(k), bounds)
        spare = {k: table for k, table in tables.items() if not routes[k].steps}
        driven = {k: table for k, table in tables.items() if routes[k].steps}
        rounds = [driven, spare] if problem.tours_first else [tables]
        found = ((_best(each, form) for each in rounds) for form in range(len(indices)))
        return [next(filter(None, each), {}) for each in found]

    def tours_with(self, problem: Problem, changed: Mapping[int, Route]) -> list[Tour]:
        """Return the tours that are driven if some rows get new routes."""
        kept = [row.tour for k, row in enumerate(self.driven) if row.tour and k not in changed]
        return kept + [tour_of(problem, route)[0] for route in changed.values() if route.steps]

    def _beside_others(self, problem: Problem, row: int, changed: Mapping[int, Route]) -> Problem:
        """Return the problem in which all rows but one have booked their docks."""
        if not scarce_docks(problem):
            return problem
        idle = replace(self.rows[row].route, steps=[])
        tours = self.tours_with(problem, {**changed, row: idle})
        return with_booked(problem, (stay for _, stay in stays_in(problem, tours)))

    def _within_hours(self, problem: Problem, changed: Mapping[int, Route]) -> Problem:
        """Return the problem with each tour held to the hours that its driver's others leave."""
        if not limits_hours(problem.vehicles):
            return problem
        tours, vehicles = self.tours_with(problem, changed), []
        hours, own = hours_by_driver(problem, tours), {tour.vehicle: tour for tour in tours}
        for each in problem.vehicles:
            left = each.max_total_duration - sum(hours.get(split_day(each.id)[0], ()))
            left = max(left + (hours_of(each, own[each.id]) if each.id in own else 0.0), 0.0)
            ends = min(each.shift[1], max(counts_from(each) + left, each.shift[0]))
            longest = min(each.max_duration, left)
            vehicles.append(replace(each, max_duration=longest, shift=(each.shift[0], ends)))
        return replace(problem, vehicles=vehicles)

    @cached_property
    def _openings(self) -> dict[int, Openings]:
        """The openings by row. A small plan has none, so that each of its places is priced."""
        if sum(len(row.route.steps) for row in self.driven) <= FEW_STOPS:
            return {}
        rows = enumerate(self.driven)
        return {k: Openings(self.day.remaining, row.route, row.tour) for k, row in rows if row.tour}

    @cached_property
    def _places(self) -> NDArray[np.int64]:
        """The places of the routes that have openings, and those of the reloads."""
        places = {place for each in self._openings.values() for place in each.places.tolist()}
        places.update(v.reload.at for v in self.day.remaining.vehicles if v.reload)
        return np.array(sorted(places - {ANYWHERE}), np.int64)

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

    def _timed(self, member: Member, route: Route) -> DrivenRoute:
        """Return a driven row. If its times no longer hold, it gets others for the same stops."""
        problem = self.day.remaining
        tour, faults = self.day.tour_of(route)
        if not faults:
            return DrivenRoute(member, route, tour)
        served = {step.index for step in route.steps if step.action in SERVICES}
        if other := Pricer(problem, route.vehicle, served, route.steps).route(route.steps):
            tour, faults = tour_of(problem, route := other)
        if faults:
            fault = self.day.reduction.glossary.translated(faults[0], {})
            raise InputError(
                f"tour {member.number} ({member.label}) does not fit the problem: {fault}. "
                "Plan again before you quote"
            )
        return DrivenRoute(member, route, tour)


def _best(tables: Mapping[int, Insertions], form: int) -> dict[int, Route]:
    """Return the cheapest route for one form of an order, by its row. The likeliest go first."""
    limit, best = inf, None
    for least, row in sorted((table.least[form], row) for row, table in tables.items()):
        if least > limit or least == inf:
            break
        if found := tables[row].cheapest(form, limit):
            limit, best = found[0], (row, found[1])
    route = best and tables[best[0]].pricer.route(best[1])
    return {best[0]: route} if best and route else {}
