"""The key `status`: what has really happened so far."""

from collections.abc import Iterator

from tdvrp.formats.problem_file.parsing.kinds import Entry, Key, ListOf, MapOf, Record
from tdvrp.formats.problem_file.parsing.values import (
    AMOUNT,
    DURATION,
    FLAG,
    PLACE,
    TEXT,
    TIME,
    Place,
)
from tdvrp.formats.problem_file.parts.places import Places
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.status import Status, VehicleStatus

VEHICLE_STATUS = Record(
    "a vehicle's status",
    {
        "delay": Key(DURATION, "How far it runs behind the plan that it drives."),
        "at": Key(PLACE, "Where it is."),
        "free_at": Key(TIME, "When it can go on."),
        "broken": Key(FLAG, "It drives no further. Others may collect its cargo."),
    },
)
STATUS = Record(
    "a status",
    {
        "now": Key(TIME, "The time at which all this is so; lock_until= can give it instead."),
        "vehicles": Key(MapOf(TEXT, VEHICLE_STATUS), "By a vehicle's name or its tour's number."),
        "done": Key(ListOf(TEXT), "The items that were finished earlier than planned."),
        "failed": Key(ListOf(TEXT), "The items that were visited in vain."),
        "change_cost": Key(AMOUNT, "The price of each item that changes its vehicle."),
    },
)


def places_of_status(entry: Entry) -> Iterator[Place | None]:
    """The vehicles' positions, which need travel times like any other place."""
    return (news.get("at") for news in entry.get("vehicles", {}).values())


def build_status(entry: Entry, places: Places, days: Days) -> Status:
    """The status. Its names are looked up only once the earlier plan is known."""
    return Status(
        now=days.once(entry["now"]) if "now" in entry else None,
        vehicles={
            name: _news(each, places, days) for name, each in entry.get("vehicles", {}).items()
        },
        done=entry.get("done", ()),
        failed=entry.get("failed", ()),
        change_cost=entry.get("change_cost", 0.0),
    )


def _news(entry: Entry, places: Places, days: Days) -> VehicleStatus:
    index = places.find(entry["at"]) if entry.get("at") else None
    return VehicleStatus(
        delay=entry.get("delay", 0.0),
        at=places.locations[index].id if index is not None and places.locations else None,
        free_at=days.once(entry["free_at"]) if "free_at" in entry else None,
        broken=entry.get("broken", False),
    )
