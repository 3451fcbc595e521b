"""Drawing the benchmark of section 5.2 of Blauth et al. (2024) on any map."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Window
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.driven.dijkstra import PathFinder
from tdvrp.roads.geometry import meters_between
from tdvrp.roads.notes import Note, tell
from tdvrp.roads.osm.extract import read_places
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.slowest import SlowestLegs
from tdvrp.roads.snapping import Address

HOUR = 3600.0
SHIFT = (15 * HOUR, 24 * HOUR)
WIDE = (15.5 * HOUR, 21 * HOUR)
SERVICE = 180.0
FIXED_COST, COST_PER_HOUR = 200, 20

_CUSTOMERS_PER_SHOP = 20
_RETURN_EVERY = 5
_MARGIN = 1.03
"""Legs are tried this much longer than they are, since the matrix may be a little late."""


class DrawnSite(NamedTuple):
    """A place, where vehicles park for it, and when it is open."""

    point: tuple[float, float]
    address: Address
    window: Window = WIDE


class DrawnOrder(NamedTuple):
    """An item for a customer: from the depot, from a shop, or back to a shop."""

    customer: DrawnSite
    shop: int | None = None
    returned: bool = False


class City(NamedTuple):
    """A drawn instance, in which a vehicle can serve each order on its own."""

    depot: DrawnSite
    shops: list[DrawnSite]
    orders: list[DrawnOrder]


class Generator:
    """Draws from a map's shops, then from its buildings, and at last from points on its streets."""

    def __init__(self, prepared: Prepared, seed: int) -> None:
        self.prepared, self.snapper = prepared, prepared.snapper()
        self.finder = PathFinder.on(prepared.network)
        self.random = np.random.default_rng(seed)

    def draw(self, customers: int, with_shops: bool, depot_at: tuple[float, float] | None) -> City:
        """Draw a city. By default its depot is on the road in the middle of the addresses."""
        pools = self._pools()
        first = next(pool for pool in pools if len(pool))
        depot = self._depot(depot_at, first)
        servable = partial(self._servable, SlowestLegs(self.prepared.network, depot.address), depot)
        sites = self._sites(chain([first], pools), depot)
        wanted = -(-customers // _CUSTOMERS_PER_SHOP) if with_shops else 0
        shops = list(islice(filter(servable, sites), wanted))
        orders: list[DrawnOrder] = []
        for site in sites:
            order = DrawnOrder(site._replace(window=self._window()))
            visits = [order.customer]
            if shops:
                shop = int(self.random.integers(len(shops)))
                returned = (len(orders) + 1) % _RETURN_EVERY == 0
                order = DrawnOrder(order.customer, shop, returned)
                visits.insert(returned, shops[shop])
            if servable(*visits):
                orders.append(order)
                if len(orders) == customers:
                    return City(depot, shops, orders)
        raise InputError(
            f"{self.prepared.source.map}: found only {len(orders):,} addresses that can be served "
            f"from the depot, not {customers:,}; ask for fewer customers, or move the depot"
        )

    def _pools(self) -> Iterator[Floats]:
        path = self.prepared.source.map
        for key in ("shop", "building"):
            places = read_places(path, key)
            tell(Note(f"drawing from the map's {len(places):,} {key}s"))
            yield places
        tell(Note("drawing from points along the streets"))
        places, segments = self.prepared.network.shapes.places, self.snapper.segments
        yield (places[segments] + places[segments + 1]) / 2

    def _depot(self, point: tuple[float, float] | None, places: Floats) -> DrawnSite:
        source = self.prepared.source
        if point is not None:
            address = self.snapper.snap(*point, source.max_snap_meters)
            if not address.sides:
                raise InputError(
                    f"{source.map}: the depot at {point[0]}, {point[1]} is far from any road; "
                    "latitude and longitude may be swapped"
                )
            return DrawnSite(point, address)
        lat, lon = places[meters_between(places, np.median(places, axis=0)).argmin()]
        lat, lon = np.round(self.snapper.snap(lat, lon, inf).parked_at, 7).tolist()
        return DrawnSite((lat, lon), self.snapper.snap(lat, lon, inf))

    def _sites(self, pools: Iterator[Floats], depot: DrawnSite) -> Iterator[DrawnSite]:
        seen = {depot.point}
        for pool in pools:
            for lat, lon in self.random.permutation(np.unique(pool.round(7), axis=0)).tolist():
                address = self.snapper.snap(lat, lon, self.prepared.source.max_snap_meters)
                if address.sides and (lat, lon) not in seen:
                    seen.add((lat, lon))
                    yield DrawnSite((lat, lon), address)

    def _window(self) -> Window:
        """Draw a window: half are wide, and the others last an hour from 15:30, ... or 20:00."""
        if self.random.random() < 0.5:
            return WIDE
        opens = WIDE[0] + int(self.random.integers(10)) * HOUR / 2
        return opens, opens + HOUR

    def _servable(self, slowest: SlowestLegs, depot: DrawnSite, *visits: DrawnSite) -> bool:
        """Return whether one vehicle can make these visits. Bounds settle most cases."""

        def exact(origin: Address, goal: Address, time: float) -> float:
            return self.finder.fastest(origin, goal, time).arrival - time

        return _in_time(lambda a, b, _: slowest.seconds(a, b), depot, visits) or _in_time(
            exact, depot, visits
        )


def _in_time(
    seconds: Callable[[Address, Address, float], float],
    depot: DrawnSite,
    visits: tuple[DrawnSite, ...],
) -> bool:
    here, time = depot, SHIFT[0]
    for site in (*visits, depot._replace(window=SHIFT)):
        start = max(time + seconds(here.address, site.address, time) * _MARGIN, site.window[0])
        if start > site.window[1]:
            return False
        here, time = site, start + SERVICE
    return True
