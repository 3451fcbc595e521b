"""A VRPLIB file as a problem. Its `TYPE` decides the rounding, and its sections the rules."""

from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.rounding import (
    DIMACS,
    NEAREST,
    NONE,
    THOUSANDTHS,
    Rounding,
    check_short_legs,
)
from tdvrp.formats.benchmarks.vrplib.customers import customers
from tdvrp.formats.benchmarks.vrplib.fleet import read_fleet, tied
from tdvrp.formats.benchmarks.vrplib.sections import Sections
from tdvrp.formats.benchmarks.vrplib.sites import read_sites
from tdvrp.formats.benchmarks.vrplib.weights import WHOLE_BY_DEFINITION, weights
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import Travel

_KEYS = """
    NAME COMMENT TYPE DIMENSION EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_WEIGHT NODE_COORD
    NODE_COORD_TYPE DISPLAY_DATA DISPLAY_DATA_TYPE DEPOT DEMAND LINEHAUL BACKHAUL SERVICE_TIME
    TIME_WINDOW RELEASE_TIME PRIZE MUTUALLY_EXCLUSIVE_GROUP DISTANCE VEHICLES CAPACITY
    VEHICLES_DEPOT VEHICLES_ALLOWED_CLIENTS VEHICLES_RELOAD_DEPOT VEHICLES_MAX_RELOADS
    VEHICLES_MAX_DISTANCE VEHICLES_MAX_DURATION VEHICLES_FIXED_COST VEHICLES_UNIT_DISTANCE_COST
""".split()
_SALESMEN = ("TSP", "ATSP")
_ROUNDINGS = {
    **dict.fromkeys([*_SALESMEN, "CVRP", "ACVRP", "VRPB", "GVRP"], NEAREST),
    "DCVRP": NONE,
    **dict.fromkeys(["PCVRPTW", "MTVRPTWR"], DIMACS),
    **dict.fromkeys(["VRPTW", "CVRPTW", "HFVRP", "MDVRP", "MDVRPTW", "SDVRPTW"], THOUSANDTHS),
}


def read_vrplib(path: Path, text: str, chosen: Rounding | None) -> Problem:
    """Least fixed costs, plus distance times its unit cost, plus the prizes left out.

    A type's own rounding holds for times and sums too. A `chosen` one holds for legs alone.
    """
    file = Sections(text, _KEYS)
    kind = file.text("TYPE").upper().partition(" ")[0]
    if kind not in _ROUNDINGS:
        raise InputError(f"TYPE is {kind!r:.40}, but must be one of {', '.join(_ROUNDINGS)}")
    if kind not in _SALESMEN:  # their few sections show by their lengths that they are whole
        file.require_end()
    rounding = _rounding(file, kind, chosen)
    sites = read_sites(file, NONE if chosen else rounding)
    fleet = read_fleet(file, sites, single=kind in _SALESMEN)
    items = [tied(item, fleet) for item in customers(file, sites, kind not in _SALESMEN)]
    distances = weights(file, sites.size, rounding)
    if _weight_type(file) in ("EUC_2D", "FLOOR_2D") and not chosen:
        shortening = np.floor if _has_whole_legs(file) else rounding.apply
        check_short_legs(path, file.table("NODE_COORD", sites.size, 2), shortening)
    problem = Problem(
        Travel(times=distances, distances=distances),
        [vehicle for vehicle, _ in fleet],
        items,
        _locations(file, sites.size),
        hour=parts.UNKNOWN_UNIT,
        tolerance=parts.ROUNDING_ERROR,
        name=file.text("NAME") if "NAME" in file else path.stem,
        benchmark="vrplib",
        groups={item.group: "one_of" for item in items if item.group},
        rounding=None if _has_whole_legs(file) else rounding.name,
    )
    return _linehauls_first(problem) if kind == "VRPB" else problem


def _weight_type(file: Sections) -> str:
    return file.text("EDGE_WEIGHT_TYPE").upper()


def _has_whole_legs(file: Sections) -> bool:
    return _weight_type(file) in WHOLE_BY_DEFINITION


def _rounding(file: Sections, kind: str, chosen: Rounding | None) -> Rounding:
    """Return the rounding of legs: none for stated weights, or beside `DISTANCE` (CMT, Golden)."""
    if chosen and _has_whole_legs(file):
        raise InputError(f"rounding={chosen.name}: its EDGE_WEIGHT_TYPE defines how legs round")
    as_it_stands = _weight_type(file) == "EXPLICIT" or (kind == "CVRP" and "DISTANCE" in file)
    return chosen or (NONE if as_it_stands else _ROUNDINGS[kind])


def _linehauls_first(problem: Problem) -> Problem:
    """Return the problem in which each tour delivers something, and all before it collects."""
    for item in (item for item in problem.items if item.returns):
        raise InputError(
            f"customer {int(item.id) + 1} has both a demand and a backhaul, but in a VRPB all "
            "deliveries come first"
        )
    times = np.array(problem.travel.times)
    backhauls = [item.pickup for item in problem.items if item.pickup is not None]
    for depot in {vehicle.start for vehicle in problem.vehicles}:
        times[depot, backhauls] = inf
    vehicles = [replace(vehicle, sorting=("deliveries_first",)) for vehicle in problem.vehicles]
    return replace(problem, travel=replace(problem.travel, times=times), vehicles=vehicles)


def _locations(file: Sections, size: int) -> list[Location]:
    for key in ("NODE_COORD", "DISPLAY_DATA"):
        if key in file:
            return parts.plane_locations(file.table(key, size, 2))
    return [Location(str(index)) for index in range(size)]
