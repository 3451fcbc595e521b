"""VRPLIB files: CVRPLIB's, and those with PyVRP's extensions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from math import inf
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.vrplib_sections import Sections
from tdvrp.model.problem import Item, Location, Problem, Reload, Vehicle
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS

Rounding = Callable[[Floats], Floats]
Fleet = Sequence[tuple[Vehicle, frozenset[int] | None]]
"""Types of vehicle, each with the only locations that it may serve."""

_KEYS = """
    NAME COMMENT TYPE DIMENSION EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_WEIGHT NODE_COORD
    NODE_COORD_TYPE DISPLAY_DATA DISPLAY_DATA_TYPE DEPOT DEMAND SERVICE_TIME TIME_WINDOW
    RELEASE_TIME PRIZE VEHICLES CAPACITY VEHICLES_DEPOT VEHICLES_ALLOWED_CLIENTS
    VEHICLES_RELOAD_DEPOT VEHICLES_MAX_RELOADS VEHICLES_MAX_DISTANCE VEHICLES_MAX_DURATION
    VEHICLES_FIXED_COST VEHICLES_UNIT_DISTANCE_COST
""".split()
_ROUNDINGS: dict[str, Rounding] = {
    "CVRP": lambda values: np.floor(values + 0.5),
    **dict.fromkeys(["PCVRPTW", "MTVRPTWR"], lambda values: np.trunc(10 * values) / 10),
    **dict.fromkeys(
        ["VRPTW", "CVRPTW", "HFVRP", "MDVRP", "MDVRPTW", "SDVRPTW"],
        lambda values: np.round(1000 * values) / 1000,
    ),
}


def read_vrplib(path: Path, text: str) -> Problem:
    """Least fixed costs, plus distance times its unit cost, plus the prizes left out."""
    file = Sections(text, _KEYS)
    kind = file.text("TYPE").upper()
    if kind not in _ROUNDINGS:
        raise InputError(f"TYPE is {kind!r:.40}, but must be one of {', '.join(_ROUNDINGS)}")
    rounding = _ROUNDINGS[kind]
    size = read.whole(file.number("DIMENSION"), "DIMENSION", 2, MAX_LOCATIONS)
    depots = _depots(file, size)
    windows = rounding(file.table("TIME_WINDOW", size, 2)) if "TIME_WINDOW" in file else None
    fleet = _fleet(file, size, depots, windows, rounding)
    items = [_tied(item, fleet) for item in _items(file, size, depots, windows, rounding)]
    distances = _distances(file, size, rounding)
    return Problem(
        Travel(times=distances, distances=distances),
        [vehicle for vehicle, _ in fleet],
        items,
        _locations(file, size),
        hour=parts.UNKNOWN_UNIT,
        tolerance=parts.ROUNDING_ERROR,
        name=file.text("NAME") if "NAME" in file else path.stem,
        benchmark="vrplib",
    )


def _depots(file: Sections, size: int) -> int:
    if "DEPOT" not in file:
        return 1
    listed = [value for row in file.rows("DEPOT") for value in read.numbers(row) if value != -1]
    if not 0 < len(listed) < size or listed != list(range(1, len(listed) + 1)):
        raise InputError("DEPOT_SECTION must list the first locations, in order, and not all")
    return len(listed)


def _locations(file: Sections, size: int) -> list[Location]:
    for key in ("NODE_COORD", "DISPLAY_DATA"):
        if key in file:
            return parts.plane_locations(file.table(key, size, 2))
    return [Location(str(index)) for index in range(size)]


def _distances(file: Sections, size: int, rounding: Rounding) -> Floats:
    kind = file.text("EDGE_WEIGHT_TYPE").upper()
    if kind == "EUC_2D" and "EDGE_WEIGHT" not in file:
        return parts.euclidean(file.table("NODE_COORD", size, 2), rounding)
    if kind != "EXPLICIT":
        raise InputError("EDGE_WEIGHT_TYPE must be EUC_2D, or EXPLICIT with EDGE_WEIGHT_SECTION")
    layout = file.text("EDGE_WEIGHT_FORMAT").upper()
    count = {"FULL_MATRIX": size * size, "LOWER_ROW": size * (size - 1) // 2}.get(layout)
    if count is None:
        raise InputError("EDGE_WEIGHT_FORMAT must be FULL_MATRIX or LOWER_ROW")
    weights = np.array([value for row in file.rows("EDGE_WEIGHT") for value in read.numbers(row)])
    if len(weights) != count or weights.min() < 0:
        raise InputError(f"EDGE_WEIGHT_SECTION must have {count} numbers, none of them negative")
    if layout == "FULL_MATRIX":
        return rounding(weights).reshape(size, size)
    lower = np.zeros((size, size))
    lower[np.tril_indices(size, -1)] = rounding(weights)
    return lower + lower.T


def _items(
    file: Sections, size: int, depots: int, windows: Floats | None, rounding: Rounding
) -> list[Item]:
    demands = file.table("DEMAND", size, 1)[:, 0]
    services, prizes, releases = (
        rounding(file.column(key, size, 0.0)) for key in ("SERVICE_TIME", "PRIZE", "RELEASE_TIME")
    )
    if "SERVICE_TIME" in file.values:
        services[:depots] = 0
    items = parts.deliveries(demands, services, windows, depots)
    terms = zip(items, prizes[depots:].tolist(), releases[depots:].tolist(), strict=True)
    return [
        replace(item, penalty=prize or None, release=release or -inf) if prize or release else item
        for item, prize, release in terms
    ]


def _tied(item: Item, fleet: Fleet) -> Item:
    allowed = tuple(vehicle.id for vehicle, only in fleet if only is None or item.delivery in only)
    return item if len(allowed) == len(fleet) else replace(item, vehicles=allowed)


def _fleet(
    file: Sections, size: int, depots: int, windows: Floats | None, rounding: Rounding
) -> Fleet:
    """Runs of equal vehicles become one type, so that a vehicle's number follows from counts."""
    limited = "VEHICLES" in file
    count = read.whole(file.number("VEHICLES"), "VEHICLES", 1, MAX_LOCATIONS) if limited else 1
    key = "VEHICLES_ALLOWED_CLIENTS"
    allowed = file.lists(key, count, size) if key in file else [None] * count
    vehicles = _vehicles(file, count, depots, windows, rounding)
    fleet, first = [], 1
    for (vehicle, only), run in groupby(zip(vehicles, allowed, strict=True)):
        last = first + len(list(run)) - 1
        name = f"vehicle {first}" if first == last else f"vehicles {first}-{last}"
        name = "vehicle" if (first, last) == (1, count) else name
        fleet.append((replace(vehicle, id=name, count=last - first + 1 if limited else None), only))
        first = last + 1
    return fleet


def _vehicles(
    file: Sections, count: int, depots: int, windows: Floats | None, rounding: Rounding
) -> list[Vehicle]:
    columns = (
        file.column("VEHICLES_DEPOT", count, 1),
        file.column("CAPACITY", count, read.MAX_NUMBER),
        rounding(file.column("VEHICLES_MAX_DURATION", count, inf)),
        rounding(file.column("VEHICLES_MAX_DISTANCE", count, inf)),
        rounding(file.column("VEHICLES_FIXED_COST", count, 0.0)),
        file.column("VEHICLES_UNIT_DISTANCE_COST", count, 1.0),
    )
    vehicles = []
    rows = zip(np.column_stack(columns).tolist(), _reloads(file, count, depots), strict=True)
    for (home, capacity, max_duration, max_km, fixed_cost, unit_cost), reload in rows:
        depot = read.whole(home, "a vehicle's depot", 1, depots) - 1
        hours = (0.0, parts.ENDLESS) if windows is None else windows[depot].tolist()
        vehicle = Vehicle(
            "",
            start=depot,
            shift=parts.window_at(depot, hours),
            capacity={parts.LOAD: capacity},
            max_duration=max_duration,
            max_km=max_km,
            fixed_cost=fixed_cost,
            cost_per_hour=0.0,
            cost_per_km=unit_cost,
            reload=reload,
        )
        vehicles.append(vehicle)
    return vehicles


def _reloads(file: Sections, count: int, depots: int) -> list[Reload | None]:
    key, most = "VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS"
    places = file.lists(key, count, depots) if key in file else [frozenset()] * count
    if any(len(choice) > 1 for choice in places):
        raise InputError(f"{key}_SECTION: a vehicle can reload at one depot only")
    limits = [None if n == inf else read.whole(n, most) for n in file.column(most, count, inf)]
    return [
        Reload(min(choice), limit=limit) if choice and limit != 0 else None
        for choice, limit in zip(places, limits, strict=True)
    ]
