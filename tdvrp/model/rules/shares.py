"""What contradicts an item's `split`."""

from tdvrp.model.links.resolved import stop_links
from tdvrp.model.problem import Problem
from tdvrp.model.shares.names import split_part
from tdvrp.model.shares.terms import MOST_PARTS, contradiction
from tdvrp.model.validation.subject import subject_of


def validate(problem: Problem) -> None:
    """Refuse a split item that other keys treat as one stop, or whose parts' ids are taken."""
    split = {item.id: item for item in problem.items if item.split and not item.part}
    if not split:
        return
    for item in split.values():
        if cause := contradiction(item):
            subject_of(item).refuse(cause)
        if most := getattr(item.split, "most_visits", None):
            subject_of(item).at_most(most, MOST_PARTS, "visits in split.most_visits")
    for vehicle in problem.vehicles:
        for name in (name for _, name in vehicle.first_stops if name in split):
            cause = f"may be split, so it cannot be among the first_stops of {vehicle.id!r}"
            subject_of(split[name]).refuse(cause)
    for link in stop_links(problem):
        for item in (problem.items[end.index] for end in (link.first, link.then)):
            if item.id in split:
                subject_of(item).refuse("may be split, so a link cannot tell which visit it means")
    for item in problem.items:
        if (order := split_part(item.id)[0]) != item.id and order in split:
            subject_of(item).refuse(f"has the id of a part of {order!r}, which may be split")
