"""Restates what an item says about types of vehicles for the vehicles of the remaining problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from tdvrp.model.parts.fields import declared
from tdvrp.model.problem import Item

_BY_VEHICLE = [name for name in declared(Item) if name.endswith("_by_vehicle")]


@dataclass(frozen=True)
class FleetTerms:
    """`fleet` has the remaining vehicles' ids, by the id of their type.

    An item pays `change_cost` on any vehicle but its own in `planned`. It also pays the vehicle's
    price `per_stop`, which stands for the stops so far under `balance`.
    """

    fleet: Mapping[str, Sequence[str]]
    change_cost: float
    planned: Mapping[str, str | None]
    per_stop: Mapping[str, float]

    @cached_property
    def ids(self) -> list[str]:
        return [each for ids in self.fleet.values() for each in ids]

    def allowed(self, item: Item) -> list[str] | None:
        """Return the vehicles that may carry the item, or None if all may."""
        if item.vehicles is None:
            return None
        return [each for kind in item.vehicles for each in self.fleet.get(kind, ())]

    def restated(self, item: Item, allowed: Sequence[str] | None) -> Item:
        """The item for the remaining problem, in which it may ride on the `allowed` vehicles."""
        costs = self._spread(item.cost_by_vehicle)
        stops = (item.pickup is not None) + (item.delivery is not None)
        is_priced = self.change_cost or self.per_stop
        if allowed is None and not is_priced and not any(getattr(item, key) for key in _BY_VEHICLE):
            return item
        for each in (self.ids if allowed is None else allowed) if is_priced else ():
            moves = self.planned.get(item.id, each) != each
            if extra := stops * self.per_stop.get(each, 0.0) + moves * self.change_cost:
                costs[each] = costs.get(each, 0.0) + extra
        spread: dict[str, Any] = {key: self._spread(getattr(item, key)) for key in _BY_VEHICLE}
        spread["cost_by_vehicle"] = costs
        return replace(item, vehicles=allowed, **spread)

    def _spread(self, by_type: Mapping[str, float]) -> dict[str, float]:
        return {each: value for kind, value in by_type.items() for each in self.fleet.get(kind, ())}
