"""A fleet from whose types single vehicles are split off, so that stops can be locked to them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Tour
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.replanning.under_way import UnderWay


def type_of(name: str) -> str:
    """The id that a vehicle had before `lock` split it off or offered it again."""
    return re.sub(r"(#\d+)?\+*$", "", name)


class Fleet:
    """The vehicles by id while they are split off and sent out, and the items that are `loaded`."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.vehicles = {vehicle.id: vehicle for vehicle in problem.vehicles}
        self.loaded: set[str] = set()
        self._types = {name: name for name in self.vehicles}
        self._planned = {tour.vehicle for tour in plan.tours}
        self._taken: set[str] = set()
        self._out: set[str] = set()
        self._closed: set[str] = set()
        self._no_stock: set[str] = set()
        self._allowed: dict[object, tuple[str, ...] | None] = {}

    def single(self, tour: Tour) -> Vehicle:
        """The one vehicle that drives `tour`, split off from its type if need be."""
        name = tour.vehicle
        kind = self.vehicles.get(name) or self.vehicles.get(type_of(name))
        if kind is None or kind.count == 0 or kind.id in self._taken:
            raise InputError(
                f"the earlier plan has stops to lock on {name!r}, but the problem has no such "
                "vehicle, or too few"
            )
        if name == kind.id and (kind.count != 1 or self._has_parts(name)):
            numbered = (f"{name}#{number}" for number in count(1))
            name = next(n for n in numbered if n not in self._types and n not in self._planned)
        if name != kind.id:
            self.vehicles[name] = replace(kind, id=name, count=1)
            self._types[name] = self._types[kind.id]
            self.vehicles[kind.id] = replace(kind, count=kind.count and kind.count - 1)
            if kind.count == 1:
                del self.vehicles[kind.id]
        self._taken.add(name)
        return self.vehicles[name]

    def as_type(self, vehicle: Vehicle) -> Vehicle:
        """`vehicle` under the id by which the problem's items know it."""
        return replace(vehicle, id=self._types[vehicle.id])

    def set_out(self, name: str, state: UnderWay) -> None:
        """Record that this vehicle has left."""
        self.vehicles[name] = replace(state.vehicle, id=name)
        self.loaded |= state.items.keys()
        self._out.add(name)
        if not state.takes_stock:
            self._no_stock.add(name)
        if state.finished:
            self._closed.add(name)
            again, stocked = state.again()
            self.vehicles.setdefault(f"{name}+", replace(again, id=f"{name}+"))
            self._types.setdefault(f"{name}+", self._types[name])
            if not stocked:
                self._no_stock.add(f"{name}+")

    def hold_until(self, until: float) -> None:
        """Let no other vehicle start before `until`, and drop those whose shift is over."""
        for name in self.vehicles.keys() - self._out:
            opens, closes = self.vehicles[name].shift
            self.vehicles[name] = replace(self.vehicles[name], shift=(max(opens, until), closes))
            if closes < max(opens, until):
                del self.vehicles[name]

    def adapt(self, item: Item, owner: str | None) -> Item:
        """`item` in terms of the final vehicles' ids."""
        allowed = self._may_carry(item)
        if owner is not None and owner in self.vehicles:
            if item.vehicles is not None and self._types[owner] not in item.vehicles:
                raise InputError(f"item {item.id!r} cannot stay on {owner}: it may not ride on it")
            if item.id in self.loaded or allowed is None or owner in allowed:
                allowed = (owner,)
        return replace(
            item,
            vehicles=allowed,
            pickup_service_by_vehicle=self._spread(item.pickup_service_by_vehicle),
            delivery_service_by_vehicle=self._spread(item.delivery_service_by_vehicle),
        )

    def _has_parts(self, kind: str) -> bool:
        return any(name != kind == of for name, of in self._types.items())

    def _may_carry(self, item: Item) -> tuple[str, ...] | None:
        key = (None if item.vehicles is None else tuple(item.vehicles), item.pickup is None)
        if key not in self._allowed:
            barred = self._closed | self._no_stock if item.pickup is None else self._closed
            names = tuple(
                name
                for name in self.vehicles
                if name not in barred and (key[0] is None or self._types[name] in key[0])
            )
            self._allowed[key] = None if len(names) == len(self.vehicles) else names
        return self._allowed[key]

    def _spread(self, by_type: Mapping[str, float]) -> dict[str, float]:
        names = self.vehicles if by_type else ()
        return {name: by_type[self._types[name]] for name in names if self._types[name] in by_type}
