"""Before a queue is reinserted: complete its sets of linked items, and lift the pins nearby."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.grouping import ALL_OR_NONE, VISITS
from tdvrp.kernels.links.bounds import bound, update_once
from tdvrp.kernels.links.spreading import MANY_CHANGES, notice_all, spread
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.repair.removal import enqueue, take_up, withdraw
from tdvrp.kernels.solution.journal import Solution, is_served
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.steps import Walk

_FOLLOWING = 0.8  # the chance that the rest of a set follows a group that has been removed
_NEAREST = 6  # friends of a queued item, whose tours are loosened if the step has changed none


@linked
def loosen(walk: Walk) -> float:
    """Lift the pins of the queue; and the more often the shorter tours are, of those around it.

    Returns 0 if the step must be undone.
    """
    solution, links, pins = walk.solution, walk.solution.instance.links, walk.solution.pins
    if not _widen(walk):
        return 0.0
    if solution.touched_count == 0:
        _loosen_friends(walk)
    changed = solution.touched_count
    for k in range(walk.queue_count):
        _loosen_group_of(solution, walk.queue[k])
    for k in range(solution.noted_count):
        loosen_set(solution, links.set[solution.noted[k]])
    stops = (len(walk.actions) - solution.unserved_count) / max(solution.used, 1)
    if chance(walk.random, pins.short_tour / max(stops, 1.0)):
        _loosen_around(walk, changed)
    return float(lift_pins(solution))


@inlined
def _loosen_around(walk: Walk, changed: int) -> None:
    """Loosen the first tours that the step has touched, and then some that are linked to those."""
    solution, links, pins, done = walk.solution, walk.solution.instance.links, walk.solution.pins, 0
    for k in range(changed):
        _loosen_tour(solution, solution.tours[solution.touched[k]])
    pins.round += 1
    spare = below(walk.random, pins.reach + 1) - changed
    while done < pins.loose_count and spare > 0:
        for slot in range(links.offsets[pins.loose[done]], links.offsets[pins.loose[done] + 1]):
            index = solution.places[links.actions[slot]].tour
            if index >= 0 and pins.marks[index] != pins.round:
                pins.marks[index], spare = pins.round, spare - (not solution.tours[index].touched)
                _loosen_tour(solution, solution.tours[index])
        done += 1


@inlined
def loosen_set(solution: Solution, number: int) -> None:
    """Add a set to those whose pins `lift_pins` will lift. -1 is none."""
    pins = solution.pins
    if number >= 0 and not pins.is_loose[number]:
        pins.is_loose[number], pins.loose[pins.loose_count] = True, number
        pins.loose_count += 1


@linked
def lift_pins(solution: Solution) -> bool:
    """Give the loose sets the earliest times that fit. Returns whether there are such times."""
    links, pins, fits = solution.instance.links, solution.pins, True
    mark = pins.trail_size
    for k in range(pins.loose_count):
        for slot in range(links.offsets[pins.loose[k]], links.offsets[pins.loose[k] + 1]):
            pins.before[slot] = pins.low[links.actions[slot]]
            fits &= bound(solution, links.actions[slot], -inf, inf)
    pins.round += 1
    for k in range(mark, pins.trail_size):
        fits &= update_once(solution, pins.trail[k].action)
    if fits:
        notice_all(solution)
    return fits and spread(solution, MANY_CHANGES, inf, False)


@linked
def _loosen_tour(solution: Solution, tour: Tour) -> None:
    for position in range(1, tour.size - 1):
        if solution.instance.links.slot[tour.visits[position].action] >= 0:
            loosen_set(solution, solution.instance.links.set[action_at(tour, position).item])
    solution.scratch.ticks += tour.size // 2


@inlined
def _loosen_friends(walk: Walk) -> None:
    solution = walk.solution
    for k in range(min(_NEAREST, walk.friends.shape[1]) if walk.queue_count > 0 else 0):
        index = solution.places[walk.friends[walk.queue[0], k]].tour
        if index >= 0:
            _loosen_tour(solution, solution.tours[index])


@inlined
def _loosen_group_of(solution: Solution, item: int) -> None:
    """A group may have any of its unserved members inserted, queued or not."""
    rules = solution.instance.plan_rules
    first, end = places_of(solution, rules.group[item]) if rules.group[item] >= 0 else (0, 0)
    for k in range(first, end):
        if not is_served(solution, rules.members[k]):
            loosen_set(solution, solution.instance.links.set[rules.members[k]])


@inlined
def _widen(walk: Walk) -> bool:
    """Queue the other groups of a set: those that are out, and some that could hold it back."""
    solution, instance, links = walk.solution, walk.solution.instance, walk.solution.instance.links
    k, follows = 0, chance(walk.random, _FOLLOWING)
    while k < walk.queue_count:
        item, k = walk.queue[k], k + 1
        number, group = links.set[item], instance.plan_rules.group[item]
        if number < 0 or not links.scattered[number]:
            continue
        removes = follows and served_member(solution, group) < 0
        for slot in range(links.offsets[number], links.offsets[number + 1]):
            if not _queue_group_of(walk, instance.actions[links.actions[slot]].item, removes):
                return False
    return True


@linked
def _queue_group_of(walk: Walk, item: int, removes: bool) -> bool:
    """Queue an item with all that it cannot be served without. Served ones only if it `removes`."""
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    first, end = places_of(solution, rules.group[item])
    kind = rules.kinds[rules.group[item]]
    for k in range(first, end):
        member = rules.members[k]
        if member != item and kind != ALL_OR_NONE and kind != VISITS:
            continue
        if not is_served(solution, member):
            take_up(walk, member)
        elif removes and not solution.instance.locked[member]:
            if not withdraw(walk, member):
                return False
            enqueue(walk, member)
    return True
