"""Go through a list of unserved items, and return to Python whenever a batch's ticks are used."""

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.insertion.place import insert
from tdvrp.kernels.repair.groups import insert_group
from tdvrp.kernels.solution.journal import is_served, undo
from tdvrp.kernels.walk.steps import Walk, conclude, is_batch_over, worth


class Backlog(Struct):
    """The items before `done` have been dealt with."""

    items: Ints
    done: int


@linked
def insert_greedily(walk: Walk, backlog: Backlog) -> bool:
    """Put items without a group at their best places, for the caller to settle and accept.

    Returns whether any are left.
    """
    while backlog.done < len(backlog.items) and not is_batch_over(walk):
        item = backlog.items[backlog.done]
        backlog.done += 1
        insert(walk, item, worth(walk, item, 1.0))
    return backlog.done < len(backlog.items)


@linked
def insert_step_by_step(walk: Walk, backlog: Backlog) -> bool:
    """Insert each item, or its whole group, in a step that is kept if it improves the plan.

    Returns whether any are left.
    """
    solution, walk.threshold = walk.solution, 0.0
    while backlog.done < len(backlog.items) and not is_batch_over(walk):
        item = backlog.items[backlog.done]
        backlog.done += 1
        group = solution.instance.plan_rules.group[item]
        if group >= 0 and not insert_group(walk, group, 1.0):
            undo(solution)
        elif group < 0 and not is_served(solution, item):
            insert(walk, item, worth(walk, item, 1.0))
        conclude(walk)
        if solution.scratch.overflowed:  # the caller makes room, and this item is tried again
            backlog.done -= 1
            break
    return backlog.done < len(backlog.items)
