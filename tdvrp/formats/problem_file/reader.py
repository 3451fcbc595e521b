"""Reads a problem file: converts its parts, links them by their names, and builds the problem."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.problem_file import keys
from tdvrp.formats.problem_file.own_rules import read_rules
from tdvrp.formats.problem_file.parsing.document import read_document
from tdvrp.formats.problem_file.parsing.kinds import Entry, KnownKeys
from tdvrp.formats.problem_file.parsing.memory import tree_of
from tdvrp.formats.problem_file.parsing.reading import CALLER, Node, Origin, Reading
from tdvrp.formats.problem_file.parts.addresses import locate_addresses
from tdvrp.formats.problem_file.parts.fleet import FleetNames
from tdvrp.formats.problem_file.parts.items import (
    adopt_coordinates,
    check_actions,
    check_groups,
    check_stock,
    incompatible_pairs,
)
from tdvrp.formats.problem_file.parts.linking import Linker, places_named
from tdvrp.formats.problem_file.parts.links import build_links, check_links
from tdvrp.formats.problem_file.parts.places import PlaceIndex
from tdvrp.formats.problem_file.parts.plausibility import (
    check_capacities,
    check_skills,
    check_terms,
)
from tdvrp.formats.problem_file.parts.vehicles import (
    build_vehicles,
    check_vehicle,
)
from tdvrp.formats.problem_file.parts.week import build_item
from tdvrp.formats.problem_file.sheets.entries import read_entries
from tdvrp.formats.problem_file.status import build_status
from tdvrp.formats.problem_file.times.days import Days, days_of
from tdvrp.formats.problem_file.times.zones import zone_name
from tdvrp.formats.problem_file.travel import plausibility
from tdvrp.formats.problem_file.travel.building import TravelBuilder
from tdvrp.formats.problem_file.travel.maps import map_source
from tdvrp.formats.problem_file.travel.sources import SOURCES, inherited, source_of
from tdvrp.formats.problem_file.travel.units_matter import units_matter
from tdvrp.formats.tables.text import fold
from tdvrp.model.problem import Item, Location, Problem, Spread, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.problem import validate
from tdvrp.model.validation.travel import MAX_COMPUTED_LOCATIONS, MAX_LOCATIONS
from tdvrp.roads.addresses.matches import AddressMatch


class FileParts(NamedTuple):
    """A file's converted parts. `items` is None if they are unreadable."""

    top: Entry
    travel: Entry
    vehicles: list[Entry]
    items: list[Entry] | None
    fleet: FleetNames
    places: PlaceIndex
    matrices: TravelBuilder
    matches: list[AddressMatch]
    links: list[Entry]


def read_problem_file(
    path: Path | str, progress: Callable[[str], None] | None = None, map_file: Path | None = None
) -> Problem:
    """The problem in a YAML or JSON file, in seconds. One InputError lists all of its faults.

    `map_file` gives the roads, unless the file has driving times of its own.
    """
    reading = Reading(str(path), Path(path).parent, progress)
    root = read_document(Path(path), reading)
    if map_file and _has_driving_times(root):
        raise InputError(f"{path}: map={map_file} is for a problem without travel times of its own")
    return _read(root, reading, map_file)


def read_content(
    content: Mapping[str, Any], reading: Reading, map_file: Path | None = None
) -> Problem:
    """Return the problem in such a file's content. If that has driving times, no map is used."""
    root = tree_of(content, reading.name)
    return _read(root, reading, None if _has_driving_times(root) else map_file)


def _has_driving_times(root: Node) -> bool:
    travel = root.value.get("travel") if isinstance(root.value, dict) else None
    if travel is None or not isinstance(travel.value, dict):
        return not isinstance(root.value, dict) or bool(travel and travel.value)
    return any(map(Entry(travel).gives, SOURCES))


def _read(root: Node, reading: Reading, map_file: Path | None) -> Problem:
    if map_file:
        travel = root.value.get("travel", root._replace(value=None, key="travel"))
        given = {"map": Node(str(map_file), CALLER)}
        root.value["travel"] = travel.holding((travel.value or {}) | given)
    parts = _read_parts(_read_top(root, reading), reading)
    _gather_places(parts, reading)
    days = days_of(parts.top, parts.vehicles, reading)
    problem = _link(parts, days, reading)
    check_links(parts.links, problem, reading)
    roads = map_source(parts.travel, reading) if "map" in parts.travel else None
    reading.refuse_faults()
    plausibility.check_coordinates(parts.places)
    if roads is None:
        problem = _with_travel(problem, parts, days)
    reading.refuse_faults()
    reading.issue_warnings()
    if roads is not None:
        from tdvrp.roads.prepare import attach_roads

        roads = replace(roads, timezone=problem.timezone, matches=parts.matches)
        problem = attach_roads(problem, roads, reading.progress)
    if "spread" in parts.top:  # what it leaves out stays as the traces gave it
        problem = replace(
            problem, spread=replace(problem.spread or Spread(), **parts.top["spread"])
        )
    if "driver_columns" in parts.top:
        problem = replace(problem, driver_columns=list(parts.top["driver_columns"]))
    try:
        validate(problem)
    except InputError as error:
        raise InputError(f"{reading.name}: {error}") from None
    return problem


def read_locations(path: Path) -> list[Location]:
    """The locations in a table of their own, each with coordinates."""
    reading = Reading(str(path), path.parent)
    node = Node(path.name, Origin("the command line"), key="locations")
    places = PlaceIndex(read_entries(node, keys.LOCATION, reading) or [], reading)
    places.require_points("map")
    reading.refuse_faults()
    return places.locations


def _read_top(root: Node, reading: Reading) -> Entry:
    if isinstance(root.value, dict) and (node := root.value.get("format_version")) and node.value:
        version = keys.PROBLEM.keys["format_version"].kind.read(node, reading) or 1
        if version > keys.FORMAT_VERSION:
            raise InputError(
                f"{node.place}: format_version {version} is newer than this tdvrp, "
                f"which reads up to {keys.FORMAT_VERSION}; upgrade tdvrp"
            )
    try:
        top = keys.PROBLEM.convert(root, reading)
    except ValueError as error:
        raise InputError(f"{root.place}: {error}") from None
    reading.extra_columns = set(map(fold, top.get("extra_columns", ())))
    return top


def _read_parts(top: Entry, reading: Reading) -> FileParts:
    def entries(
        key: str, record: KnownKeys, dimensions: Collection[str] | None = ()
    ) -> list[Entry] | None:
        is_roster = key == "vehicles" and "days" in top
        return (
            read_entries(top[key], record, reading, dimensions, is_roster) if key in top else None
        )

    locations = entries("locations", keys.LOCATION)
    vehicles = entries("vehicles", keys.VEHICLE)
    if vehicles == []:
        reading.fault(top.at("vehicles"), "there must be at least one vehicle")
    fleet = FleetNames(vehicles or None, reading)
    items = entries("items", keys.ITEM, fleet.dimensions.values() if vehicles else None)
    for item in items or ():
        adopt_coordinates(item, reading)
    travel = top.get("travel", Entry(top.node.holding({})))
    matches = locate_addresses(travel, listed := locations or [], items or [], reading)
    places = PlaceIndex(listed, reading)
    places.complete = "travel" in top and (locations is not None or "locations" not in top)
    matrices = TravelBuilder(
        places, reading, partial(units_matter, top, vehicles or [], items or [])
    )
    links = entries("links", keys.LINK) or []
    return FileParts(top, travel, vehicles or [], items, fleet, places, matrices, matches, links)


def _gather_places(parts: FileParts, reading: Reading) -> None:
    """Load the matrices, and then take in the coordinates of vehicles and orders."""
    travels = [parts.travel] if "travel" in parts.top else []
    for vehicle in parts.vehicles:
        if "travel" in vehicle and parts.travel.gives("map"):
            reading.fault(vehicle.at("travel"), "on a map, a vehicle's travel follows its 'kind'")
        elif "travel" in vehicle:
            vehicle["travel"] = inherited(vehicle["travel"], parts.travel)
            travels.append(vehicle["travel"])
    sources = [source_of(travel, reading) for travel in travels]
    parts.places.complete &= None not in sources
    for travel in travels:
        parts.matrices.load(travel)
    by_coordinates = [source for source in sources if source in ("speed_kmh", "map")]
    named = [place for vehicle in parts.vehicles for place in places_named(vehicle, Vehicle)]
    for place in named + [
        place for item in parts.items or () for place in places_named(item, Item)
    ]:
        parts.places.settle(place, new=bool(by_coordinates))
    _require_few_enough(len(parts.places.locations), travels, reading)
    parts.matrices.check_places()
    if by_coordinates:
        parts.places.require_points(by_coordinates[0])


def _require_few_enough(count: int, travels: list[Entry], reading: Reading) -> None:
    computed = {"speed_kmh", "detour", "profile", *keys.ROADS}
    has_tables = any(travel.keys() - computed for travel in travels)
    limit = MAX_LOCATIONS if has_tables else MAX_COMPUTED_LOCATIONS
    if count > limit:
        advice = "; more are possible with 'speed_kmh' or 'map', and no matrix" * has_tables
        cause = f"{count:,} locations are more than the limit of {limit:,}{advice}"
        raise InputError(f"{reading.name}: {cause}")


def _link(parts: FileParts, days: Days, reading: Reading) -> Problem:
    """The problem without its travel."""
    top, places = parts.top, parts.places
    linker = Linker(places, parts.fleet, days)
    items = [build_item(entry, linker) for entry in parts.items or ()]
    vehicles = build_vehicles(parts.vehicles, linker)
    ids = None if parts.items is None else {item.id for item in items}
    for entry in parts.vehicles:
        check_vehicle(entry, parts.matrices.has_km(entry.get("travel", parts.travel)), ids, reading)
    sources = {v.start for v in vehicles} | {v.reload.at for v in vehicles if v.reload}
    for entry, item in zip(parts.items or (), items, strict=True):
        check_actions(entry, item, reading)
        check_stock(entry, places, sources)
    check_capacities(parts.vehicles, parts.items or (), parts.fleet)
    check_skills(parts.vehicles, parts.items or (), reading)
    check_groups(top, parts.items or (), reading)
    check_terms(parts.items or (), top.get("groups", {}), reading)
    if "parking" in top:
        places.park(top["parking"], sources | {vehicle.final for vehicle in vehicles})
    return Problem(
        travel=Travel(),
        vehicles=vehicles,
        items=items,
        locations=places.locations,
        incompatible=incompatible_pairs(top, items, reading),
        tours_first=top.get("tours_first", False),
        date=days.local.date,
        days=days.count,
        timezone=zone_name(top),
        name=top.get("name", Path(reading.name).stem),
        groups=top.get("groups", {}),
        links=build_links(parts.links),
        unreachable=top.get("unreachable", {}),
        rules=read_rules(top.get("rules", {}), reading),
        status=build_status(top["status"], places, days) if "status" in top else None,
    )


def _with_travel(problem: Problem, parts: FileParts, days: Days) -> Problem:
    own = {
        id(entry["travel"]): parts.matrices.travel(entry["travel"], days)
        for entry in parts.vehicles
        if "travel" in entry
    }
    vehicles = [
        replace(vehicle, travel=own.get(id(vehicle.travel))) for vehicle in problem.vehicles
    ]
    return replace(problem, travel=parts.matrices.travel(parts.travel, days), vehicles=vehicles)
