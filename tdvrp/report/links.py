"""What a plan's readers are told about its linked stops."""

from collections import defaultdict
from collections.abc import Callable
from math import inf

from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.links.restating import terms_of_links
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Action, Problem
from tdvrp.model.week.names import split_day
from tdvrp.model.wording import span, stop_name

Task = tuple[Action, str | None]
"""An action, and the id of its item."""


def link_columns(problem: Problem) -> dict[str, dict[str, str]]:
    """Return by an item's id the columns `staff` and `links`, where it has them."""
    terms = defaultdict(list)
    for link in (link for link in stop_links(problem) if not link.of_staff):
        first, then = (stop_name(problem, step) for step in link[:2])
        terms[link.first.index].append(_term(problem, link, "before", then))
        terms[link.then.index].append(_term(problem, link, "after", first))
    columns = {problem.items[k].id: {"links": "; ".join(each)} for k, each in terms.items()}
    for item in (item for item in problem.items if item.staff_member):
        columns.setdefault(item.id, {})["staff"] = str(item.staff)
    return columns


def _term(problem: Problem, link: StopLink, side: str, other: str) -> str:
    low, high = span(problem, link.min), span(problem, link.max)
    if link.max == 0:
        when = "with"
    elif link.max == inf:
        when = f"at least {low} {side}" if link.min else side
    else:
        when = f"{low} to {high} {side}" if link.min else f"at most {high} {side}"
    return f"{when} {other}{', by another vehicle' * link.apart}"


def link_notes(problem: Problem, plan: Plan, when: Callable[[float], str]) -> dict[Task, list[str]]:
    """Return for each linked stop whom its driver meets there, or else when it must start.

    No note names another order: a driver's sheet has only that driver's customers.
    """
    if not stop_links(problem):
        return {}
    served = {(s.action, s.item): (k, s.start) for k, t in enumerate(plan.tours) for s in t.stops}
    company: dict[Task, dict[int, None]] = defaultdict(dict)
    for link in stop_links(problem):
        ends: list[Task] = [(step.action, problem.items[step.index].id) for step in link[:2]]
        if all(end in served for end in ends):
            for own, other in (ends, ends[::-1]):
                is_met = link.max == 0 and served[own][0] != served[other][0]
                company[own].update({served[other][0]: None} if is_met else {})
    indices, notes = {item.id: k for k, item in enumerate(problem.items)}, {}
    for (action, name), tours in company.items():
        drivers = (split_day(plan.tours[k].name or plan.tours[k].vehicle)[0] for k in tours)
        bounds = terms_of_links(problem, indices[name or ""], served)[0]
        low, high = next(window for step, window in bounds.items() if step.action == action)
        limits = (("not before", low), ("start by", high))
        notes[action, name] = [f"{words} {when(time)}" for words, time in limits if abs(time) < inf]
        if tours:
            notes[action, name] = [f"start together with {' and '.join(drivers)}"]
    return notes
