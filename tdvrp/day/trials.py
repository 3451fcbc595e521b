"""Prices routes of one vehicle as the search would, with the best start and breaks.

The vehicle, a few items and their places make a small problem, which is packed in no time however
large the whole one is.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANYWHERE, Item, Problem, Step, Vehicle
from tdvrp.model.rules.ride import ride_limit
from tdvrp.model.travel.subsets import between
from tdvrp.search.state.translation import Translator


class Trials:
    """Routes of the vehicle with this index, over the problem's items with these `indices`."""

    def __init__(self, problem: Problem, vehicle: int, indices: Collection[int]) -> None:
        self._vehicle, self._indices = vehicle, sorted(indices)
        self._numbers = {index: number for number, index in enumerate(self._indices)}
        items = [problem.items[index] for index in self._indices]
        small = _narrowed(problem, problem.vehicles[vehicle], items)
        self._translator = Translator(small, pack(small))

    def actions(self, steps: Sequence[Step]) -> list[int]:
        """The kernels' numbers for the steps that are not breaks."""
        (tour,) = self._translator.itineraries([self._small(steps)])
        return [int(action) for action in tour.actions]

    def cost(self, actions: Sequence[int] | NDArray[np.int32]) -> float:
        """What a tour of these actions costs: infinity if it breaks a rule."""
        return self._translator.price(0, actions)

    def route(self, steps: Sequence[Step]) -> Route | None:
        """The steps with their best start and breaks, or None if they break a rule."""
        (tour,) = self._translator.itineraries([self._small(steps)])
        if self.cost(tour.actions) == inf:
            return None
        found = self._translator.route(tour)
        steps = [s._replace(index=self._indices[s.index]) if _serves(s) else s for s in found.steps]
        return Route(self._vehicle, steps, found.start)

    def _small(self, steps: Sequence[Step]) -> Route:
        return Route(
            0, [s._replace(index=self._numbers[s.index]) if _serves(s) else s for s in steps]
        )


def _serves(step: Step) -> bool:
    return step.action in ("pickup", "delivery")


def _narrowed(problem: Problem, vehicle: Vehicle, items: Sequence[Item]) -> Problem:
    """The problem of only this vehicle, these items and their places."""
    reload = vehicle.reload
    named = [vehicle.start, vehicle.final, reload.at if reload else None]
    named += [place for item in items for place in (item.pickup, item.delivery)]
    places = sorted({place for place in named if place is not None} - {ANYWHERE})
    number = {place: k for k, place in enumerate(places)} | {ANYWHERE: ANYWHERE}
    items = [
        replace(
            item,
            pickup=None if item.pickup is None else number[item.pickup],
            delivery=None if item.delivery is None else number[item.delivery],
            stock_at=item.stock_at and [number[at] for at in item.stock_at if at in number],
            max_ride=ride_limit(problem, vehicle, item),
            vehicles=None if item.vehicles is None or vehicle.id in item.vehicles else (),
        )
        for item in items
    ]
    small = replace(
        vehicle,
        start=number[vehicle.start],
        end=number[vehicle.final],
        reload=reload and replace(reload, at=number[reload.at]),
        travel=None,
    )
    return replace(
        problem,
        travel=between(problem.travel_of(vehicle), np.array(places)),
        vehicles=[small],
        items=items,
        locations=[problem.locations[place] for place in places if problem.locations],
        tours_first=False,
    )
