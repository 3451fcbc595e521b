"""Every key of the problem file. Conversion, columns, suggestions and the schema all follow it.

The keys of locations, vehicles and items are the fields that the model declares.
"""

from typing import get_args

from tdvrp.formats.problem_file.address_keys import ADDRESS_KEYS
from tdvrp.formats.problem_file.declared_keys import LOAD, keys_of
from tdvrp.formats.problem_file.own_rules import RULES
from tdvrp.formats.problem_file.parsing.kinds import Deferred, Key, KnownKeys, ListOf, MapOf
from tdvrp.formats.problem_file.parsing.values import (
    AMOUNT,
    DATE,
    DURATION,
    ENCODING,
    FILE,
    FLAG,
    LATITUDE,
    LONGITUDE,
    NOTE,
    POSITIVE,
    STOP,
    STRING,
    TEXT,
    TIME,
    WINDOW,
    ZONE,
    choice,
    number,
    or_unlimited,
)
from tdvrp.formats.problem_file.parts.week import DAYS, PATTERNS
from tdvrp.formats.problem_file.status import STATUS
from tdvrp.formats.problem_file.times.dates import ORDERS
from tdvrp.model.problem import Break, GroupKind, Item, Link, Location, Reload, Spread, Vehicle
from tdvrp.roads.source import TRACE_COLUMNS

FORMAT_VERSION = 2
EXTRA = MapOf(TEXT, NOTE)
ROW = {"type": "object", "additionalProperties": {"type": ["number", "null"], "minimum": 0}}
TABLE = KnownKeys(
    "a table",
    {
        "files": Key(ListOf(FILE), "A CSV or Excel file, or a list of them.", required=True),
        "columns": Key(
            MapOf(TEXT, Deferred(ListOf(TEXT).schema())),
            "As {key: heading}. All other columns are carried through to the plan.",
        ),
        "defaults": Key(Deferred({"type": "object"}), "Values for empty and missing cells."),
        "dates": Key(choice(*ORDERS), "The order within dates, where the values leave it open."),
        "encoding": Key(ENCODING, "Such as cp1250, where it is neither Unicode nor Windows-1252."),
    },
)
A_TABLE = {"$ref": "#/$defs/table"}
MATRIX = Deferred({"anyOf": [STRING, A_TABLE, {"type": "object", "additionalProperties": ROW}]})
SPEEDS = Deferred({"anyOf": [ListOf(FILE).schema(), MapOf(TIME, FILE).schema()]})
TRACE_TABLES = KnownKeys(
    "tables of traces",
    {
        "files": Key(ListOf(FILE), "GPX or CSV files.", required=True),
        "columns": Key(MapOf(choice(*TRACE_COLUMNS), ListOf(TEXT)), "As {key: heading}."),
        "encoding": TABLE.keys["encoding"],
        "timezone": Key(ZONE, "That of times without an offset, if it is not the problem's."),
    },
)
TRACES = Deferred({"anyOf": [ListOf(FILE).schema(), TRACE_TABLES.schema()]})

DRIVING = {
    "minutes": Key(MATRIX, "Driving times as {from: {to: minutes}}, or a file."),
    "seconds": Key(MATRIX, "Driving times as {from: {to: seconds}}, or a file."),
    "minutes_at": Key(MapOf(TIME, MATRIX), "A matrix for each departure time, joined linearly."),
    "speed_kmh": Key(POSITIVE, "A speed, to work times out from coordinates."),
    "detour": Key(POSITIVE, "With speed_kmh: road distance over great-circle distance (1.3)."),
    "matrix": Key(FILE, "A file that 'tdvrp matrix' wrote."),
    "profile": Key(
        MapOf(TIME, POSITIVE), "From each time on, driving takes that many times as long."
    ),
    "km": Key(MATRIX, "Distances as {from: {to: km}}, or a file."),
    "km_at": Key(MapOf(TIME, MATRIX), "The distances for departures from each time on."),
    "tolls": Key(MATRIX, "Tolls as {from: {to: cost}}, or a file; a missing cell is free."),
    "tolls_at": Key(MapOf(TIME, MATRIX), "The tolls for departures from each time on."),
}
ROADS = {
    "map": Key(FILE, "An OpenStreetMap file."),
    "speeds": Key(SPEEDS, "Speed files for the map: one, a list, or {time: file}."),
    "traffic": Key(FILE, "The map's speeds by road class: a preset (typical), or a YAML file."),
    "traces": Key(TRACES, "GPS records to learn speeds from: GPX files or tables."),
    "timezone": Key(ZONE, "The same as the timezone at the top."),
    "addresses": Key(Deferred({"anyOf": [STRING, A_TABLE]}), "A table of addresses' places."),
    "kinds": Key(MapOf(TEXT, FILE), "More kinds of vehicle for the map, as {name: YAML file}."),
    "max_snap_meters": Key(POSITIVE, "An address farther from a road is out of reach (500)."),
    "arcs": Key(
        choice("all", "near"), "The arcs computed in advance (near, beyond 2,100 locations)."
    ),
}

LOCATION = KnownKeys(
    "a location", keys_of(Location, extra=EXTRA) | {"address": ADDRESS_KEYS["address"]}
)
SPREAD = KnownKeys("a spread", keys_of(Spread))
PARKING = KnownKeys(
    "parking",
    {
        "duration": Key(DURATION, "The parking time wherever no vehicle starts, ends or reloads."),
        "within_meters": Key(AMOUNT, "Locations this near to each other share a parking spot."),
    },
)

RELOAD = KnownKeys("a reload", keys_of(Reload, required=()))
ACTIVITIES = ListOf(choice("driving", "service", "both", "nothing"))
BREAK = KnownKeys("a break", keys_of(Break, window=ListOf(WINDOW), during=ACTIVITIES))
VEHICLE = KnownKeys(
    "a vehicle",
    keys_of(
        Vehicle,
        required=("id", "start"),
        shift=WINDOW,
        capacity=MapOf(TEXT, or_unlimited(AMOUNT), LOAD),
        extra_per_hour=MapOf(WINDOW, AMOUNT),
        reload=RELOAD,
        travel=KnownKeys("a vehicle's travel", DRIVING),
        first_stops=ListOf(STOP),
        days=DAYS,
        day=DAYS,
        extra=EXTRA,
    )
    | {"break": Key(ListOf(BREAK), "A rest, or a list of them.")},
)
OWN_PLACE = "Of the delivery, or of a pickup that has none."
ITEM = KnownKeys(
    "an item",
    keys_of(Item, extra=EXTRA, days=DAYS, day=DAYS, patterns=PATTERNS)
    | {"lat": Key(LATITUDE, OWN_PLACE), "lon": Key(LONGITUDE, OWN_PLACE)}
    | ADDRESS_KEYS,
)
LINK = KnownKeys("a link", keys_of(Link, extra=EXTRA))


def _list_or_file(record: KnownKeys) -> Deferred:
    return Deferred({"anyOf": [STRING, A_TABLE, {"type": "array", "items": record.schema()}]})


PROBLEM = KnownKeys(
    "a problem file",
    {
        "format_version": Key(number(1, whole=True), "Of this format. A newer one is refused."),
        "name": Key(TEXT, "A title for reports (the file's name)."),
        "date": Key(DATE, "The day on which clock times begin, such as 2030-05-17."),
        "days": Key(number(1, whole=True), "Plan this many days from 'date' on."),
        "timezone": Key(ZONE, "Such as Europe/Berlin: the local clock, with its summer time."),
        "locations": Key(_list_or_file(LOCATION), "A list, or a CSV or Excel file."),
        "travel": Key(
            KnownKeys("travel", DRIVING | ROADS), "How long driving takes.", required=True
        ),
        "vehicles": Key(_list_or_file(VEHICLE), "A list, or a CSV or Excel file.", required=True),
        "items": Key(_list_or_file(ITEM), "A list, or a CSV or Excel file.", required=True),
        "links": Key(
            _list_or_file(LINK), "Times between services: a list, or a CSV or Excel file."
        ),
        "parking": Key(PARKING, "Parking for locations that do not give their own."),
        "incompatible": Key(ListOf(ListOf(TEXT)), "Lists of categories that never ride together."),
        "groups": Key(MapOf(TEXT, choice(*get_args(GroupKind))), "As {name: kind of group}."),
        "rules": Key(RULES, "Rules and costs of your own, as {name: Python file}."),
        "unreachable": Key(MapOf(TEXT, TEXT), "Items to leave out, as {id: the reason}."),
        "tours_first": Key(FLAG, "Rank plans by their number of tours before their cost (false)."),
        "spread": Key(
            SPREAD, "How far real times are from planned ones, for chances of being late."
        ),
        "status": Key(STATUS, "With initial=PLAN: what has really happened so far."),
        "extra_columns": Key(ListOf(TEXT), "Columns to carry through, whatever they are called."),
        "driver_columns": Key(
            ListOf(TEXT), "The extra columns on drivers' sheets (names, addresses, phones, notes)."
        ),
        "$schema": Key(TEXT, "For editors."),
    },
)
