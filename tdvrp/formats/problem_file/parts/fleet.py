"""The names of vehicles and of their capacities, which items refer to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import inf

from tdvrp.formats.problem_file.declared_keys import LOAD
from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.tables.text import fold


class FleetNames:
    """Looks these names up. If the vehicles are unreadable, any name passes."""

    def __init__(self, vehicles: Sequence[Entry] | None, reading: Reading) -> None:
        self.reading = reading
        self.complete = vehicles is not None
        self.ids = {vehicle["id"] for vehicle in vehicles or () if "id" in vehicle}
        self.ids |= self._own_names(vehicles or ())
        self.complete &= not any(at and "capacity" in fold(at.key) for at, _ in reading.faults)
        self.dimensions: dict[str, str] = {}
        self.limited: set[str] = set()
        for vehicle in vehicles or ():
            for name, amount in vehicle.get("capacity", {}).items():
                dimension = self.dimensions.setdefault(fold(name), name)
                self.limited |= {dimension} if amount < inf else set()

    def amounts(self, amounts: Mapping[str, float], node: Node) -> dict[str, float]:
        """The amounts that can bind, each spelt as by the first vehicle that names it."""
        spelt: dict[str, float] = {}
        for name, amount in amounts.items():
            if (dimension := self.dimensions.get(fold(name))) is None:
                self._refuse_dimension(name, node)
            elif dimension in spelt:
                self.reading.fault(node, f"{dimension!r} is given twice")
            elif dimension in self.limited and amount < inf:
                spelt[dimension] = amount
        return spelt

    def vehicle(self, name: str, node: Node) -> str:
        """The id that `name` stands for. In a heading, it may be in another letter case."""
        if name in self.ids or not self.complete:
            return name
        alike = [other for other in self.ids if fold(other) == fold(name)]
        if len(alike) == 1 and node.origin.table and isinstance(node.value, dict):
            return alike[0]
        self.reading.unknown(node, f"there is no vehicle {name!r}", name, self.ids)
        return name

    def _own_names(self, vehicles: Sequence[Entry]) -> set[str]:
        """The names of single vehicles, under their types' `ids`."""
        names: dict[str, str | None] = {}  # a type may have a row for each of its days
        for vehicle in vehicles:
            own = vehicle.get("ids", ())
            for name, count in Counter(own).items():
                alone = vehicle["ids"] == (vehicle.get("id"),)
                is_taken = names.setdefault(name, vehicle.get("id")) != vehicle.get("id")
                if count > 1 or is_taken or (name in self.ids and not alone):
                    self.reading.fault(vehicle.at("ids"), f"the name {name!r} is used twice")
        return set(names)

    def _refuse_dimension(self, name: str, node: Node) -> None:
        if not self.complete:
            return
        known = list(self.dimensions.values())
        if isinstance(node.value, dict):
            node = node.value.get(name, node)
        if name != LOAD:
            cause = f"no vehicle has a capacity in the dimension {name!r}"
            self.reading.unknown(node, cause, name, known, or_list=True)
        elif known:
            self.reading.fault(node, f"this size needs its dimension: {', '.join(known)}")
        else:
            cause = "there are sizes, but no vehicle has a capacity; give a number or 'unlimited'"
            self.reading.fault(node, cause)
            self.complete = False  # once is enough
