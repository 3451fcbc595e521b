"""Prices routes of one vehicle as the search would, with the best start and breaks."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

from tdvrp.model.docks import without_dock_pins
from tdvrp.model.links.restating import pinned, pins_of, with_links
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step
from tdvrp.model.subset import Subset
from tdvrp.search.state.translation import Translator


class Pricer:
    """Prices routes of the vehicle with this index, over the items with these `indices`.

    Those of the `held` steps that have a pin keep it. Links have no other say.
    """

    def __init__(
        self, problem: Problem, vehicle: int, indices: Collection[int], held: Sequence[Step] = ()
    ) -> None:
        self._vehicle, self._subset = vehicle, Subset(problem, sorted(indices), {vehicle: 1})
        held = without_dock_pins(problem, held)
        self._pins, inward = pins_of(held), self._subset.inward(Route(vehicle, held))
        own = with_links(self._subset.problem, [], pins_of(inward.steps))
        self._translator = Translator(own, pack(own))

    def actions(self, steps: Sequence[Step]) -> list[int]:
        """Return the kernels' numbers for the steps that are not breaks."""
        (tour,) = self._translator.itineraries([self._subset.inward(Route(self._vehicle, steps))])
        return [int(action) for action in tour.actions]

    def cost(self, actions: Sequence[int]) -> float:
        """Return what a tour of these actions costs: infinity if it breaks a rule."""
        return self._translator.price(0, actions)

    def route(self, steps: Sequence[Step]) -> Route | None:
        """Return the steps with their best start and breaks, or None if they break a rule."""
        (tour,) = self._translator.itineraries([self._subset.inward(Route(self._vehicle, steps))])
        if self._translator.price(0, tour.actions) == inf:
            return None
        route = self._subset.outward(self._translator.route(tour))
        docked = pins_of(route.steps)
        pins = {step: (docked.get(step, pin)[0], pin[1]) for step, pin in self._pins.items()}
        return replace(route, steps=pinned(route.steps, pins))
