"""Builds a vehicle from its keys."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import inf

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parts.breaks import build_breaks
from tdvrp.formats.problem_file.parts.linking import Linker
from tdvrp.formats.problem_file.parts.places import name_of
from tdvrp.formats.problem_file.times.clock import Span
from tdvrp.formats.problem_file.times.days import WHOLE_DAY, Days
from tdvrp.model.problem import Vehicle


def build_vehicle(entry: Entry, linker: Linker) -> Vehicle:
    """Return the vehicle, without its own travel. It is sound only if no fault was noted."""
    days, reading = linker.days, linker.places.reading
    shift = days.window(entry.get("shift", WHOLE_DAY))
    working = days.during([shift]) if days.start <= shift[0] and shift[1] <= days.end else days
    keys = Entry(entry.node)
    keys.update({name: value for name, value in entry.items() if name != "break"})
    if (reload := entry.get("reload")) is not None and "start" in entry and not reload.gives("at"):
        if name_of(entry["start"]).lower() == "anywhere":
            reading.fault(reload.node, "a vehicle that starts anywhere needs a reload's 'at'")
        else:
            reload["at"] = entry["start"]
    wages = _wages(entry.get("extra_per_hour", {}), working)
    vehicle: Vehicle = linker.build(Vehicle, keys, shift=shift, extra_per_hour=wages, travel=None)
    return replace(vehicle, breaks=build_breaks(entry, working, vehicle.capacity, reading))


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


def _wages(rates: Mapping[Span, float], working: Days) -> tuple[tuple[float, float], ...]:
    """(time, rate) at each change. The rates of windows that overlap add up."""
    paid = [(window, rate) for span, rate in rates.items() for window in working.repeats(span)]
    times = sorted({time for window, _ in paid for time in window})
    return tuple(
        (time, float(sum(rate for (opens, closes), rate in paid if opens <= time < closes)))
        for time in times
    )
