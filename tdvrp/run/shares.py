"""Tidies the parts of split items in a plan that the search has found.

Nothing tells the search that two visits are worse than one where they cost the same, nor which
number a part has.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import retimed, tour_of
from tdvrp.model.objective import rank
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut, parts_by_order, share_of, with_share
from tdvrp.model.shares.room import free_ids


def tidied(problem: Problem, plan: Plan, earlier: Plan | None) -> Plan:
    """Return a plan of the cut `problem` without needless visits, and with its parts in order.

    A part keeps the id that its vehicle has in the `earlier` plan of a day under way.
    """
    plan = _merged(as_cut(problem, plan), plan)
    names = dict(_new_ids(problem, plan, earlier))
    tours = [
        replace(tour, stops=[replace(s, item=names.get(s.item or "", s.item)) for s in tour.stops])
        for tour in plan.tours
    ]
    return replace(plan, tours=tours)


def _merged(problem: Problem, plan: Plan) -> Plan:
    """Join two parts of an item in one tour wherever that breaks no rule and costs nothing."""
    orders = {k: order for order, indices in parts_by_order(problem).items() for k in indices}
    before, routes = problem, routes_of(problem, plan)
    for position, tour in enumerate(plan.tours):
        own = defaultdict(list)
        for index in dict.fromkeys(s.index for s in routes[position].steps if s.action in SERVICES):
            own[orders.get(index)].append(index)
        own.pop(None, None)
        for pair in (pair for parts in own.values() for pair in _near_pairs(parts)):
            for kept, gone in (pair, pair[::-1]):
                if joined := _joined(problem, routes[position], kept, gone, tour.cost):
                    problem, routes[position] = joined
                    break
    if problem is before:
        return plan
    merged = evaluate(problem, routes)
    return plan if merged.violations or rank(problem, plan).beats(rank(problem, merged)) else merged


def _near_pairs(parts: list[int]) -> Iterator[tuple[int, int]]:
    return ((parts[a], parts[b]) for a, b in combinations(range(len(parts)), 2) if b - a < 3)


def _joined(
    problem: Problem, route: Route, kept: int, gone: int, cost: float
) -> tuple[Problem, Route] | None:
    """Return the problem and the route in which one part takes in another, if that is no worse."""
    items = list(problem.items)
    shares = [share_of(items[index]) or 0.0 for index in (kept, gone)]
    if not all(shares):
        return None
    items[kept], items[gone] = with_share(items[kept], sum(shares)), with_share(items[gone], 0.0)
    if any(
        x > problem.vehicles[route.vehicle].capacity.get(n, x) for n, x in items[kept].size.items()
    ):
        return None
    problem = replace(problem, items=items)
    steps = [step for step in route.steps if step.action not in SERVICES or step.index != gone]
    route = retimed(problem, replace(route, steps=steps))
    tour, faults = tour_of(problem, route)
    return None if faults or tour.cost > cost + 1e-9 * abs(cost) else (problem, route)


def _new_ids(problem: Problem, plan: Plan, earlier: Plan | None) -> Iterator[tuple[str, str]]:
    """Yield each served part's id with its new one. The item's first id is always among those."""
    cut, visits, before = as_cut(problem, plan), _visits(plan), _visits(earlier)
    for indices in parts_by_order(cut).values():
        first, ids = cut.items[indices[0]], [cut.items[index].id for index in indices]
        served = sorted((name for name in ids if name in visits), key=visits.__getitem__)
        names: dict[str, str] = {}
        for old in sorted((name for name in ids if name in before), key=before.__getitem__):
            same = (n for n in served if n not in names and visits[n][1] == before[old][1])
            if name := next(same, None):
                names[name] = old
        if served and first.id not in names.values():
            names[next((name for name in served if name not in names), served[0])] = first.id
        free = free_ids(first, set(names.values()))
        yield from ((name, names.get(name) or next(free)) for name in served)


def _visits(plan: Plan | None) -> Mapping[str, tuple[float, str]]:
    """Return when each item is served last, and by which vehicle."""
    tours = plan.tours if plan else ()
    return {s.item: (s.start, tour.vehicle) for tour in tours for s in tour.stops if s.item}
