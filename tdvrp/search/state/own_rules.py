"""A user's own rules and costs of a tour, in the search and in the plan that it returns.

They enter at the evaluator's gate, where they bar every shortcut but, if they are not `timed`, that
of pricing a tour without a timetable. The checker does not know them, so each is asked once more
about the tours of a checked plan, with the checker's own times and loads.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.rules.rule import Rule, Shortcut
from tdvrp.kernels.walk.steps import Walk
from tdvrp.model.packing.fleet import dimensions_of
from tdvrp.model.packing.paths import choose_paths
from tdvrp.model.plan import OWN_COST, Plan, Tour
from tdvrp.model.problem import Problem
from tdvrp.operators.plugins.part import Part
from tdvrp.operators.plugins.proposal import RELOAD
from tdvrp.operators.plugins.tour_view import DECIMALS, TourView, callback_for, cost_under
from tdvrp.search.config.parts import in_full, is_own
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.config.presets import checked
from tdvrp.search.state.workspace import new_walk

_ROLE = Role("cost", ("tour",), reserved=("timed",))


class _Own(NamedTuple):
    name: str
    part: Part
    timed: bool
    callback: Any


class OwnRules:
    """Those under `operators.rules`. Keep this for as long as a walk that it has made."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self._rules = [_load(name, entry) for name, entry in entries.items() if entry is not None]
        self.timed = any(rule.timed for rule in self._rules)

    def new_walk(self, instance: Instance, seed: int) -> Walk:
        """A walk on a copy of the instance, whose vehicles have these rules too."""
        instance = instance.replace(vehicles=[each.replace() for each in instance.vehicles])
        shortcuts = [Shortcut.NONE if own.timed else Shortcut.NO_TIMETABLE for own in self._rules]
        choose_paths(instance, [Rule(lambda *_: True, lambda _: 0.0, each) for each in shortcuts])
        walk = new_walk(instance, seed)
        scratch = walk.solution.scratch
        scratch.rule_costs = np.append(
            scratch.rule_costs, np.array([own.callback.address for own in self._rules], np.int64)
        )
        walk.shortlist.compares_prices = True
        return walk

    def judge(self, problem: Problem, instance: Instance, plan: Plan) -> Plan:
        """A checked plan with the costs of these rules, and a violation for each that it breaks."""
        tours, violations = [], list(plan.violations)
        numbers = {item.id: number for number, item in enumerate(problem.items)}
        for position, tour in enumerate(plan.tours, 1):
            view, costs = _view_of(problem, instance, numbers, tour), {}
            for own in self._rules:
                cost = cost_under(own.part, view if own.timed else _without_times(view))
                if cost == inf:
                    violations.append(f"Tour {position} breaks the rule {own.name}.")
                else:
                    costs[OWN_COST + own.name] = cost
            total = tour.cost + sum(costs.values())
            tours.append(replace(tour, cost=total, costs={**tour.costs, **costs}))
        added = sum(new.cost - old.cost for new, old in zip(tours, plan.tours, strict=True))
        return replace(plan, cost=plan.cost + added, tours=tours, violations=violations)


def _load(name: str, entry: Any) -> _Own:
    place = f"operators.rules.{name}"
    if not is_own(entry):
        raise InputError(f"{place}={entry!r:.60}: expected a function, or `file` or `_target_`")
    timed = checked(in_full(entry).get("timed", True), bool, f"{place}.timed")
    part = load_part(entry, _ROLE, place)
    return _Own(name, part, timed, callback_for(part, timed))


def _view_of(
    problem: Problem, instance: Instance, numbers: Mapping[str, int], tour: Tour
) -> TourView:
    index = next(k for k, vehicle in enumerate(problem.vehicles) if vehicle.id == tour.vehicle)
    vehicle, names = instance.vehicles[index], dimensions_of(problem)
    stops = [stop for stop in tour.stops if stop.action in ("pickup", "delivery", "reload")]
    items = np.array([numbers.get(stop.item or "", -1) for stop in stops], np.int64)
    partners = vehicle.actions["partner"][items]
    actions = np.where(
        [stop.action == "delivery" for stop in stops], np.maximum(partners, items), items
    )
    loads = [[stop.load.get(name, 0.0) for name in names] for stop in stops]
    locations = vehicle.actions["location"][np.where(items < 0, vehicle.reload, actions)]
    return TourView(
        vehicle=index,
        actions=np.where(items < 0, RELOAD, actions),
        items=items,
        locations=locations.astype(np.int64),
        loads=np.round(np.array(loads, float).reshape(len(stops), len(names)), 6),
        begins=np.round([stop.start for stop in stops], DECIMALS),
        ends=np.round([stop.departure for stop in stops], DECIMALS),
        start=round(tour.stops[0].arrival, DECIMALS),
        end=round(tour.stops[-1].departure, DECIMALS),
    )


def _without_times(view: TourView) -> TourView:
    unknown = np.full(len(view.actions), nan)
    return view._replace(begins=unknown, ends=unknown.copy(), start=nan, end=nan)
