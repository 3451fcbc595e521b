"""Where in the plan a step begins."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.one_of import is_excused
from tdvrp.kernels.plan_rules.priority import OPTIONAL, precedence
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.walk.steps import Walk

_DRAWS = 8


@linked
def pick_unserved(walk: Walk) -> int:
    """An unserved item, of which there must be one. Under plan rules, the most urgent of a few."""
    solution, instance = walk.solution, walk.solution.instance
    chosen, highest = -1, OPTIONAL - 2
    for _ in range(1 + below(walk.random, _DRAWS) if instance.plan_rules.in_force else 1):
        item = _draw_unserved(walk)
        urgency = OPTIONAL - 1 if is_excused(solution, item) else precedence(instance, item)
        if urgency > highest:
            chosen, highest = item, urgency
    return chosen


@inlined
def _draw_unserved(walk: Walk) -> int:
    """Draw an unserved item, if possible one of the priorities that are under pressure."""
    solution, levels = walk.solution, walk.solution.instance.plan_rules.level
    place = below(walk.random, solution.unserved_count)
    for _ in range(solution.unserved_count if walk.pressed_level > 0 else 0):
        if levels[solution.unserved[place]] >= walk.pressed_level:
            break
        place = place + 1 if place + 1 < solution.unserved_count else 0
    return solution.unserved[place]


@linked
def pick_seed(walk: Walk) -> int:
    """An action of a wanted item, served or not.

    It is mostly a friend of the last one: what that step has read is still in the cache.
    """
    solution, random = walk.solution, walk.random
    if walk.pressure > 0.0 and solution.missing > 0 and chance(random, walk.urgency):
        return pick_unserved(walk)
    if walk.friends.shape[1] > 0 and chance(random, walk.locality):
        return walk.friends[walk.focus, below(random, walk.friends.shape[1])]
    walk.focus = walk.actions[below(random, len(walk.actions))]
    return walk.focus
