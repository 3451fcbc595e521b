"""Choosing the parking places anew, once a tour's stops are fixed (paper, section 4.1).

The search parks on the road nearest to each door. At a corner, or between two one-way streets,
another road is nearly as close, and may spare this tour a drive round the block. A place changes
only if that saves time in spite of the longer walk, no service begins later, and the way is no
longer. So the plan's times and costs remain valid, and what is saved is time in hand.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tdvrp.model.plan import Stop
from tdvrp.model.problem import Location, Vehicle
from tdvrp.roads.driven.dijkstra import Drive, PathFinder
from tdvrp.roads.network.arrays import Shapes
from tdvrp.roads.prepare import KERB_METERS, point_of
from tdvrp.roads.snapping import Address, Snapper

FURTHER_METERS = 30.0
"""How much further from the door than the nearest road a vehicle may park."""

_LEAST_SAVING = 10.0  # seconds
_WIDEST_SEARCH = 100_000  # vertices; beside a longer leg, trying other places takes too long


@dataclass
class Halt:
    """Stops in a row for which a vehicle stands at one address, and its way there, if it drives."""

    stops: list[Stop]
    address: Address | None
    way: Drive | None = None
    keeps_path: bool = False  # the plan already has the way there

    @property
    def departure(self) -> float:
        """When the plan has it leave."""
        return float([stop for stop in self.stops if not stop.during][-1].departure)


@dataclass(frozen=True)
class Parking:
    """Finds the ways and the parking places of one vehicle's tours."""

    finder: PathFinder
    snapper: Snapper
    vehicle: Vehicle
    locations: dict[str | None, Location]

    def drive(self, halts: Sequence[Halt]) -> None:
        """Give each halt its way, and move it where that pays, from the first to the last."""
        for here, there in pairwise(halts):
            if here.address and there.address and not there.keeps_path:
                there.way = self.finder.fastest(here.address, there.address, here.departure)
        due = [halt.way.arrival if halt.way else 0.0 for halt in halts]
        leaves = halts[0].departure if halts else 0.0
        for k in range(1, len(halts) - 1):
            leaves = self._move(halts[k - 1 : k + 2], leaves, due[k : k + 2])

    def _move(self, halts: Sequence[Halt], sets_out: float, due: Sequence[float]) -> float:
        """Move the middle one of three halts to its best place, and return when it is left.

        The first is left at `sets_out`, and the others must be reached by their `due` times.
        """
        before, halt, after = halts
        nearest, leaves = halt.address, halt.departure
        if not (before.address and nearest and after.address and halt.way and after.way):
            return leaves
        if max(halt.way.searched, after.way.searched) > _WIDEST_SEARCH:
            return leaves
        shapes, fastest = self.snapper.network.shapes, self.finder.fastest
        ways = halt.way, after.way
        least = halt.way.arrival - sets_out + after.way.arrival - leaves - _LEAST_SAVING
        for address in self._places(halt.stops, nearest):
            on_foot = max(address.meters - nearest.meters, 0.0) * 3.6 / self.vehicle.walk_kmh
            walk = on_foot if self._walk_at(halt.stops[0]) else 0.0  # or it is part of the service
            there = fastest(before.address, address, sets_out)
            if (lead := due[0] - there.arrival - walk) < 0:
                continue
            departure = halt.departure - min(lead, _time_to_spare(halt.stops)) + walk
            onward = fastest(address, after.address, departure)
            seconds = there.arrival - sets_out + 2 * on_foot + onward.arrival - departure
            if onward.arrival <= due[1] and seconds < least:
                if _meters(shapes, there, onward) <= _meters(shapes, *ways):
                    halt.address, halt.way, after.way = address, there, onward
                    least, leaves = seconds, departure
        return leaves

    def _walk_at(self, stop: Stop) -> float | None:
        """Return the metres to a stop's door, if the problem counts them."""
        return self.locations[stop.location].walk_meters.get(self.vehicle.kind)

    def _places(self, stops: Sequence[Stop], nearest: Address) -> list[Address]:
        """Return the other places to park for these stops. Depots and stated places have none."""
        location, vehicle = self.locations[stops[0].location], self.vehicle
        walk = self._walk_at(stops[0])
        is_stated = location.parking_spot is not None or walk not in (None, round(nearest.meters))
        is_depot = any(
            stop.action not in ("pickup", "delivery", "break", "charge") for stop in stops
        )
        if is_stated or is_depot or any(stop.location != location.id for stop in stops):
            return []
        most = min(nearest.meters + FURTHER_METERS, vehicle.max_walk_meters)
        most = min(most, KERB_METERS) if walk is None else most
        if most <= nearest.meters:
            return []
        return self.snapper.beside(nearest, np.array(point_of(location)), most)


def _time_to_spare(stops: Sequence[Stop]) -> float:
    """Return how much earlier these stops could all be done. Only deliveries may come forward."""
    if any(stop.action != "delivery" for stop in stops):
        return 0.0
    return min(stop.start - stop.window[0] if stop.window else np.inf for stop in stops)


def _meters(shapes: Shapes, *ways: Drive) -> float:
    """Return the length of some ways together."""
    total = 0.0
    for start, end in (stretch for way in ways for stretch in way.stretches):
        first, last = int(start), int(end)
        total += shapes.meters[first:last].sum() + (end - last) * shapes.meters[last]
        total -= (start - first) * shapes.meters[first]
    return total
