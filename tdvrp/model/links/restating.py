"""A part of a problem, or the rest of its day, in which some links have become bounds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.problem import ANY_TIME, Action, Link, Problem, Step, Window


def with_links(
    problem: Problem, links: Sequence[StopLink], bounds: Mapping[Step, Window] | None = None
) -> Problem:
    """Return the problem with just these links, and with services that start within `bounds`."""
    if not (stop_links(problem) or links or bounds or len(problem.links)):
        return problem
    items = [replace(item, staff_member=0) if item.staff_member else item for item in problem.items]
    for (action, index, *_), window in (bounds or {}).items():
        items[index] = replace(items[index], **{f"{action}_bounds": window})  # type: ignore[arg-type]

    def name(step: Step) -> str:
        return f"{step.action} {items[step.index].id}"

    stated = [Link(name(link.first), name(link.then), *link[2:6]) for link in links]
    return replace(problem, items=items, links=stated)


def terms_of_links(
    problem: Problem, index: int, served: Mapping[tuple[Action, str | None], tuple[int, float]]
) -> tuple[dict[Step, Window], set[int]]:
    """Return the bounds of an unserved item's stops, and the tours that it must keep from.

    `served` has the tour and the start of other stops, by their actions and their items' ids.
    """
    bounds, barred = dict[Step, Window](), set()
    for link in stop_links(problem):
        for step, other, sign in ((link.then, link.first, 1), (link.first, link.then, -1)):
            if step.index == index and (
                found := served.get((other.action, problem.items[other.index].id))
            ):
                (tour, time), (low, high) = found, bounds.get(step, ANY_TIME)
                early, late = sorted((time + sign * link.min, time + sign * link.max))
                bounds[step] = max(low, early), min(high, late)
                barred |= {tour} if link.apart else set()
    return bounds, barred


def pins_of(steps: Iterable[Step]) -> dict[Step, Window]:
    """Return the bounds of the pinned pickups and deliveries among these steps."""
    return {
        Step(step.action, step.index): (step.not_before, step.not_after)
        for step in steps
        if step.is_pinned and step.action in ("pickup", "delivery")
    }


def pinned(steps: Iterable[Step], pins: Mapping[Step, Window]) -> list[Step]:
    """Return the steps with these pins."""
    found = ((step, pins.get(Step(step.action, step.index))) for step in steps)
    return [s._replace(not_before=pin[0], not_after=pin[1]) if pin else s for s, pin in found]
