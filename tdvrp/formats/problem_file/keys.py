"""Every key of the problem file. Conversion, columns, suggestions and the schema all follow it."""

from math import inf
from typing import get_args

from tdvrp.formats.problem_file.parsing.kinds import Deferred, Key, ListOf, MapOf, Record
from tdvrp.formats.problem_file.parsing.values import (
    AMOUNT,
    COORDINATES,
    DATE,
    DURATION,
    ENCODING,
    FILE,
    FLAG,
    HOURS,
    NOTE,
    OFFSET,
    PLACE,
    POSITIVE,
    RIDE_LIMIT,
    STOP,
    STRING,
    TEXT,
    TIME,
    WINDOW,
    ZONE,
    choice,
    duration,
    number,
    or_unlimited,
)
from tdvrp.formats.problem_file.status import STATUS
from tdvrp.formats.problem_file.times.dates import ORDERS
from tdvrp.model.problem import GroupKind

FORMAT_VERSION = 2
LOAD = "load"
"""The dimension of a capacity or size that is a bare number."""

ID = Key(TEXT, "A unique name; its case counts.", required=True)
EXTRA = Key(MapOf(TEXT, NOTE), "Anything else, carried through to the plan.")
ROW = {"type": "object", "additionalProperties": {"type": ["number", "null"], "minimum": 0}}
TABLE = Record(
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
    "traces": Key(ListOf(FILE), "GPS records to learn speeds from: GPX files or tables."),
    "timezone": Key(ZONE, "The same as the timezone at the top."),
    "kinds": Key(MapOf(TEXT, FILE), "More kinds of vehicle for the map, as {name: YAML file}."),
    "max_snap_meters": Key(POSITIVE, "An address farther from a road is out of reach (500)."),
    "arcs": Key(
        choice("all", "near"), "The arcs computed in advance (near, beyond 2,100 locations)."
    ),
}

LOCATION = Record(
    "a location",
    {
        "id": ID,
        **COORDINATES,
        "x": Key(number(-inf), "For pictures, where there is no lon."),
        "y": Key(number(-inf), "For pictures, where there is no lat."),
        "parking": Key(DURATION, "The time that it takes to park here."),
        "parking_spot": Key(TEXT, "Locations with the same spot are served with one parking."),
        "walk_meters": Key(MapOf(TEXT, AMOUNT), "From parking place to door, as {kind: metres}."),
        "extra": EXTRA,
    },
)
SPREAD = Record(
    "a spread",
    {
        "tour": Key(AMOUNT, "The standard deviation of all driving of a tour, as a share (0.1)."),
        "leg": Key(AMOUNT, "Likewise of each leg on its own, if it takes ten minutes (0.25)."),
        "service": Key(AMOUNT, "Likewise of each service (0)."),
    },
)
PARKING = Record(
    "parking",
    {
        "duration": Key(DURATION, "The parking time wherever no vehicle starts, ends or reloads."),
        "within_meters": Key(AMOUNT, "Locations this near to each other share a parking spot."),
    },
)

OVERTIME = Record(
    "overtime",
    {
        "after": Key(HOURS, "How long a tour lasts before overtime begins.", required=True),
        "cost_per_hour": Key(AMOUNT, "The rate that replaces the normal one.", required=True),
    },
)
RELOAD = Record(
    "a reload",
    {
        "at": Key(PLACE, "Where the vehicle reloads (its start)."),
        "duration": Key(DURATION, "How long that takes (0)."),
        "limit": Key(or_unlimited(number(whole=True)), "The most reloads in a tour (unlimited)."),
    },
)
BREAK = Record(
    "a break",
    {
        "duration": Key(duration(bare_above=2), "How long it takes.", required=True),
        "window": Key(ListOf(WINDOW), "When it may start: one window, or any of several."),
        "after": Key(HOURS, "With a window: only tours that last longer take it (0)."),
        "always": Key(FLAG, "With a window: every tour takes it, and waits for it (false)."),
        "after_driving": Key(HOURS, "The longest driving without such a break."),
        "after_work": Key(HOURS, "The longest time without such a break."),
        "during": Key(
            ListOf(choice("driving", "service", "both", "nothing")),
            "What it may interrupt (nothing if it has a window, otherwise driving).",
        ),
        "paid": Key(FLAG, "Whether it counts in the paid time (true)."),
        "empty": Key(FLAG, "Whether nothing that was picked up may be aboard (false)."),
        "max_load": Key(MapOf(TEXT, AMOUNT, LOAD), "The most that may be aboard meanwhile."),
    },
)
BALANCE = Record(
    "a balance",
    {
        "hours": Key(AMOUNT, "A tour pays this times its hours squared (0)."),
        "stops": Key(AMOUNT, "A tour pays this times its stops squared (0)."),
    },
)
VEHICLE = Record(
    "a vehicle",
    {
        "id": ID,
        "count": Key(or_unlimited(number(whole=True)), "How many there are (1)."),
        "start": Key(PLACE, "A location, or anywhere: at the first stop.", required=True),
        "end": Key(PLACE, "A location, or anywhere: at the last stop (its start)."),
        "shift": Key(WINDOW, "The tour lies within it (00:00-24:00)."),
        "kind": Key(TEXT, "Which roads and speeds of a map it uses (van)."),
        "depart": Key(choice("best", "at_shift_start"), "When the tour starts (best)."),
        "max_duration": Key(or_unlimited(HOURS), "The longest time from departure to return."),
        "max_km": Key(or_unlimited(AMOUNT), "The longest distance of a tour."),
        "capacity": Key(
            MapOf(TEXT, or_unlimited(AMOUNT), LOAD), "A number, or {dimension: number}."
        ),
        "skills": Key(ListOf(TEXT), "What it offers to items that need it."),
        "fixed_cost": Key(AMOUNT, "The cost of using it at all (0)."),
        "cost_per_hour": Key(AMOUNT, "From departure to return (60)."),
        "cost_per_km": Key(AMOUNT, "Needs distances (0)."),
        "overtime": Key(OVERTIME, "A higher rate for long tours."),
        "extra_per_hour": Key(MapOf(WINDOW, AMOUNT), "Wages on top, as {window: rate}."),
        "reload": Key(RELOAD, "Allows several trips in one tour."),
        "break": Key(ListOf(BREAK), "A rest, or a list of them."),
        "sorting": Key(ListOf(choice("deliveries_first", "lifo")), "Rules for its load's order."),
        "service_factor": Key(AMOUNT, "Its services take this many times as long (1)."),
        "parking_factor": Key(AMOUNT, "Its parking takes this many times as long (1)."),
        "walk_kmh": Key(POSITIVE, "Its driver's speed between parking place and door (5)."),
        "max_walk_meters": Key(or_unlimited(AMOUNT), "A door further off is out of its reach."),
        "travel": Key(Record("a vehicle's travel", DRIVING), "Amends the problem's travel."),
        "first_stops": Key(
            ListOf(STOP), "How its tour must begin: pickup ID, delivery ID, reload."
        ),
        "ids": Key(ListOf(TEXT), "In place of count: the names of these vehicles."),
        "max_stops": Key(
            or_unlimited(number(whole=True)), "The most pickups and deliveries in a tour."
        ),
        "max_driving": Key(or_unlimited(HOURS), "The most time on legs in a tour."),
        "loading": Key(DURATION, "Paid time before a tour with stock sets out (0)."),
        "min_paid": Key(HOURS, "cost_per_hour is paid for at least this long (0)."),
        "balance": Key(BALANCE, "Costs that favour tours of equal length."),
        "extra": EXTRA,
    },
)

ITEM = Record(
    "an item",
    {
        "id": ID,
        "pickup": Key(PLACE, "Without one, it is in stock at every start and reload place."),
        "delivery": Key(PLACE, "Without one, it stays aboard until the end or a reload."),
        "lat": Key(COORDINATES["lat"].kind, "Of the delivery, or of a pickup that has none."),
        "lon": Key(COORDINATES["lon"].kind, "Of the delivery, or of a pickup that has none."),
        "pickup_window": Key(ListOf(WINDOW), "When the pickup may start (any time)."),
        "delivery_window": Key(ListOf(WINDOW), "When the delivery may start (any time)."),
        "pickup_service": Key(DURATION, "How long the pickup takes (0)."),
        "delivery_service": Key(DURATION, "How long the delivery takes (0)."),
        "pickup_service_by_vehicle": Key(MapOf(TEXT, DURATION), "As {vehicle: duration}."),
        "delivery_service_by_vehicle": Key(MapOf(TEXT, DURATION), "As {vehicle: duration}."),
        "size": Key(MapOf(TEXT, AMOUNT, LOAD), "A number, or {dimension: number}."),
        "needs": Key(ListOf(TEXT), "The skills that its vehicle must have."),
        "penalty": Key(AMOUNT, "The cost of leaving it out. Without one it is required."),
        "release": Key(TIME, "It is not loaded before this time."),
        "vehicles": Key(ListOf(TEXT), "The only vehicles that may carry it."),
        "category": Key(TEXT, "See 'incompatible'."),
        "max_late": Key(or_unlimited(DURATION), "How late a service may still start (0)."),
        "deadline_costs": Key(MapOf(OFFSET, AMOUNT), "As {time after the window closes: cost}."),
        "max_ride": Key(RIDE_LIMIT, "The longest time from pickup to delivery."),
        "late_per_minute": Key(AMOUNT, "The cost of each minute after its window (0)."),
        "priority": Key(
            number(-inf, whole=True), "If not all required items fit, higher wins (0)."
        ),
        "cost_by_vehicle": Key(MapOf(TEXT, AMOUNT), "As {vehicle: cost of riding on it}."),
        "stock_at": Key(ListOf(PLACE), "The only starts and reload places that stock it."),
        "group": Key(TEXT, "The name of one of the file's groups."),
        "returns": Key(MapOf(TEXT, AMOUNT, LOAD), "What its delivery takes back."),
        "extra": EXTRA,
    },
)


def _list_or_file(record: Record) -> Deferred:
    return Deferred({"anyOf": [STRING, A_TABLE, {"type": "array", "items": record.schema()}]})


PROBLEM = Record(
    "a problem file",
    {
        "format_version": Key(number(1, whole=True), "Of this format. A newer one is refused."),
        "name": Key(TEXT, "A title for reports (the file's name)."),
        "date": Key(DATE, "The day on which clock times begin, such as 2030-05-17."),
        "timezone": Key(ZONE, "Such as Europe/Berlin: the local clock, with its summer time."),
        "locations": Key(_list_or_file(LOCATION), "A list, or a CSV or Excel file."),
        "travel": Key(Record("travel", DRIVING | ROADS), "How long driving takes.", required=True),
        "vehicles": Key(_list_or_file(VEHICLE), "A list, or a CSV or Excel file.", required=True),
        "items": Key(_list_or_file(ITEM), "A list, or a CSV or Excel file.", required=True),
        "parking": Key(PARKING, "Parking for locations that do not give their own."),
        "incompatible": Key(ListOf(ListOf(TEXT)), "Lists of categories that never ride together."),
        "groups": Key(MapOf(TEXT, choice(*get_args(GroupKind))), "As {name: kind of group}."),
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
