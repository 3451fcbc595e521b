"""The key `status`: what has really happened so far."""

from dataclasses import replace
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.kinds import Entry, Key, KnownKeys, ListOf, MapOf
from tdvrp.formats.problem_file.parsing.values import (
    AMOUNT,
    DURATION,
    FLAG,
    PLACE,
    TEXT,
    TIME,
    NamedPlace,
    choice,
    number,
)
from tdvrp.formats.problem_file.parts.places import PlaceIndex, name_of
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.events import Event
from tdvrp.model.status import Status, VehicleStatus
from tdvrp.model.validation.status import validate_event
from tdvrp.model.validation.subject import Subject

VEHICLE_STATUS = KnownKeys(
    "a vehicle's status",
    {
        "delay": Key(DURATION, "How far it runs behind the plan that it drives."),
        "at": Key(PLACE, "Where it is."),
        "free_at": Key(TIME, "When it can go on."),
        "broken": Key(FLAG, "It drives no further. Others may collect its cargo."),
    },
)
EVENT = KnownKeys(
    "an event",
    {
        "time": Key(TIME, "When it happened.", required=True),
        "done": Key(TEXT, "The item whose last service ended then."),
        "picked_up": Key(TEXT, "The item whose pickup ended then."),
        "failed": Key(TEXT, "The item that was visited in vain."),
        "cancelled": Key(TEXT, "The item that is no longer wanted."),
        "vehicle": Key(TEXT, "Its name or its tour's number."),
        **VEHICLE_STATUS.keys,
    },
)
STATUS = KnownKeys(
    "a status",
    {
        "now": Key(TIME, "The time at which all this is so; lock_until= can give it instead."),
        "vehicles": Key(MapOf(TEXT, VEHICLE_STATUS), "By a vehicle's name or its tour's number."),
        "done": Key(ListOf(TEXT), "The items that were finished earlier than planned."),
        "failed": Key(ListOf(TEXT), "The items that were visited in vain."),
        "change_cost": Key(AMOUNT, "The price of each item that changes its vehicle."),
        "kept": Key(ListOf(TEXT), "The items that stay on their tours."),
        "events": Key(ListOf(EVENT), "Reports with their times, in any order."),
        "assume": Key(choice("planned", "reported"), "Whether the unreported went as planned."),
        "freeze": Key(number(whole=True), "How many next stops of each vehicle stay as they are."),
    },
)


def build_status(entry: Entry, places: PlaceIndex, days: Days) -> Status:
    """Return the status. Its names are looked up only once the earlier plan is known."""
    events = []
    for each in entry.get("events", ()):
        if "time" in each:
            events.append(Event(**_converted(each, places, days)))
            try:
                validate_event(Subject("an event"), events[-1])
            except InputError as error:
                if all(key in each for key in EVENT.keys if each.gives(key)):
                    places.reading.fault(each.node, str(error).replace(": ", " ", 1))
    vehicles = {
        name: VehicleStatus(**_converted(each, places, days))
        for name, each in entry.get("vehicles", {}).items()
    }
    return replace(Status(**_converted(entry, places, days)), vehicles=vehicles, events=events)


def _converted(entry: Entry, places: PlaceIndex, days: Days) -> dict[str, Any]:
    """Return the entry with its times as numbers, and its position as the model has it."""
    values = dict(entry)
    for key in ("now", "time", "free_at"):
        if key in entry and days.lacks_day(entry[key]):
            places.reading.fault(
                entry.at(key), "this needs a date, as the problem has several days"
            )
    values |= {key: days.once(entry[key]) for key in ("now", "time", "free_at") if key in entry}
    return values | ({"at": _position(entry["at"], places)} if "at" in entry else {})


def _position(place: NamedPlace, places: PlaceIndex) -> str | tuple[float, float] | None:
    """Return an id or a point. A position adds no location, so the matrix stays as it is."""
    if place.point is not None and name_of(place) not in places.index:
        return place.point
    return name_of(place)
