"""Some items and vehicles of a problem as a small problem of their own, with the way back.

The small problem has only their places, so it is packed in no time however large the whole is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.docks import scarce_docks
from tdvrp.model.parts.fields import places_of, renumbered
from tdvrp.model.plan import Route
from tdvrp.model.problem import Location, Problem, Step
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.tour_view import RELOAD, Restated, TourView
from tdvrp.model.travel.subsets import between


class Subset:
    """The small `problem` of the items with these indices, and of a count by vehicle type.

    `items`, `types` and `places` give the whole problem's index for each of the small one's.
    """

    def __init__(
        self, whole: Problem, items: Sequence[int], fleet: Mapping[int, int | None]
    ) -> None:
        self.items, self.types = list(items), sorted(fleet)
        chosen, vehicles = [whole.items[k] for k in items], [whole.vehicles[k] for k in self.types]
        named = (place for part in (*vehicles, *chosen) for place in places_of(part))
        self.places = list(dict.fromkeys(named))
        numbers = {place: number for number, place in enumerate(self.places)}
        narrowed = cache(lambda travel: between(travel, np.array(self.places)))
        vehicles = [
            replace(
                renumbered(v, numbers),
                count=fleet[k],
                ids=(),
                travel=v.travel and narrowed(v.travel),
            )
            for k, v in zip(self.types, vehicles, strict=True)
        ]
        if whole.rules and vehicles:  # they expect a load in each dimension of the whole
            capacity = dict.fromkeys(dimensions_of(whole), inf) | dict(vehicles[0].capacity)
            vehicles[0] = replace(vehicles[0], capacity=capacity)
        self.problem = replace(
            whole,
            travel=narrowed(whole.travel),
            vehicles=vehicles,
            items=[renumbered(item, numbers) for item in chosen],
            locations=[_location(whole, place) for place in self.places if whole.locations],
            groups={item.group: whole.groups[item.group] for item in chosen if item.group},
            unreachable={item.id: "" for item in chosen if item.id in whole.unreachable},
            rules={name: Restated(r, self._numbering(whole)) for name, r in whole.rules.items()},
            roads=None,
            request=None,
        )

    def inward(self, route: Route) -> Route:
        """A route of the whole problem as one of the small problem."""
        steps = _with_items(route.steps, self._item_numbers)
        return replace(route, vehicle=self.types.index(route.vehicle), steps=steps)

    def outward(self, route: Route) -> Route:
        """A route of the small problem as one of the whole problem."""
        steps = _with_items(route.steps, self.items)
        return replace(route, vehicle=self.types[route.vehicle], steps=steps)

    @cached_property
    def _item_numbers(self) -> dict[int, int]:
        return {index: number for number, index in enumerate(self.items)}

    def _numbering(self, whole: Problem) -> "_Numbering":
        items = np.array(self.items, np.int64)
        actions = np.concatenate([items, len(whole.items) + items, [RELOAD, RELOAD]])
        return _Numbering(self.types, actions, np.append(items, -1), np.array(self.places))


@dataclass(frozen=True, eq=False)
class _Numbering:
    """The whole problem's numbers. A reload's are negative, so they stand at the arrays' ends."""

    types: Sequence[int]
    actions: NDArray[np.int64]
    items: NDArray[np.int64]
    places: NDArray[np.int64]

    def __call__(self, tour: TourView) -> TourView:
        return tour._replace(
            vehicle=self.types[tour.vehicle],
            actions=self.actions[tour.actions],
            items=self.items[tour.items],
            locations=self.places[tour.locations],
        )


def _location(whole: Problem, place: int) -> Location:
    """Docks that can run short in the whole problem can in the small one too."""
    location = whole.locations[place]
    is_shared = location.docks and place in scarce_docks(whole)
    return replace(location, booked=location.booked or ()) if is_shared else location


def _with_items(steps: Sequence[Step], numbers: Sequence[int] | Mapping[int, int]) -> list[Step]:
    return [
        step._replace(index=numbers[step.index]) if step.action in ("pickup", "delivery") else step
        for step in steps
    ]
