"""A part as a problem of its own. It is searched like any other, so every rule holds in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isfinite, nan

import numpy as np

from tdvrp.decomposition.outline import Indices
from tdvrp.errors import InputError
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.links.restating import pinned, with_links
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tdvrp.model.subset import Subset
from tdvrp.model.travel.computed import MAX_STORED
from tdvrp.search.state.candidate import Itinerary


class Narrowing(Subset):
    """A subset that also translates the search's tours.

    An `all_or_none` group that is served in other parts too has no choice here. Its items are
    required, and outrank all others. So are linked items whose partners are in other parts, and
    they keep the times that they have in the `tours`.
    """

    def __init__(
        self,
        outline: ProblemOutline,
        items: Indices,
        fleet: Mapping[int, int],
        tours: Sequence[Itinerary] = (),
    ) -> None:
        if (places := len(np.unique(outline.places[items]))) > MAX_STORED:
            raise InputError(
                f"groups or locks tie {len(items):,} items at {places:,} locations together, "
                f"but at most {MAX_STORED:,} locations can be planned at once"
            )
        items = np.sort(items) if outline.problem.groups else items  # `in_order` goes by it
        super().__init__(outline.problem, items.tolist(), fleet)
        self._count, self._items, self._whole = outline.count, items, outline.problem
        if outline.loose[items].any():
            self._require_shared_groups(outline)
        self._held: dict[int, float] = {}  # by the whole problem's action
        if outline.link_set[items].max(initial=-1) >= 0:
            self._hold_shared_sets(outline, tours)

    def outward(self, route: Route) -> Route:
        route = super().outward(route)
        pins = {self._step_of(action): (time, time) for action, time in self._held.items()}
        return replace(route, steps=pinned(route.steps, pins)) if pins else route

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
        outward = [
            tour._replace(
                vehicle=self.types[tour.vehicle], actions=actions.take(tour.actions, mode="clip")
            )
            for tour in map(self._with_places_outward, tours)
        ]
        return [self._with_held_pins(tour) for tour in outward] if self._held else outward

    def _with_held_pins(self, tour: Itinerary) -> Itinerary:
        held = np.array([nan, *(self._held.get(action, nan) for action in tour.actions.tolist())])
        return tour._replace(pins=held if tour.pins is None else np.fmax(held, tour.pins))

    def _step_of(self, action: int) -> Step:
        index = action % self._count
        is_pickup = action < self._count and self._whole.items[index].pickup is not None
        return Step("pickup" if is_pickup else "delivery", index)

    def _hold_shared_sets(self, outline: ProblemOutline, tours: Sequence[Itinerary]) -> None:
        elsewhere = outline.link_set >= 0
        elsewhere[self._items] = False
        shared = outline.with_their_sets(elsewhere)
        for tour in (tour for tour in tours if tour.pins is not None):
            assert tour.pins is not None
            for action, time in zip(tour.actions.tolist(), tour.pins[1:].tolist(), strict=True):
                if action < 2 * self._count and shared[action % self._count] and isfinite(time):
                    self._held[action] = time
        steps = self.inward(Route(self.types[0], list(map(self._step_of, self._held)))).steps
        bounds = {step: (time, time) for step, time in zip(steps, self._held.values(), strict=True)}
        problem, top = (
            with_links(self.problem, stop_links(self.problem), bounds),
            int(outline.priorities.max()) + 1,
        )
        items = list(problem.items)
        for k in np.flatnonzero(shared[self._items]).tolist():
            items[k] = replace(items[k], penalty=None, priority=top)
        self.problem = replace(problem, items=items)

    def _with_places_outward(self, tour: Itinerary) -> Itinerary:
        if tour.stays is None:
            return tour
        stays = tour.stays.copy()
        stays["location"] = np.append(self.places, -1)[stays["location"]]
        return tour._replace(stays=stays)

    def _require_shared_groups(self, outline: ProblemOutline) -> None:
        elsewhere, items = outline.loose.copy(), list(self.problem.items)
        elsewhere[self._items] = False
        top = int(outline.priorities.max()) + 1
        for k in np.flatnonzero(outline.with_their_groups(elsewhere)[self._items]).tolist():
            items[k] = replace(items[k], group=None, penalty=None, priority=top)
        groups = {item.group: self.problem.groups[item.group] for item in items if item.group}
        self.problem = replace(self.problem, items=items, groups=groups)
