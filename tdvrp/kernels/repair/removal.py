"""Take items out of the plan, and queue them to be inserted again."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.priority import precedence
from tdvrp.kernels.solution.edits import release, sweep
from tdvrp.kernels.solution.journal import is_served, note, touch
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.steps import Walk


@inlined
def enqueue(walk: Walk, item: int) -> None:
    """Queue an item that is in no tour."""
    note(walk.solution, item)
    walk.queue[walk.queue_count] = item
    walk.queue_count += 1


@inlined
def is_set_aside(walk: Walk, item: int) -> bool:
    """Whether an item is to stay out for now, so that those of higher priority find room."""
    level = walk.solution.instance.plan_rules.level[item]
    return level < walk.pressed_level and walk.penalties[item] == 0.0


@inlined
def take_up(walk: Walk, item: int) -> bool:
    """Queue an item that was unserved at the last commit, unless this step has dealt with it."""
    fresh = walk.solution.unserved_place[item] >= 0 and not walk.solution.is_noted[item]
    if not fresh or is_set_aside(walk, item):
        return False
    enqueue(walk, item)
    return True


@linked
def remove(walk: Walk, tour: Tour, first: int, last: int, kept: int, kept_count: int) -> bool:
    """Queue the items at the positions `first` to `last`, but for `kept_count` from `kept` on.

    Returns whether the rest of the tour is in time. If not, the step must be undone.
    """
    solution = walk.solution
    touch(solution, tour)
    for position in range(first, last + 1):
        item = action_at(tour, position).item
        if item < 0 or kept <= position < kept + kept_count or solution.instance.locked[item]:
            continue
        if is_served(solution, item):
            release(solution, item)
            enqueue(walk, item)
    return sweep(solution, tour)


@linked
def remove_below(walk: Walk, tour: Tour, first: int, last: int, level: int) -> bool:
    """Queue the items at these positions whose `precedence` is below a level, as `remove`."""
    solution, instance = walk.solution, walk.solution.instance
    touch(solution, tour)
    for position in range(first, last + 1):
        item = action_at(tour, position).item
        if item >= 0 and precedence(instance, item) < level:
            if is_served(solution, item) and not instance.locked[item]:
                release(solution, item)
                enqueue(walk, item)
    return sweep(solution, tour)


@linked
def withdraw(walk: Walk, item: int) -> bool:
    """Take an item out of its tour, without queueing it. If False, the step must be undone."""
    solution = walk.solution
    if not is_served(solution, item):
        return True
    if solution.instance.locked[item]:
        return False
    tour = solution.tours[solution.places[item].tour]
    touch(solution, tour)
    release(solution, item)
    return sweep(solution, tour)


@linked
def sort_queue(walk: Walk) -> None:
    """Sort the queue by `walk.keys`, and keep the order of equals."""
    queue, keys = walk.queue, walk.keys
    for k in range(1, walk.queue_count):
        item, key = queue[k], keys[k]
        while k > 0 and keys[k - 1] > key:
            queue[k], keys[k] = queue[k - 1], keys[k - 1]
            k -= 1
        queue[k], keys[k] = item, key
