"""The features that a problem can have, the modes in which it can be run, and a judge for both.

A new rule gets its row by joining `tests.support.random_problems`. Any other feature gets a
function here, which changes the problem or the keywords of `solve`.
"""

from dataclasses import replace
from itertools import cycle
from math import inf
from pathlib import Path
from statistics import median

import numpy as np
import pytest

import tdvrp
from tdvrp.formats.problem_file.writing.week import orders_of
from tdvrp.large import rounds
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.staff import own_id
from tdvrp.model.objective import rank
from tdvrp.model.week.names import split_visit
from tdvrp.roads.prepare import attach_roads
from tdvrp.run import choice
from tdvrp.solver.restarting import resume
from tests.support.maps import Town, place
from tests.support.random_links import LINK_FEATURES
from tests.support.random_problems import FEATURES, NEW_FEATURES, QUANTITIES, random_problem

EXAMPLES = Path(__file__).parents[2] / "examples"
RULES = sorted(FEATURES | {"battery"} | NEW_FEATURES | QUANTITIES | LINK_FEATURES)
MODES = ["parts", "replanning", "quotes", "on_time", "watching", "resuming", "writing"]
ITEMS, ITERATIONS = 16, 60

_BASE = {"windows", "service", "capacity"}
_NEEDS = {
    **{name: {"breaks"} for name in ("break_during", "unpaid_breaks")},
    "empty_breaks": {"breaks", "pairs"},
    "battery": {"profiled", "breaks", "reloads"},
    "split": {"pairs", "pickups_only", "reloads", "optional", "service_by_amount"},
    "steps": {"explicit"},
    "docks": {"loading", "reloads", "shared_places"},
    "stock_at": {"reloads", "depots", "mixed_fleet"},
    **{name: {"pairs"} for name in ("lifo", "deliveries_first", "max_ride", "anywhere")},
    **{name: {"mixed_fleet"} for name in ("skills", "tied_items", "cost_by_vehicle", "depots")},
}
_OWN_RULE = """
from math import inf

def cost(tour, dear: int):
    '''It goes by numbers, which must be the whole problem's wherever it is asked.'''
    if (tour.items >= 0).sum() > 6:
        return inf
    late = 0.0 if tour.end != tour.end else (tour.end - tour.start) / 3600
    return 7.0 * (tour.items == dear).any() + 0.1 * tour.locations.sum() + late
"""


def _on_a_map(arcs):
    def change(problem, keywords, folder):
        town, random = Town(folder), np.random.default_rng(0)
        town.grid(5)
        nodes = 101 + 100 * random.integers(4, size=99) + random.integers(4, size=99)
        points = (place(node, node + 1, random.uniform(0.1, 0.9)) for node in nodes.tolist())
        located = zip(problem.locations, points, strict=False)
        locations = [replace(each, lat=lat, lon=lon) for each, (lat, lon) in located]
        return attach_roads(replace(problem, locations=locations), town.source(arcs=arcs))

    return change


def _with_own_rule(timed):
    def change(problem, keywords, folder):
        (folder / "mine.py").write_text(_OWN_RULE)
        rule = tdvrp.Rule(folder / "mine.py", timed=timed, dear=ITEMS - 2)
        return replace(problem, rules={"mine": rule})

    return change


def _with_keywords(**more):
    return lambda problem, keywords, folder: keywords.update(more) or problem


def _over_days(*terms, **limits):
    """Four days. The items take turns at having these keys, and some vehicles have a day off."""

    def change(problem, keywords, folder):
        free = [k for k, item in enumerate(problem.items) if item.group is None]
        keys = dict(zip(free, cycle(terms)))
        items = [replace(item, **keys.get(k, {})) for k, item in enumerate(problem.items)]
        first, *others = problem.vehicles
        off = replace(first, id="part-time", count=1, ids=(), days=[1, 3, 4])
        vehicles = [replace(v, **limits) if v.count else v for v in (first, off, *others)]
        return replace(problem, vehicles=vehicles, items=items, days=4)

    return change


def _linked_visits(problem):
    """Link two items with equally many visits, and give two others a staff."""
    items = [replace(i, staff=2) if i.id in ("i0", "i3") else i for i in orders_of(problem)]
    links = [tdvrp.Link("i4", "i8", max=4 * 3600), tdvrp.Link("i7", "i11", apart=True)]
    return replace(problem, items=items, links=links)


_VISITS = [
    {"visits": 2, "min_days_between": 2},
    {"patterns": [[1, 3], [2, 4]]},
    {"visits": 3, "penalty": 300.0},
    {"day": 2},
]
OTHERS = {
    "days": _over_days({"day": 1}, {"days": [2, 4]}, {}, {"day": 3, "late_per_minute": 1.0}),
    "visits": _over_days(*_VISITS),
    "same_driver": _over_days(*({**keys, "same_vehicle": True} for keys in _VISITS)),
    "driver_price": _over_days(*({**keys, "same_vehicle": 9.0} for keys in _VISITS)),
    "linked_visits": lambda problem, *rest: _linked_visits(OTHERS["same_driver"](problem, *rest)),
    "total_hours": _over_days(*_VISITS, {}, max_total_duration=2.5 * 3600),
    "map": _on_a_map("all"),
    "near_arcs": _on_a_map("near"),
    "own_rule": _with_own_rule(timed=False),
    "own_timed_rule": _with_own_rule(timed=True),
    "own_destroy": _with_keywords(
        operators={"destroy": {"mine": {"file": EXAMPLES / "parts/tight_first.py", "weight": 50}}}
    ),
    "own_setup": _with_keywords(
        operators={"destroy": {"mine": {"file": EXAMPLES / "parts/rush_hour.py", "weight": 50}}}
    ),
    "own_emissions": lambda problem, *_: replace(
        problem, rules={"co2": tdvrp.Rule(EXAMPLES / "parts/emissions.py", forbids=False)}
    ),
    "own_criterion": _with_keywords(
        operators={"acceptance": {"criterion": EXAMPLES / "parts/record_to_record.py"}}
    ),
    "population": _with_keywords(parallel="population"),
    "shrink": _with_keywords(shrink=0.05),
}


def exercise(solver, features, modes, folder, monkeypatch):
    """Run a seeded problem with these features in all these modes at once, and judge each plan."""
    seed = sum(map(ord, "".join([*features, *modes])))
    rules = {name for name in features if name in RULES} | _BASE
    rules |= {"explicit"} if "shrink" in features else set()
    rules |= {"distances", "profiled"} if "own_emissions" in features else set()
    rules = rules.union(*(_NEEDS.get(name, ()) for name in rules))
    problem = random_problem(seed, ITEMS, rules)
    problem = replace(problem, vehicles=[_with_more(each) for each in problem.vehicles])
    keywords = {"iterations": ITERATIONS, "seed": seed}
    for name in sorted(OTHERS.keys() & features):
        problem = OTHERS[name](problem, keywords, folder)
    if "parts" in modes:
        monkeypatch.setattr(choice, "goes_in_parts", lambda problem: True)
        for name, value in {"PART_STOPS": 8, "_MAP_PART_STOPS": 8, "_PART_TOURS": 1}.items():
            monkeypatch.setattr(rounds, name, value)
    if "on_time" in modes:
        keywords["on_time"] = 0.8
    problem, order = _without_an_order(problem) if "quotes" in modes else (problem, None)

    plan = _solved(solver, problem, keywords, modes, folder)
    assert plan.tours
    if "replanning" in modes:
        noon = median(stop.start for tour in plan.tours for stop in tour.stops) + 1
        problem, morning = tdvrp.lock(problem, plan, until=noon), plan
        plan = _solved(solver, problem, keywords | {"initial": morning}, modes, folder)
        assert _services(plan, noon) == pytest.approx(_services(morning, noon))
    if order:
        desk = tdvrp.Quotes(problem, plan)
        before, (quote,) = desk.plan, desk.quote(order, [problem.vehicles[0].shift])
        if quote.cost is None:
            assert quote.reason
        else:
            booked = desk.book(quote)
            _judge(desk.problem, booked)
            assert booked.cost - before.cost == pytest.approx(quote.cost, abs=1e-3)


def _with_more(vehicle):
    is_single = vehicle.first_stops or vehicle.ids or vehicle.count is None
    return vehicle if is_single else replace(vehicle, count=vehicle.count + 3)


def _without_an_order(problem):
    """Take out an item to quote for: if there are groups, one of the largest."""
    locked = {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    free = [item for item in problem.items if item.id not in {*locked, *problem.unreachable}]
    if staffed := [item for item in free if item.staff_member == 1 and not problem.days]:
        items = [item for item in problem.items if own_id(item) != staffed[0].id]
        links = [
            each
            for each in problem.links
            if staffed[0].id not in each.first.split() + each.then.split()
        ]
        order = replace(staffed[0], staff_member=None, penalty=None)
        return replace(problem, items=items, links=links), order
    linked = {problem.items[step.index].id for step in linked_steps(problem)}
    free = [item for item in free if item.id not in linked]
    if visits := [item for item in free if item.visit]:
        group, name = visits[0].group, split_visit(visits[0].id)[0]
        order = replace(visits[0], id=name, visit=None, group=None, penalty=None)
        return replace(problem, items=[i for i in problem.items if i.group != group]), order
    groups = [item.group for item in problem.items]
    order = max(reversed(free), key=lambda item: groups.count(item.group) if item.group else 0)
    items = [item for item in problem.items if item is not order]
    return replace(problem, items=items), replace(order, penalty=order.group and order.penalty)


def _solved(solver, problem, keywords, modes, folder):
    plan = solver.solve(problem, **keywords).plan
    _judge(problem, plan)
    if "watching" in modes:
        bests, watching = [], {"trace": 20, "progress": lambda state: None}
        watched = solver.solve(
            problem, on_best=lambda _, best: bests.append(best()), **watching, **keywords
        )
        assert watched.plan == plan and watched.statistics.trajectory
        _judge(problem, bests[-1])
    if "resuming" in modes:
        tdvrp.write_plan(problem, plan, folder / "solution.json")
        resumed, initial = resume(problem, folder)
        again = solver.solve(resumed, **keywords | {"initial": initial}).plan
        _judge(problem, again)
        is_worse = rank(problem, plan)._replace(cost=plan.cost + 1e-3) < rank(problem, again)
        assert "on_time" in modes or not is_worse
    if "writing" in modes:
        tdvrp.write_problem(problem, folder / "problem.yaml")
        tdvrp.write_results(problem, plan, folder / "results")
        stored = tdvrp.read_plan(folder / "results/solution.json")
        _judge(solver.read(folder / "problem.yaml"), stored)
    return plan


def _judge(problem, plan):
    checked = tdvrp.check(problem, plan)
    assert not checked.violations and checked.cost == pytest.approx(plan.cost) and plan.cost < inf
    assert all(entry.reason for entry in plan.unserved)
    for name in problem.rules:
        assert all(f"own rule {name}" in tour.costs for tour in plan.tours if len(tour.stops) > 2)


def _services(plan, before):
    stops = (stop for tour in plan.tours for stop in tour.stops)
    return {(s.action, s.item): s.start for s in stops if s.item and s.start < before}
