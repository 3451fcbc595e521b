"""Links and staff: unknown items, and what contradicts itself, such as a circle of links."""

from collections import defaultdict
from collections.abc import Sequence

from tdvrp.hints import suggestion
from tdvrp.model.links.resolved import LinkNames, StopLink, least_lags, stop_links
from tdvrp.model.links.sets import binding_sets, linked_sets
from tdvrp.model.links.staff import MOST_STAFF
from tdvrp.model.problem import Link, Problem, Step
from tdvrp.model.validation.subject import Subject, subject_of
from tdvrp.model.wording import listing, span, stop_name

MOST_LINKED = 1000
"""Items in one set."""


def validate(problem: Problem) -> None:
    """Refuse the first link that no plan can keep, whatever the windows and the fleet."""
    for item in problem.items:
        if item.staff is not None:
            subject_of(item).whole(item.staff, "staff", 1, MOST_STAFF)
    if len(problem.links):
        names = LinkNames(problem)
        for link in problem.links:
            if cause := contradiction(problem, names, link):
                Subject(f"the link from {link.first!r} to {link.then!r}").refuse(cause)
    if stop_links(problem):
        _vehicles(problem)
        _alternatives(problem)
        _circles(problem)


def contradiction(problem: Problem, names: LinkNames, link: Link) -> str | None:
    """Return what is wrong with one link on its own."""
    ends = [names.stops(link.first), names.stops(link.then)]
    for name, stops in zip((link.first, link.then), ends, strict=True):
        action, _, rest = name.partition(" ")
        if not stops and action in ("pickup", "delivery") and names.stops(rest):
            return f"{rest!r} has no {action}"
        if not stops:
            return f"there is no item {name!r}{suggestion(name, list(names))}"
    if link.min > link.max:
        return f"min is {span(problem, link.min)}, more than its max of {span(problem, link.max)}"
    if ends[0].keys() != ends[1].keys():
        often, other = (link.first, link.then)[:: 1 if len(ends[0]) > len(ends[1]) else -1]
        return (
            f"{often!r} has more visits than {other!r}; give both equally many, or name a single "
            f"one, such as '{often} (visit 1)'"
        )
    return "it links a stop to itself" if ends[0] == ends[1] else None


def _vehicles(problem: Problem) -> None:
    """Refuse items that must be apart, and must share a vehicle too."""
    owners = {name: vehicle.id for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    for link in (link for link in stop_links(problem) if link.apart):
        first, then = problem.items[link.first.index], problem.items[link.then.index]
        subject = Subject(f"the link from {first.id!r} to {then.id!r}")
        subject.require(first is not then, "an item's two stops cannot be apart")
        if first.group == then.group and (kind := problem.groups.get(first.group or "")):
            if kind in ("same_vehicle", "in_order"):
                subject.refuse(f"they must be apart, but their group {first.group!r} is {kind}")
        if first.id in owners and owners[first.id] == owners.get(then.id):
            subject.refuse(f"they must be apart, but are first_stops of {owners[first.id]!r}")


def _alternatives(problem: Problem) -> None:
    for indices in binding_sets(problem):
        met: dict[str, str] = {}
        for item in (problem.items[index] for index in indices):
            if item.group is not None and problem.groups[item.group] == "one_of":
                if (other := met.setdefault(item.group, item.id)) != item.id:
                    Subject(f"group {item.group!r}").refuse(
                        f"is one_of, but {other!r} and {item.id!r} are linked, and so served both"
                    )


def _circles(problem: Problem) -> None:
    sets, links = linked_sets(problem), defaultdict(list)
    numbers = {index: number for number, indices in enumerate(sets) for index in indices}
    for link in stop_links(problem):
        links[numbers[link.first.index]].append(link)
    for number, indices in enumerate(sets):
        subject = Subject(f"the set of items that are linked to {problem.items[indices[0]].id!r}")
        subject.at_most(len(indices), MOST_LINKED, "items")
        if circle := _circle(links[number], problem.tolerance):
            names = [stop_name(problem, step) for step, _ in circle]
            excess = span(problem, sum(lag for _, lag in circle))
            Subject("links").refuse(
                f"those between {listing(names, 12)} form a circle that no times can keep: "
                f"{names[0]} would have to start {excess} after itself"
            )


def _circle(links: Sequence[StopLink], tolerance: float) -> list[tuple[Step, float]]:
    """Return the steps and lags of a circle whose lags add up to more than 0 (Bellman and Ford)."""
    lags = list(least_lags(links))
    times = dict.fromkeys((step for link in links for step in link[:2]), 0.0)
    pickups = (step for step in times if step.action == "pickup")
    lags += [(p, d, 0.0) for p in pickups if (d := Step("delivery", p.index)) in times]
    causes: dict[Step, tuple[Step, float]] = {}
    for _ in times:
        raised = None
        for before, step, lag in lags:
            if times[before] + lag > times[step] + max(tolerance / 8, 1e-12 * times[step]):
                times[step], causes[step], raised = times[before] + lag, (before, lag), step
        if raised is None:
            return []
    assert raised is not None
    for _ in times:
        raised = causes[raised][0]
    circle = [causes[raised]]
    while circle[-1][0] != raised:
        circle.append(causes[circle[-1][0]])
    return circle[::-1]
