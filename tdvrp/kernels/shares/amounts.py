"""Change a part's amount, and with it its size, returns and services in the search's own tables."""

from math import nan

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.solution.journal import Solution, is_served


@linked
def set_amount(solution: Solution, item: int, amount: int) -> None:
    """Give a part an amount, until an `undo`. The caller updates the tour that has it, if any."""
    cuts = solution.cuts
    if cuts.amounts[item] == amount:
        return
    if cuts.place[item] >= cuts.count or cuts.changed[cuts.place[item]] != item:
        cuts.place[item], cuts.changed[cuts.count] = cuts.count, item
        cuts.before[cuts.count] = cuts.amounts[item]
        cuts.count += 1
    _assign(solution, item, amount)


@linked
def _assign(solution: Solution, item: int, amount: int) -> None:
    instance, splits = solution.instance, solution.instance.plan_rules.splits
    group = instance.plan_rules.group[item]
    share = amount / splits.terms[group].total
    solution.cuts.amounts[item] = amount
    for dimension in range(instance.sizes.shape[1]):
        instance.sizes[item, dimension] = int(np.rint(splits.sizes[group, dimension] * share))
    for dimension in range(instance.sizes.shape[1] if len(instance.returns) > 0 else 0):
        instance.returns[item, dimension] = int(np.rint(splits.returns[group, dimension] * share))
    if splits.terms[group].grows:
        _time_service(instance, item, item)
        _time_service(instance, item, instance.item_count + item)
        solution.scratch.ticks += instance.vehicle_count // 2


@inlined
def _time_service(instance: Instance, item: int, action: int) -> None:
    splits, time = instance.plan_rules.splits, 0.0
    for dimension in range(instance.sizes.shape[1]):
        time += splits.per[action, dimension] * instance.sizes[item, dimension]
    for index in range(instance.vehicle_count):
        row = splits.row[index]
        service = splits.base[row, action] + splits.factor[row, action] * time
        instance.vehicles[index].actions[action].service = service


@linked
def renew_alone(solution: Solution, item: int) -> None:
    """Have `cost_alone` work the part's tours out afresh, if its amount has changed."""
    cuts = solution.cuts
    if cuts.alone_amounts[item] != cuts.amounts[item]:
        cuts.alone_amounts[item] = cuts.amounts[item]
        for vehicle in range(cuts.alone.shape[0]):
            cuts.alone[vehicle, item] = nan


@linked
def restore_amounts(solution: Solution) -> float:
    """Go back to the amounts of the last commit."""
    cuts = solution.cuts
    for k in range(cuts.count):
        _assign(solution, cuts.changed[k], cuts.before[k])
        renew_alone(solution, cuts.changed[k])
    return 0.0


@linked
def unsound_part(solution: Solution) -> float:
    """A served part of the group `Cuts.group` if its served parts break its terms, or else -1."""
    cuts, rules = solution.cuts, solution.instance.plan_rules
    terms, (first, end) = rules.splits.terms[cuts.group], places_of(solution, cuts.group)
    total, odd, smallest = 0, 0, terms.due
    for k in range(first, end):
        if is_served(solution, rules.members[k]):
            amount = cuts.amounts[rules.members[k]]
            total, smallest = total + amount, min(smallest, amount)
            odd += amount % terms.unit != 0
    is_cut_well = smallest >= min(terms.least, terms.due) and odd <= 1
    if total == terms.due and is_cut_well and is_served(solution, rules.members[first]):
        return -1.0
    return float(served_member(solution, cuts.group))
