"""Where in the plan a step begins."""

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.walk.steps import Walk


@linked
def pick_seed(walk: Walk) -> int:
    """An action of a wanted item, served or not.

    It is mostly a friend of the last one: what that step has read is still in the cache.
    """
    solution, random = walk.solution, walk.random
    if walk.pressure > 0.0 and solution.missing > 0 and chance(random, walk.urgency):
        return solution.unserved[below(random, solution.unserved_count)]
    if walk.friends.shape[1] > 0 and chance(random, walk.locality):
        return walk.friends[walk.focus, below(random, walk.friends.shape[1])]
    walk.focus = walk.actions[below(random, len(walk.actions))]
    return walk.focus
