"""Builds a vehicle from its keys."""

from collections.abc import Collection, Iterator, Mapping
from math import inf
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parsing.values import Place
from tdvrp.formats.problem_file.parts.breaks import build_breaks
from tdvrp.formats.problem_file.parts.fleet import Fleet
from tdvrp.formats.problem_file.parts.places import Places
from tdvrp.formats.problem_file.times.clock import Span
from tdvrp.formats.problem_file.times.days import WHOLE_DAY, Days
from tdvrp.model.problem import ANYWHERE, Balance, Overtime, Reload, Vehicle


def places_of_vehicle(entry: Entry) -> Iterator[Place | None]:
    """Where it starts, ends and reloads."""
    yield from (entry.get("start"), entry.get("end"), entry.get("reload", {}).get("at"))


def build_vehicle(entry: Entry, places: Places, fleet: Fleet, days: Days) -> Vehicle:
    """The vehicle, without its own travel. It is sound only if no fault was noted."""
    fields: dict[str, Any] = {"id": "", **entry, "travel": None}
    fields["shift"] = days.window(entry.get("shift", WHOLE_DAY))
    sound = days.start <= fields["shift"][0] and fields["shift"][1] <= days.end
    working = days.during([fields["shift"]]) if sound else days
    for key in ("start", "end"):
        if key in entry:
            fields[key] = places.find(entry[key], anywhere=True)
    fields["capacity"] = fleet.amounts(entry.get("capacity", {}), entry.at("capacity"))
    if entry.get("count") == inf:
        fields["count"] = None
    if "overtime" in entry:
        fields["overtime"] = Overtime(**{"after": 0, "cost_per_hour": 0, **entry["overtime"]})
    if "reload" in entry:
        fields["reload"] = _reload(entry["reload"], fields.get("start", 0), places)
    if entry.get("max_stops") == inf:
        fields["max_stops"] = None
    if "balance" in entry:
        fields["balance"] = Balance(**entry["balance"])
    fields.pop("break", None)
    fields["breaks"] = build_breaks(entry, working, fields["capacity"], places.reading)
    fields["extra_per_hour"] = _wages(entry.get("extra_per_hour", {}), working)
    return Vehicle(**fields)


def check_vehicle(
    entry: Entry, has_km: bool, items: Collection[str] | None, reading: Reading
) -> None:
    """Note keys that contradict each other, or ask for distances or `items` that are missing."""
    for key, neutral in (("cost_per_km", 0), ("max_km", inf)):
        if entry.get(key, neutral) != neutral and not has_km:
            reading.fault(entry.at(key), f"{key!r} needs distances: add 'km' to 'travel'")
    if entry.get("ids") and entry.gives("count"):
        reading.fault(entry.at("count"), "give 'ids' or 'count', not both")
    elif entry.get("ids") == ():
        reading.fault(entry.at("ids"), "this needs at least one name")
    count = len(entry.get("ids", ())) or entry.get("count", 1)
    if entry.get("first_stops") and count != 1:
        reading.fault(entry.at("first_stops"), "only a vehicle with count 1 can have first stops")
    for _, item in entry.get("first_stops", ()):
        if item and items is not None and item not in items:
            reading.unknown(entry.at("first_stops"), f"there is no item {item!r}", item, items)


def _reload(entry: Entry, start: int, places: Places) -> Reload:
    if start == ANYWHERE and not entry.gives("at"):
        places.reading.fault(entry.node, "a vehicle that starts anywhere needs a reload's 'at'")
    at = places.find(entry["at"]) if "at" in entry else start
    limit = entry.get("limit", inf)
    return Reload(at, entry.get("duration", 0.0), None if limit == inf else limit)


def _wages(rates: Mapping[Span, float], working: Days) -> tuple[tuple[float, float], ...]:
    """(time, rate) at each change. The rates of windows that overlap add up."""
    paid = [(window, rate) for span, rate in rates.items() for window in working.repeats(span)]
    times = sorted({time for window, _ in paid for time in window})
    return tuple(
        (time, float(sum(rate for (opens, closes), rate in paid if opens <= time < closes)))
        for time in times
    )
