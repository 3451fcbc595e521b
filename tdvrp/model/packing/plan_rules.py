"""Pack priorities and groups, and bring the packed items in line with them."""

import numpy as np

from tdvrp.kernels.grouping import (
    ALL_OR_NONE,
    IN_ORDER,
    ONE_OF,
    SAME_VEHICLE,
    SHARES,
    VISITS,
    PlanRules,
    Week,
)
from tdvrp.kernels.instance import REQUIRED, Instance
from tdvrp.kernels.sharing import SPLIT, Splits
from tdvrp.model.links.sets import binding_sets
from tdvrp.model.packing.docks import pack_docks
from tdvrp.model.packing.links import link_groups
from tdvrp.model.packing.week import pack_hours, pack_week
from tdvrp.model.problem import Problem

_KINDS = {
    "all_or_none": ALL_OR_NONE,
    "one_of": ONE_OF,
    "same_vehicle": SAME_VEHICLE,
    "in_order": IN_ORDER,
    "visits": VISITS,
    "shares": SHARES,
}


def pack_plan_rules(problem: Problem) -> PlanRules:
    """The priorities and groups of a valid problem.

    An `all_or_none` group with a locked stop has no choice left. Its items are packed without a
    group, and with a priority above all others. So it is with a set of linked items, but each of
    those is always in some group.
    """
    count, locks = len(problem.items), _locks(problem)
    group, owed_by = np.full((2, count), -1)
    speaker = np.arange(count)  # the item whose penalty and priority hold for each
    kinds: list[int] = []
    groups: list[list[int]] = []
    for name, members in _members(problem).items():
        kind = _KINDS[problem.groups[name]]
        if kind == ALL_OR_NONE and locks[members].max() >= 0:
            owed_by[members] = locks[members].max()
        elif len(members) > 1:
            group[members] = len(groups)
            speaker[members] = members[0] if kind == ONE_OF else members
            kinds.append(kind)
            groups.append(members)
    for members in binding_sets(problem):
        owed_by[members] = np.maximum(locks[members], owed_by[members]).max()
    for members in link_groups(problem, group, owed_by):
        group[members] = len(groups)
        kinds.append(ALL_OR_NONE)
        groups.append(members)
    level = _levels(problem, speaker.tolist())
    level[owed_by >= 0] = level.max(initial=0) + 1
    hours, docks = pack_hours(problem), pack_docks(problem)
    ties = bool(groups) or len(hours.limit) + len(docks.count) > 0
    return PlanRules(
        in_force=ties or bool(level.any()),
        has_groups=ties,
        levels=level.max(initial=0) + 1,
        level=level,
        group=group,
        counts=speaker == np.arange(count),
        owed_by=owed_by,
        kinds=kinds,
        offsets=np.cumsum([0, *map(len, groups)]),
        members=[item for members in groups for item in members],
        week=pack_week(problem, groups) if VISITS in kinds else Week(),
        hours=hours,
        splits=_no_splits(),
        docks=docks,
    )


def _no_splits() -> Splits:
    return Splits(is_spare=[], amounts=[], terms=np.zeros(0, SPLIT))


def align_items(instance: Instance) -> None:
    """Change the penalties, the wanted items and the twins as the instance's rules demand."""
    rules = instance.plan_rules
    if not rules.in_force:
        return
    instance.penalties[rules.owed_by >= 0], instance.required[rules.owed_by >= 0] = REQUIRED, True
    _align_linked(instance)
    for kind, members in zip(rules.kinds, np.split(rules.members, rules.offsets[1:]), strict=False):
        if kind in (ALL_OR_NONE, VISITS, SHARES):
            instance.wanted[members] = instance.wanted[members].all()
        elif kind == ONE_OF:
            instance.penalties[members] = instance.penalties[members[0]]
            instance.required[members] = instance.required[members[0]]
            if instance.locked[members].any():
                instance.wanted[members] &= instance.locked[members]
            rules.counts[members] = members == members[instance.wanted[members].argmax()]
    _align_linked(instance)
    for vehicle in instance.vehicles:
        vehicle.carries = vehicle.carries & (instance.wanted | (rules.group < 0))
    twin, grouped = instance.twin, rules.group >= 0
    twin[grouped | grouped[twin] | (rules.level != rules.level[twin])] = -1
    twin[instance.required != instance.required[twin]] = -1


def _align_linked(instance: Instance) -> None:
    """A set is wanted as a whole. One that locked stops owe is, so that its lack is noticed."""
    links, wanted = instance.links, instance.wanted
    if links.count:
        is_whole, lost = np.append(links.whole, False)[links.set], links.set[~wanted]
        wanted[is_whole & np.isin(links.set, lost)] = False
        wanted[(links.set >= 0) & (instance.plan_rules.owed_by >= 0)] = True


def _members(problem: Problem) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    for index, item in enumerate(problem.items):
        if item.group is not None:
            members.setdefault(item.group, []).append(index)
    return members


def _locks(problem: Problem) -> np.ndarray:
    """Return for each item the vehicle among whose locked stops it is, or -1."""
    locks = {
        name: index
        for index, vehicle in enumerate(problem.vehicles)
        for _, name in vehicle.first_stops
    }
    return np.array([locks.get(item.id, -1) for item in problem.items], np.int64)


def _levels(problem: Problem, speakers: list[int]) -> np.ndarray:
    """Return the rank of each item's priority. An optional item has the lowest."""
    items = [problem.items[speaker] for speaker in speakers]
    priorities = sorted({item.priority for item in items if item.penalty is None})
    ranks = {priority: rank for rank, priority in enumerate(priorities)}
    return np.array([ranks[each.priority] if each.penalty is None else 0 for each in items], int)
