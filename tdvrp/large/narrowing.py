"""A part as a problem of its own, with only its items, its vehicles and their places.

The engine packs and solves it like any other, so every rule holds in it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.large.outline import Indices, Outline
from tdvrp.model.problem import ANYWHERE, Item, Vehicle
from tdvrp.model.travel.computed import MAX_STORED
from tdvrp.model.travel.subsets import between
from tdvrp.search.state.candidate import Itinerary

Numbers = Mapping[int | None, int | None]


class Narrowing:
    """The small `problem` of these items and of a fleet, which is a count by vehicle type.

    An `all_or_none` group that is served in other parts too has no choice here. Its items are
    required, and outrank all others.
    """

    def __init__(self, outline: Outline, items: Indices, fleet: Mapping[int, int]) -> None:
        self.outline, self.types = outline, sorted(fleet)
        self.items = np.sort(items) if outline.problem.groups else items  # `in_order` goes by it
        whole = outline.problem
        vehicles = [whole.vehicles[index] for index in self.types]
        depots = [place for vehicle in vehicles for place in _depots(vehicle)]
        places = list(dict.fromkeys([*depots, *outline.places[self.items].ravel().tolist()]))
        if len(places) > MAX_STORED:
            raise InputError(
                f"groups or locks tie {len(items):,} items at {len(places):,} locations together, "
                f"but at most {MAX_STORED:,} locations can be planned at once"
            )
        numbers: Numbers = {
            None: None,
            ANYWHERE: ANYWHERE,
            **{at: k for k, at in enumerate(places)},
        }
        own = {whole.travel, *map(whole.travel_of, vehicles)}
        travels = {travel: between(travel, np.array(places)) for travel in own}
        self.problem = replace(
            whole,
            travel=travels[whole.travel],
            vehicles=[
                replace(
                    _moved(each, numbers),
                    count=fleet[k],
                    ids=(),
                    travel=each.travel and travels[each.travel],
                )
                for k, each in zip(self.types, vehicles, strict=True)
            ],
            items=(small := self._items(numbers)),
            locations=[whole.locations[place] for place in places if whole.locations],
            groups={item.group: whole.groups[item.group] for item in small if item.group},
            unreachable={i.id: "" for i in small if i.id in whole.unreachable},
            roads=None,
            request=None,
        )

    def inward(self, tours: Sequence[Itinerary]) -> list[Itinerary]:
        """Tours of the whole problem in the numbers of the small one."""
        count, own = self.outline.count, len(self.items)
        actions = np.empty(2 * count + 1, np.int32)
        actions[self.items], actions[count + self.items] = np.arange(own), own + np.arange(own)
        inward = []
        for tour in tours:
            vehicle = self.types.index(tour.vehicle)
            actions[-1] = 2 * own + 3 * vehicle + 2  # its reload, as `kernels.instance` has it
            inward.append(Itinerary(vehicle, actions[tour.actions], tour.cost))
        return inward

    def outward(self, tours: Sequence[Itinerary]) -> list[Itinerary]:
        """Tours of the small problem in the numbers of the whole one."""
        count = self.outline.count
        actions = np.concatenate([self.items, count + self.items, [2 * count]]).astype(np.int32)
        return [
            Itinerary(self.types[tour.vehicle], actions.take(tour.actions, mode="clip"), tour.cost)
            for tour in tours
        ]

    def _items(self, numbers: Numbers) -> list[Item]:
        outline, whole = self.outline, self.outline.problem.items
        items = [_renumbered(whole[index], numbers) for index in self.items.tolist()]
        if outline.loose[self.items].any():
            elsewhere = outline.loose.copy()
            elsewhere[self.items] = False
            top = int(outline.priorities.max()) + 1
            for k in np.flatnonzero(outline.with_their_groups(elsewhere)[self.items]).tolist():
                items[k] = replace(items[k], group=None, penalty=None, priority=top)
        return items


def _depots(vehicle: Vehicle) -> list[int]:
    places = [vehicle.start, vehicle.final, vehicle.reload.at if vehicle.reload else None]
    places.append(vehicle.so_far.depot if vehicle.so_far else None)
    return [place for place in places if place is not None and place != ANYWHERE]


def _moved(vehicle: Vehicle, numbers: Mapping[Any, Any]) -> Vehicle:
    reload, so_far = vehicle.reload, vehicle.so_far
    return replace(
        vehicle,
        start=numbers[vehicle.start],
        end=numbers[vehicle.end],
        reload=reload and replace(reload, at=numbers[reload.at]),
        so_far=so_far and replace(so_far, depot=numbers[so_far.depot]),
    )


def _renumbered(item: Item, numbers: Numbers) -> Item:
    """As `dataclasses.replace` would do it, which takes ten times as long."""
    copy = object.__new__(Item)
    fields = vars(copy)
    fields.update(vars(item), pickup=numbers[item.pickup], delivery=numbers[item.delivery])
    if item.stock_at is not None:
        fields["stock_at"] = [numbers[place] for place in item.stock_at if place in numbers]
    return copy
