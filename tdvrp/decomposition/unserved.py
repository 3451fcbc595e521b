"""Where an unserved item is offered next, if its own neighbourhood has had no room for it.

It goes to the part of a tour that may carry it: mostly a near one, and now and then any. So it also
meets the one vehicle that it is tied to, or a distant tour whose items have a lower priority.
"""

from collections import defaultdict

import numpy as np

from tdvrp.decomposition.outline import Flags
from tdvrp.decomposition.tours import Tours
from tdvrp.model.travel.matrices import Floats

_MOST_MOVED = 2000  # in one round
_STAYING = 0.15  # the chance that an item stays where it is
_FAR, _FAR_TO_DISPLACE = 0.05, 0.3  # that it goes anywhere; the second if it outranks some items
_SAMPLED = np.linspace(0.0, 0.999, 8)  # where along a tour the stops lie that stand for it
_DISTANCES_AT_ONCE = 1 << 17


def positions_for(plan: Tours, waiting: Flags, random: np.random.Generator) -> Floats:
    """Each item's position for the next cut. The most urgent waiting ones lie at other tours."""
    outline, items = plan.outline, random.permutation(np.flatnonzero(waiting))
    tours = [tour for tour in plan.tours.values() if len(items) and len(plan.items_of(tour))]
    if not tours:
        return outline.positions
    items = items[np.lexsort((-outline.priorities[items], ~outline.required[items]))][:_MOST_MOVED]
    positions, types = outline.positions.copy(), np.array([tour.vehicle for tour in tours])
    served = [plan.items_of(tour) for tour in tours]
    centres = np.array([positions[own].mean(axis=0) for own in served])
    stops = positions[[own[(_SAMPLED * len(own)).astype(int)] for own in served]]
    rank = np.where(outline.required, 1 + outline.priorities - outline.priorities.min(), 0)
    goes_far = random.random(len(rank)) < np.where(rank > rank.min(), _FAR_TO_DISPLACE, _FAR)
    alike = defaultdict(list)
    for item in items[random.random(len(items)) > _STAYING].tolist():
        alike[outline.carriers(item).tobytes()].append(item)
    for some in alike.values():
        if len(hosts := np.flatnonzero(np.isin(types, outline.carriers(some[0])))):
            for own in np.array_split(some, 1 + len(some) * len(hosts) // _DISTANCES_AT_ONCE):
                away = ((stops[hosts] - positions[own, None, None]) ** 2).sum(axis=3).min(axis=2)
                away[goes_far[own]] = 1.0
                chosen = (away * random.uniform(1, 4, away.shape)).argmin(axis=1)
                positions[own] = centres[hosts[chosen]]
    return positions
