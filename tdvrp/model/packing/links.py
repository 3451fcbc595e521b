"""Pack the links, and put each linked item in a group, so that it is inserted with its set."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.linking import LAG, SPAN, Links
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.links.sets import binding_sets, linked_sets
from tdvrp.model.problem import Problem, Step
from tdvrp.model.week.names import split_day

Indices = NDArray[np.int64]


def _whole_sets(problem: Problem, owed_by: Indices) -> list[bool]:
    """Return for each of the `linked_sets` whether the search may serve it all or none."""
    binding = set(map(tuple, binding_sets(problem)))
    return [tuple(each) in binding and owed_by[each].max() < 0 for each in linked_sets(problem)]


def link_groups(problem: Problem, group: Indices, owed_by: Indices) -> list[list[int]]:
    """Return `all_or_none` groups for the linked items that are in no `group` yet."""
    groups = []
    for members, is_whole in zip(linked_sets(problem), _whole_sets(problem, owed_by), strict=True):
        free = [index for index in members if group[index] < 0]
        groups += [free] if is_whole and free else [[index] for index in free]
    return groups


def pack_links(problem: Problem, instance: Instance) -> Links:
    """The links of a problem whose other parts are packed."""
    if not stop_links(problem):
        return Links()
    rules, table, windows = instance.plan_rules, instance.actions, instance.windows
    count, sets, lags = len(problem.items), linked_sets(problem), _lags(problem)
    own = [[a for k in members for a in (k, count + k) if a in lags] for members in sets]
    actions = [action for some in own for action in some]
    numbers, slots = np.full(count, -1), np.full(len(table), -1)
    numbers[np.concatenate(sets)] = np.repeat(np.arange(len(sets)), list(map(len, sets)))
    slots[actions] = np.arange(len(actions))
    return Links(
        count=len(actions),
        actions=actions,
        offsets=np.cumsum([0, *map(len, own)]),
        set=numbers,
        whole=_whole_sets(problem, rules.owed_by),
        scattered=[len(set(rules.group[members].tolist())) > 1 for members in sets],
        slot=slots,
        first_lag=np.cumsum([0, *(len(lags[action]) for action in actions)]),
        lags=np.array([lag for action in actions for lag in lags[action]], LAG),
        free=np.array(table[list(SPAN.names or ())][actions].tolist(), SPAN),
        opens=windows["opens"].copy(),
        closes=windows["closes"].copy(),
        driver=_drivers(problem),
    )


def _lags(problem: Problem) -> dict[int, list[tuple[int, bool, float, float]]]:
    def action_of(step: Step) -> int:
        is_second = step.action == "delivery" and problem.items[step.index].pickup is not None
        return step.index + len(problem.items) * is_second

    lags: dict[int, list[tuple[int, bool, float, float]]] = {}
    for link in stop_links(problem):
        first, then = action_of(link.first), action_of(link.then)
        lags.setdefault(first, []).append((then, link.apart, link.min, link.max))
        lags.setdefault(then, []).append((first, link.apart, -link.max, -link.min))
    return lags


def _drivers(problem: Problem) -> Sequence[int]:
    numbers: dict[str, int] = {}
    return [
        numbers.setdefault(split_day(each.id)[0], len(numbers)) if each.count == 1 else -1
        for each in problem.vehicles
    ]
