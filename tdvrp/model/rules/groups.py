"""Groups of items that are served together, instead of each other, on one tour or in order."""

from collections.abc import Mapping
from typing import get_args

from tdvrp.model.problem import GroupKind, Problem
from tdvrp.model.shares.names import SHARES
from tdvrp.model.validation.subject import WHOLE, Subject, subject_of
from tdvrp.model.week.days import VISITS


def validate(problem: Problem) -> None:
    """Refuse unknown groups and kinds, and locked stops that contradict a group."""
    WHOLE.require(isinstance(problem.groups, Mapping), "groups must map names to kinds")
    WHOLE.names(problem.groups.keys(), "the keys of groups")
    for name, kind in problem.groups.items():
        if kind != SHARES and (kind != VISITS or not problem.days):
            Subject(f"group {name!r}").known([kind], get_args(GroupKind), "it", "kind")
    for item in problem.items:
        if item.group is not None:
            subject_of(item).known([item.group], problem.groups, "group", "group")
            if (problem.groups[item.group] == VISITS) != (item.visit is not None):
                subject_of(item).refuse(f"the group {item.group!r} is for one item's visits")
            if problem.groups[item.group] == SHARES and item.part is None:
                subject_of(item).refuse(f"the group {item.group!r} is for one item's parts")
    owners = {name: vehicle.id for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    for name, indices in members(problem).items():
        locked = [each for index in indices if (each := problem.items[index].id) in owners]
        subject, kind = Subject(f"group {name!r}"), problem.groups[name]
        if kind == "one_of" and len(locked) > 1:
            subject.refuse(f"is one_of, but both {locked[0]!r} and {locked[1]!r} are locked")
        if kind in ("same_vehicle", "in_order") and len({owners[each] for each in locked}) > 1:
            subject.refuse(f"is {kind}, but its items are locked to different vehicles")
    _locked_order(problem)


def _locked_order(problem: Problem) -> None:
    indices = {item.id: index for index, item in enumerate(problem.items)}
    for vehicle in problem.vehicles if "in_order" in problem.groups.values() else ():
        last: dict[str, int] = {}
        done: set[tuple[str, str]] = set()
        for action, name in vehicle.first_stops:
            group = problem.items[indices[name]].group if name else None
            if group is None or problem.groups[group] != "in_order":
                continue
            index = last.get(group, indices[name])
            before = problem.items[index]
            finished = before.delivery is None or ("delivery", before.id) in done
            if index > indices[name] or (index < indices[name] and not finished):
                Subject(f"group {group!r}").refuse(
                    f"is in_order, but the locked stops of {vehicle.id!r} have {name!r} out of turn"
                )
            last[group] = indices[name]
            done.add((action, name))


def members(problem: Problem) -> dict[str, list[int]]:
    """For each group that has items, their indices in the order of the problem's list."""
    found: dict[str, list[int]] = {}
    for index, item in enumerate(problem.items if problem.groups else ()):
        if item.group is not None:
            found.setdefault(item.group, []).append(index)
    return found
