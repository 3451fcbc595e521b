"""Which spare vehicles a part may borrow.

A part with unserved items gets its share of a limited fleet, from the nearest depots first, and
what it does not use goes to the parts after it. Any other part gets a few, so that it can open a
tour or change a type. Each type costs a part time, so there are never many.
"""

from math import ceil

import numpy as np

from tdvrp.checker.rules.register import obstacle
from tdvrp.large.outline import UNLIMITED, Indices
from tdvrp.large.whole_plan import WholePlan
from tdvrp.model.problem import ANYWHERE, Item, Problem
from tdvrp.model.week.days import days_of

_FEW_TYPES, _FEW_VEHICLES = 8, 2


class Carriers:
    """Which vehicle types may carry an item. Items that are restricted alike share the answer."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._known: dict[object, Indices] = {}
        self._aboard = {name for v in problem.vehicles if v.so_far for name in v.so_far.aboard}
        limits = [(name, most) for each in problem.vehicles for name, most in each.capacity.items()]
        self._limits = sorted(set(limits))[:: 1 + len(set(limits)) // 64]

    def key(self, item: Item) -> object:
        """The same for items that the same types may carry."""
        lists = [
            None if each is None else tuple(each)
            for each in (item.vehicles, item.stock_at, days_of(item))
        ]
        too_large = [item.size.get(name, 0) > most for name, most in self._limits]
        aboard = item.id in self._aboard and item.id
        return *lists, *too_large, tuple(item.needs), item.pickup is None, aboard

    def of(self, item: Item) -> Indices:
        """The indices of the types."""
        if (key := self.key(item)) not in self._known:
            problem = self.problem
            self._known[key] = np.flatnonzero(
                [not obstacle(problem, v, item) for v in problem.vehicles]
            )
        return self._known[key]


def borrow(
    plan: WholePlan, carriers: Carriers, part: Indices, share: float, most: int, extras: bool
) -> Indices:
    """Take vehicles out of `plan.spare` for the part with these items, and count them by type.

    They are this `share` of the limited ones, but not more than `most` of a type. With `extras`,
    there are a few even where the share is 0.
    """
    outline, spare = plan.outline, plan.spare
    away = np.linalg.norm(
        outline.points[outline.homes] - outline.positions[part].mean(axis=0), axis=1
    )
    away[outline.homes == ANYWHERE] = 0.0
    nearest = np.argsort(away, kind="stable")
    nearest = nearest[spare[nearest] > 0]
    unlimited = outline.fleet[nearest] == UNLIMITED
    taken = _share_of(spare, nearest[~unlimited], away, share, most)
    taken[nearest[unlimited][:_FEW_TYPES]] = most
    if extras:
        few = nearest[:_FEW_TYPES]
        taken[few] = np.maximum(taken[few], np.minimum(spare[few], _FEW_VEHICLES))
    unserved = part[(plan.tour_of[part] < 0) & (share > 0)].tolist() if len(spare) > 1 else []
    items = [outline.problem.items[index] for index in unserved]
    for item in {carriers.key(item): item for item in items}.values():
        able = nearest[np.isin(nearest, carriers.of(item))]
        if len(able) and not taken[able].any():
            own = able[outline.fleet[able] < UNLIMITED]
            taken += _share_of(spare, own, away, share, most)
            taken[able[0]] = max(taken[able[0]], most if able[0] not in own else 1)
    spare -= taken
    return taken


def _share_of(spare: Indices, types: Indices, away: np.ndarray, share: float, most: int) -> Indices:
    """That share of the spare vehicles of these types. Those of one depot go in proportion."""
    taken = np.zeros_like(spare)
    quota = min(ceil(share * spare[types].sum()), most * _FEW_TYPES)
    for depot in np.split(types, np.flatnonzero(np.diff(away[types])) + 1):
        if quota <= 0:
            break
        there = spare[depot].sum()
        drawn = np.cumsum(spare[depot]) * min(quota, there) // there
        taken[depot] = np.minimum(np.diff(drawn, prepend=0), most)
        quota -= there
    return taken
