"""Make room in a tour by shifting amounts between the visits of split items, at no further visit.

A tour that shares an item with another can hand it some of that, and the other can do likewise.
These tours form a tree, in which the room is a maximum flow. This is for one dimension of capacity,
and for tours whose load is highest at their start.
"""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.grouping import SHARES
from tdvrp.kernels.plan_rules.members import places_of
from tdvrp.kernels.shares.amounts import renew_alone, set_amount
from tdvrp.kernels.shares.room import passes
from tdvrp.kernels.solution.changes import add, apply, begin
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.timing import follow_best_start
from tdvrp.kernels.walk.steps import Walk


@inlined
def may_shift(tour: Tour) -> bool:
    """Whether the tour's `room` says all about its loads."""
    return len(tour.total) == 1 and not tour.vehicle.tracks_loads


@linked
def room_by_shifts(solution: Solution, root: Tour) -> int:
    """Put the tour's tree in `Cuts.tree`, and return the room that shifts can make in it."""
    cuts, tree = solution.cuts, solution.cuts.tree
    tree[0].tour, cuts.tree_size, k = root.index, 1, 0
    while k < cuts.tree_size:
        tour = solution.tours[tree[k].tour]
        tree[k].room = tour.room
        solution.scratch.ticks += tour.size
        for position in range(1, tour.size - 1):
            _add_children(solution, k, tour.visits[position].action)
        k += 1
    for k in range(cuts.tree_size - 1, 0, -1):
        tree[tree[k].parent].room += _most_shifted(solution, k, tree[k].room)
    return tree[0].room


@inlined
def _add_children(solution: Solution, parent: int, giver: int) -> None:
    """Add the tours that have other parts of this one's item, unless that is being inserted."""
    cuts, rules = solution.cuts, solution.instance.plan_rules
    group = rules.group[giver]
    if group < 0 or group == cuts.group or rules.kinds[group] != SHARES:
        return
    first, end = places_of(solution, group)
    for k in range(first, end if cuts.amounts[giver] < rules.splits.terms[group].due else first):
        index = solution.places[rules.members[k]].tour
        is_new = index >= 0 and cuts.tree_size < len(cuts.tree)
        for known in range(cuts.tree_size if is_new else 0):
            is_new &= cuts.tree[known].tour != index
        if is_new and may_shift(solution.tours[index]):
            node = cuts.tree[cuts.tree_size]
            node.tour, node.parent, node.giver, node.taker = index, parent, giver, rules.members[k]
            cuts.tree_size += 1


@inlined
def _most_shifted(solution: Solution, k: int, room: int) -> int:
    """The whole units that a node's giver can spare, and for which there is this room."""
    giver, rules = solution.cuts.tree[k].giver, solution.instance.plan_rules
    terms = rules.splits.terms[rules.group[giver]]
    return max(min(solution.cuts.amounts[giver] - terms.least, room), 0) // terms.unit * terms.unit


@linked
def shift_away(walk: Walk, root: Tour, wanted: int) -> None:
    """Give a tour the `wanted` room, or what shifts can. If a tour objects, nothing changes."""
    solution, cuts, tree = walk.solution, walk.solution.cuts, walk.solution.cuts.tree
    tree[0].lacks = min(wanted, room_by_shifts(solution, root)) - root.room
    for k in range(1, cuts.tree_size):
        node, parent = tree[k], tree[tree[k].parent]
        rules = solution.instance.plan_rules
        unit = rules.splits.terms[rules.group[node.giver]].unit
        node.shifted = _most_shifted(solution, k, min(node.room, parent.lacks + unit - 1))
        node.lacks = node.shifted - solution.tours[node.tour].room
        parent.lacks -= node.shifted
        _move(solution, k, node.shifted)
    is_feasible = True
    for k in range(cuts.tree_size):
        if is_feasible and (k == 0 or tree[k].shifted > 0):
            is_feasible = _passes_again(walk, solution.tours[tree[k].tour])
    for k in range(cuts.tree_size - 1, -1, -1):
        if k > 0 and not is_feasible:
            _move(solution, k, -tree[k].shifted)
        elif is_feasible and (k == 0 or tree[k].shifted > 0):
            _passes_again(walk, solution.tours[tree[k].tour])
            follow_best_start(walk.trial.draft)
            apply(walk.trial, solution.tours[tree[k].tour])


@linked
def _move(solution: Solution, k: int, amount: int) -> None:
    node, amounts = solution.cuts.tree[k], solution.cuts.amounts
    set_amount(solution, node.giver, amounts[node.giver] - amount)
    set_amount(solution, node.taker, amounts[node.taker] + amount)
    renew_alone(solution, node.giver)
    renew_alone(solution, node.taker)


@inlined
def _passes_again(walk: Walk, tour: Tour) -> bool:
    begin(walk.trial, tour.vehicle)
    add(walk.trial, tour, 1, tour.size - 2)
    return passes(walk)
