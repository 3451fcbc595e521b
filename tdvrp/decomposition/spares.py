"""Which spare vehicles a part may borrow.

A part with unserved items gets its share of a limited fleet, from the nearest depots first, and
what it does not use goes to the parts after it. Any other part gets a few, so that it can open a
tour or change a type. Each type costs a part time, so there are never many. A driver whose hours
are limited works for one part, with all their days.
"""

from math import ceil

import numpy as np

from tdvrp.decomposition.outline import UNLIMITED, Flags, Indices
from tdvrp.decomposition.tours import Tours

_FEW_TYPES, _FEW_VEHICLES = 8, 2


def borrow(
    plan: Tours, part: Indices, share: float, most: int, extras: bool, random: np.random.Generator
) -> Indices:
    """Take vehicles out of `plan.spare` for the part with these items, and count them by type.

    They are this `share` of the limited ones, but not more than `most` of a type. With `extras`,
    there are a few even where the share is 0.
    """
    outline, spare = plan.outline, plan.spare
    away = np.linalg.norm(outline.homes - outline.positions[part].mean(axis=0), axis=1)
    away[np.isnan(away)] = 0.0
    nearest = np.lexsort((random.random(len(away)), away))
    ours, theirs = _drivers_at_work(plan, part)
    nearest = nearest[(spare[nearest] > 0) & ~theirs[nearest]]
    unlimited = outline.fleet[nearest] == UNLIMITED
    taken = _share_of(spare, nearest[~unlimited], away, share, most)
    taken[nearest[unlimited][:_FEW_TYPES]] = most
    if extras:
        few = nearest[:_FEW_TYPES]
        taken[few] = np.maximum(taken[few], np.minimum(spare[few], _FEW_VEHICLES))
    unserved = part[(plan.tour_of[part] < 0) & (share > 0)].tolist() if len(spare) > 1 else []
    for carriers in {each.tobytes(): each for each in map(outline.carriers, unserved)}.values():
        able = nearest[np.isin(nearest, carriers)]
        if len(able) and not taken[able].any():
            own = able[outline.fleet[able] < UNLIMITED]
            taken += _share_of(spare, own, away, share, most)
            taken[able[0]] = max(taken[able[0]], most if able[0] not in own else 1)
    whole = ours | _with_their_days(outline.drivers, taken > 0)
    taken[whole] = spare[whole]
    spare -= taken
    return taken


def _drivers_at_work(plan: Tours, part: Indices) -> tuple[Flags, Flags]:
    """Return the types of the drivers with limited hours who work in this part, and in others."""
    outline, own = plan.outline, np.zeros(len(plan.spare), bool)
    if outline.drivers.max() >= 0:
        own[[plan.tours[k].vehicle for k in np.unique(plan.tour_of[part]).tolist() if k >= 0]] = (
            True
        )
        own[outline.locked_to[part][outline.locked_to[part] >= 0]] = True
    ours = _with_their_days(outline.drivers, own)
    return ours, _with_their_days(outline.drivers, plan.spare < outline.fleet) & ~ours


def _with_their_days(drivers: Indices, chosen: Flags) -> Flags:
    marked = np.zeros(len(drivers) + 1, bool)
    marked[drivers[chosen]], marked[-1] = True, False
    return marked[drivers]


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
