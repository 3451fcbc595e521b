"""Groups of items: all or none, one of them, on one tour, or on one tour in order."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.visits import SERVICES, Driver, Visit
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.wording import listing


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    if not problem.groups:
        return
    tours = {s.index: k for k, r in enumerate(routes, 1) for s in r.steps if s.action in SERVICES}
    for name, indices in members(problem).items():
        kind, served = problem.groups[name], [index for index in indices if index in tours]
        names = listing(problem.items[index].id for index in served)
        if kind == "all_or_none" and 0 < len(served) < len(indices):
            others = listing(problem.items[index].id for index in indices if index not in tours)
            yield f"Group {name} is all_or_none, but the plan serves {names} without {others}."
        if kind == "one_of" and len(served) > 1:
            yield f"Group {name} is one_of, but the plan serves {names}."
        used = sorted({tours[index] for index in served})
        if kind in ("same_vehicle", "in_order") and len(used) > 1:
            yield f"Group {name} must share a tour, but is in tours {listing(map(str, used))}."


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    groups, items = driver.problem.groups, driver.problem.items
    furthest: dict[str, int] = {}
    for visit in visits if groups else ():
        name, index = visit.item.group if visit.item else None, visit.step.index
        if name is not None and groups[name] == "in_order":
            if index < furthest.get(name, 0):
                yield (
                    f"it begins {items[furthest[name]].id} before it has finished "
                    f"{items[index].id}, but group {name} is in_order"
                )
            furthest[name] = max(index, furthest.get(name, 0))


RULE = RuleChecks(plan_faults=_plan_faults, route_faults=_route_faults)
