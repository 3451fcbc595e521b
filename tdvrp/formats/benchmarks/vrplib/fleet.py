"""The vehicles of a VRPLIB file, with PyVRP's sections for those that differ."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import inf

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.vrplib.sections import Sections
from tdvrp.formats.benchmarks.vrplib.sites import Sites
from tdvrp.model.problem import Item, Reload, Vehicle
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.validation.travel import MAX_LOCATIONS

Fleet = Sequence[tuple[Vehicle, frozenset[int] | None]]
"""Types of vehicle, each with the only locations that it may serve."""


def read_fleet(file: Sections, sites: Sites, single: bool) -> Fleet:
    """Runs of equal vehicles become one type, so that a vehicle's number follows from counts.

    Without the key `VEHICLES` there is a `single` vehicle, or else any number.
    """
    stated = "VEHICLES" in file
    count = read.whole(file.number("VEHICLES"), "VEHICLES", 1, MAX_LOCATIONS) if stated else 1
    key = "VEHICLES_ALLOWED_CLIENTS"
    allowed = file.lists(key, count, sites.size) if key in file else [None] * count
    fleet, first = [], 1
    for (vehicle, only), run in groupby(zip(_vehicles(file, sites, count), allowed, strict=True)):
        last = first + len(list(run)) - 1
        name = f"vehicle {first}" if first == last else f"vehicles {first}-{last}"
        name = "vehicle" if (first, last) == (1, count) else name
        available = last - first + 1 if stated or single else None
        fleet.append((replace(vehicle, id=name, count=available), only))
        first = last + 1
    return fleet


def tied(item: Item, fleet: Fleet) -> Item:
    """The item with the only vehicles that may serve it."""
    place = item.pickup if item.delivery is None else item.delivery
    allowed = tuple(vehicle.id for vehicle, only in fleet if only is None or place in only)
    return item if len(allowed) == len(fleet) else replace(item, vehicles=allowed)


def _vehicles(file: Sections, sites: Sites, count: int) -> list[Vehicle]:
    columns = (
        file.column("VEHICLES_DEPOT", count, sites.depots[0] + 1),
        file.column("CAPACITY", count, read.MAX_NUMBER),
        file.column("VEHICLES_UNIT_DISTANCE_COST", count, 1.0),
        sites.rounding.apply(file.column("VEHICLES_FIXED_COST", count, 0.0)),
        *map(sites.rounding.apply, _limits(file, count)),
    )
    vehicles = []
    rows = zip(np.column_stack(columns).tolist(), _reloads(file, sites, count), strict=True)
    for (home, capacity, unit_cost, fixed_cost, max_duration, max_km), reload in rows:
        depot = _depot(home, sites)
        hours = (0.0, parts.ENDLESS) if sites.windows is None else sites.windows[depot].tolist()
        vehicle = replace(
            parts.vehicle(1, capacity),
            start=depot,
            shift=parts.window_at(depot, hours),
            max_duration=max_duration,
            max_km=max_km,
            fixed_cost=fixed_cost,
            cost_per_km=unit_cost,
            reload=reload,
        )
        vehicles.append(vehicle)
    return vehicles


def _limits(file: Sections, count: int) -> tuple[Floats, Floats]:
    """Each vehicle's longest duration and distance. `DISTANCE` limits driving plus service."""
    duration = file.column("VEHICLES_MAX_DURATION", count, inf)
    distance = file.column("VEHICLES_MAX_DISTANCE", count, inf)
    length = (file.number("DISTANCE") or inf) if "DISTANCE" in file else inf
    if "TIME_WINDOW" not in file:
        return np.minimum(duration, length), distance
    if "SERVICE_TIME" in file and length < inf:
        raise InputError(
            "DISTANCE is not supported together with service times and time windows; "
            "give VEHICLES_MAX_DISTANCE or VEHICLES_MAX_DURATION"
        )
    return duration, np.minimum(distance, length)


def _depot(number: float, sites: Sites) -> int:
    if number - 1 not in sites.depots:
        raise InputError(f"a vehicle's depot is {number:g}, which DEPOT_SECTION does not list")
    return int(number) - 1


def _reloads(file: Sections, sites: Sites, count: int) -> list[Reload | None]:
    key, most = "VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS"
    places = file.lists(key, count, sites.size) if key in file else [frozenset()] * count
    if any(len(choice) > 1 for choice in places):
        raise InputError(f"{key}_SECTION: a vehicle can reload at one depot only")
    limits = [None if n == inf else read.whole(n, most) for n in file.column(most, count, inf)]
    return [
        Reload(_depot(min(choice) + 1, sites), limit=limit) if choice and limit != 0 else None
        for choice, limit in zip(places, limits, strict=True)
    ]
