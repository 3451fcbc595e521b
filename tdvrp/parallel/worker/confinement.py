"""Confine a search of the whole instance to a part, without allocating another.

The items outside the part are marked as not wanted, the fleet is cut down to the part's share, and
each action gets its friends from within the part. So operators need not know about parts.
"""

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Flags, IndexTable, Ints, Struct
from tdvrp.kernels.instance import PICKUP, Instance
from tdvrp.kernels.walk.friends import Friends, find_friends
from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.packed_tours import stand_at
from tdvrp.search.recombination.part import Indices, PlanPart
from tdvrp.search.state.candidate import uses_docks
from tdvrp.search.state.workspace import count_unserved

_NEAREST = 128  # the nearest actions, among which a part's friends are looked for


class FriendFilter(Struct):
    """Fills `friends` with those of `nearest` that are `inside`, for each of `actions`."""

    nearest: IndexTable
    inside: Flags
    actions: Ints
    friends: IndexTable


@linked
def filter_friends(table: FriendFilter) -> None:
    """Where too few are near, the actions that follow in the list fill the row."""
    for place in range(len(table.actions)):
        row, count = table.friends[table.actions[place]], 0
        for other in table.nearest[table.actions[place]]:
            if count == len(row):
                break
            row[count] = other
            count += table.inside[other]
        if count < len(row):
            _fill(table, place, count)


@inlined
def _fill(table: FriendFilter, place: int, near: int) -> None:
    row, count = table.friends[table.actions[place]], near
    for k in range(near):
        table.inside[row[k]] = False
    while count < len(row):
        place = place + 1 if place + 1 < len(table.actions) else 0
        row[count] = table.actions[place]
        count += table.inside[row[count]]
    for k in range(near):
        table.inside[row[k]] = True


def private_copy(instance: Instance) -> Instance:
    """An instance whose `wanted` and vehicle counts may be written to. It shares all else."""
    vehicles = [vehicle.replace() for vehicle in instance.vehicles]
    return instance.replace(wanted=instance.wanted.copy(), vehicles=vehicles)


def actions_of(instance: Instance, items: Indices) -> Indices:
    """All actions of these items."""
    paired = items[instance.actions["kind"][items] == PICKUP]
    return np.concatenate([items, instance.item_count + paired])


class Confinement:
    """Takes a walk that has its friends, and whose instance is a `private_copy`."""

    def __init__(self, walk: Walk) -> None:
        self.walk = walk
        self._all_actions, self._all_friends = walk.actions, walk.friends
        self._room = np.zeros(walk.friends.size, np.int32)
        self._nearest: IndexTable | None = None

    def enter(self, part: PlanPart) -> None:
        """Stand at the part's tours, and forget the best solution."""
        walk, solution = self.walk, self.walk.solution
        stand_at(walk, [])
        self._want(part.items)
        if uses_docks(instance := solution.instance):
            from tdvrp.search.state.bookings import reserve

            reserve(instance, solution.bookings, part.others)
        for vehicle, count in zip(solution.instance.vehicles, part.fleet, strict=True):
            vehicle.count = count
        solution.spare[:], solution.tour_limit = part.fleet, part.tour_limit
        walk.best.missing = solution.instance.item_count + 1
        self._find_friends(actions_of(solution.instance, part.items))
        stand_at(walk, part.tours)

    def _want(self, items: Indices) -> None:
        solution, instance = self.walk.solution, self.walk.solution.instance
        instance.wanted[:], solution.unserved_place[:] = False, -1
        instance.wanted[items], solution.unserved_place[items] = True, np.arange(len(items))
        solution.unserved[: len(items)], solution.unserved_count = items, len(items)
        solution.cost = 0.0
        count_unserved(solution)

    def _find_friends(self, actions: Indices) -> None:
        walk = self.walk
        walk.actions = actions
        if len(actions) == len(self._all_actions):
            walk.friends = self._all_friends
            return
        rows, width = self._all_friends.shape
        width = max(min(width, len(actions) - 1), 0)
        walk.friends = self._room[: rows * width].reshape(rows, width)
        inside = np.zeros(rows, bool)
        inside[actions] = True
        filter_friends(
            FriendFilter(
                nearest=self._nearest_actions(),
                inside=inside,
                actions=actions,
                friends=walk.friends,
            )
        )

    def _nearest_actions(self) -> IndexTable:
        if self._nearest is None:
            actions = self._all_actions
            width = min(_NEAREST, len(actions) - 1)
            self._nearest = np.zeros((len(self._all_friends), width), np.int32)
            if width:
                friends = Friends(actions=actions, table=self._nearest, distances=np.zeros(width))
                find_friends(self.walk.solution.instance, friends)
        return self._nearest
