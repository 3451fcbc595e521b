"""Friends (paper, section 4.2): actions that are near each other in space and in time."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Floats, IndexTable, Ints, Struct
from tdvrp.kernels.instance import Action, Instance

WINDOW_WEIGHT = 0.1


class Friends(Struct):
    """For each of `actions`, its row of `table` lists the nearest others."""

    actions: Ints
    table: IndexTable
    distances: Floats  # scratch, as long as a row


@inlined
def nearness(instance: Instance, one: Action, other: Action) -> float:
    """Travel time both ways, plus a share of the gap between the windows. Smaller is nearer."""
    network = instance.vehicles[0].network
    there, back = (
        network.least[one.location, other.location],
        network.least_to[one.location, other.location],
    )
    travel = there + back if there + back < inf else min(4.0 * min(there, back), 1e300)
    gap = max(one.opens - other.closes, other.opens - one.closes, 0.0)
    return travel + WINDOW_WEIGHT * gap


@linked
def find_friends(instance: Instance, friends: Friends) -> None:
    """Fill in the table, whose rows must be shorter than the list of actions."""
    width, distances = friends.table.shape[1], friends.distances
    for action in friends.actions:
        row, one, count, worst = friends.table[action], instance.actions[action], 0, inf
        for other in friends.actions:
            distance = nearness(instance, one, instance.actions[other])
            if distance >= worst or other == action:
                continue
            count = min(count + 1, width)
            k = count - 1
            while k > 0 and distances[k - 1] > distance:
                distances[k], row[k] = distances[k - 1], row[k - 1]
                k -= 1
            distances[k], row[k] = distance, other
            if count == width:
                worst = distances[width - 1]
