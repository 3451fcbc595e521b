"""A part as a problem of its own. It is searched like any other, so every rule holds in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tdvrp.decomposition.outline import Indices
from tdvrp.errors import InputError
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.subset import Subset
from tdvrp.model.travel.computed import MAX_STORED
from tdvrp.search.state.candidate import Itinerary


class Narrowing(Subset):
    """A subset that also translates the search's tours.

    An `all_or_none` group that is served in other parts too has no choice here. Its items are
    required, and outrank all others.
    """

    def __init__(self, outline: ProblemOutline, items: Indices, fleet: Mapping[int, int]) -> None:
        if (places := len(np.unique(outline.places[items]))) > MAX_STORED:
            raise InputError(
                f"groups or locks tie {len(items):,} items at {places:,} locations together, "
                f"but at most {MAX_STORED:,} locations can be planned at once"
            )
        items = np.sort(items) if outline.problem.groups else items  # `in_order` goes by it
        super().__init__(outline.problem, items.tolist(), fleet)
        self._count, self._items = outline.count, items
        if outline.loose[items].any():
            self._require_shared_groups(outline)

    def tours_inward(self, tours: Sequence[Itinerary]) -> list[Itinerary]:
        """Tours of the whole problem in the numbers of the small one."""
        count, items, own = self._count, self._items, len(self.items)
        actions = np.empty(2 * count + 1, np.int32)
        actions[items], actions[count + items] = np.arange(own), own + np.arange(own)
        inward = []
        for tour in tours:
            vehicle = self.types.index(tour.vehicle)
            actions[-1] = 2 * own + 3 * vehicle + 2  # its reload, as `kernels.instance` has it
            inward.append(
                tour._replace(vehicle=vehicle, actions=actions.take(tour.actions, mode="clip"))
            )
        return inward

    def tours_outward(self, tours: Sequence[Itinerary]) -> list[Itinerary]:
        """Tours of the small problem in the numbers of the whole one."""
        count, items = self._count, self._items
        actions = np.concatenate([items, count + items, [2 * count]]).astype(np.int32)
        return [
            tour._replace(
                vehicle=self.types[tour.vehicle], actions=actions.take(tour.actions, mode="clip")
            )
            for tour in tours
        ]

    def _require_shared_groups(self, outline: ProblemOutline) -> None:
        elsewhere, items = outline.loose.copy(), list(self.problem.items)
        elsewhere[self._items] = False
        top = int(outline.priorities.max()) + 1
        for k in np.flatnonzero(outline.with_their_groups(elsewhere)[self._items]).tolist():
            items[k] = replace(items[k], group=None, penalty=None, priority=top)
        groups = {item.group: self.problem.groups[item.group] for item in items if item.group}
        self.problem = replace(self.problem, items=items, groups=groups)
