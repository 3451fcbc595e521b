"""Links and staff: all or none are served, at times that fit, and perhaps by different vehicles."""

from collections.abc import Collection, Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks, Tie
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.links.sets import binding_sets
from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import Problem, Step
from tdvrp.model.step import PLACED
from tdvrp.model.week.names import split_day
from tdvrp.model.wording import clock, listing, span, stop_name


def _ties(problem: Problem, routes: Sequence[Route]) -> Iterator[Tie]:
    places = {
        Step(step.action, step.index): (number, k)
        for number, route in enumerate(routes if stop_links(problem) else ())
        for k, step in enumerate((step for step in route.steps if step.action not in PLACED), 1)
    }
    for link in stop_links(problem):
        if link.first in places and link.then in places:
            yield Tie(places[link.first], places[link.then], link.min, link.max)


def link_faults(problem: Problem, tours: Sequence[Tour]) -> Iterator[str]:
    """Yield a sentence for each link that these tours break."""
    if not stop_links(problem):
        return
    made = ((tour, stop) for tour in tours for stop in tour.stops if stop.outcome != "failed")
    stops = {(stop.action, stop.item): (tour, stop) for tour, stop in made}
    for link in stop_links(problem):
        first, then = (stops.get((s.action, problem.items[s.index].id)) for s in link[:2])
        if first and then:
            yield from _time_faults(problem, link, first[1], then[1])
            if link.apart and _share_a_vehicle(problem, first[0], then[0]):
                names = " and ".join(stop_name(problem, step) for step in link[:2])
                vehicle = split_day(first[0].name or first[0].vehicle)[0]
                yield f"{names} need different vehicles, but {vehicle} serves both."


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    steps = (step for route in routes for step in route.steps if step.action in SERVICES)
    if stop_links(problem):
        yield from split_sets(problem, {problem.items[step.index].id for step in steps})


def split_sets(problem: Problem, served: Collection[str]) -> Iterator[str]:
    """Yield a sentence for each set of linked items of which only some are `served`."""
    for indices in binding_sets(problem):
        yield from _partly_served(problem, indices, served)


def _partly_served(
    problem: Problem, indices: Sequence[int], served: Collection[str]
) -> Iterator[str]:
    items = [problem.items[index] for index in indices]
    names, others = ([i.id for i in items if (i.id in served) == side] for side in (True, False))
    if names and others and len(set(map(first_of_staff, items))) == 1:
        name = first_of_staff(items[0])
        yield f"{name} needs {len(items)} vehicles at once, but gets {len(names)}."
    elif names and others:
        yield (
            f"Linked items are served all or none, but the plan serves {listing(names)} without "
            f"{listing(others)}."
        )


def _time_faults(problem: Problem, link: StopLink, first: Stop, then: Stop) -> Iterator[str]:
    gap, slack = then.start - first.start, max(4 * problem.tolerance, 1e-10 * abs(then.start))
    if link.min - slack <= gap <= link.max + slack:
        return
    one, other = (stop_name(problem, step) for step in link[:2])
    wanted = f"at most {span(problem, link.max)} after"
    if link.max == 0:
        wanted = "together with"
    elif gap < link.min:
        wanted = f"at least {span(problem, link.min)} after" if link.min else "no earlier than"
    times = " and ".join(clock(problem, stop.start) for stop in (then, first))
    off = span(problem, max(link.min - gap, gap - link.max))
    yield f"{other} must start {wanted} {one}, but they start at {times}, which is {off} off."


def _share_a_vehicle(problem: Problem, one: Tour, other: Tour) -> bool:
    """Whether they are one tour, or those of one vehicle on two days."""
    if one is other or one.day == other.day:
        return one is other
    singles = {vehicle.id for vehicle in problem.vehicles if vehicle.count == 1}
    is_single = one.vehicle in singles and other.vehicle in singles
    return is_single and split_day(one.vehicle)[0] == split_day(other.vehicle)[0]


RULE = RuleChecks(plan_faults=_plan_faults, ties=_ties, joint_faults=link_faults)
