"""Builds a vehicle from its keys."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parts.breaks import build_breaks
from tdvrp.formats.problem_file.parts.linking import Linker
from tdvrp.formats.problem_file.parts.places import name_of
from tdvrp.formats.problem_file.parts.week import working_days
from tdvrp.formats.problem_file.times.clock import Span
from tdvrp.formats.problem_file.times.days import WHOLE_DAY, Days
from tdvrp.model.problem import Vehicle


def build_vehicles(entries: Sequence[Entry], linker: Linker) -> list[Vehicle]:
    """Return each vehicle, once for each of its days. They are sound only if no fault was noted.

    In place of its own travel, each holds the keys for that.
    """
    vehicles, reading = [], linker.places.reading
    rows: dict[tuple[str | None, int], Entry] = {}
    for entry in entries:
        days = working_days(entry, linker.days, reading)
        clashes = (
            d for d in days if d and rows.setdefault((entry.get("id"), d), entry) is not entry
        )
        if (day := next(clashes, None)) and "id" in entry:
            other = rows[entry["id"], day].at("id").place
            reading.fault(
                entry.at("id"), f"{entry['id']!r} works twice on day {day}; first at {other}"
            )
        before = len(reading.faults)
        vehicles += [_build(entry, linker, d) for d in days if len(reading.faults) == before]
    return vehicles


def _build(entry: Entry, linker: Linker, day: int | None) -> Vehicle:
    days, reading, span = linker.days, linker.places.reading, entry.get("shift", WHOLE_DAY)
    days = replace(days, first=day - 1) if day else days
    shift = days.window(span, days.first if span.start.daily else 0)
    working = days.during([shift]) if days.start <= shift[0] and shift[1] <= days.end else days
    keys = Entry(entry.node)
    keys.update({name: value for name, value in entry.items() if name != "break"})
    if (reload := entry.get("reload")) is not None and "start" in entry and not reload.gives("at"):
        if name_of(entry["start"]).lower() == "anywhere":
            reading.fault(reload.node, "a vehicle that starts anywhere needs a reload's 'at'")
        else:
            reload["at"] = entry["start"]
    wages = _wages(entry.get("extra_per_hour", {}), working)
    vehicle: Vehicle = linker.build(
        Vehicle, keys, shift=shift, extra_per_hour=wages, day=day, days=None
    )
    return replace(vehicle, breaks=build_breaks(entry, working, vehicle.capacity, reading))


def check_vehicle(
    entry: Entry, has_km: bool, items: Collection[str] | None, reading: Reading
) -> None:
    """Note keys that contradict each other, or ask for distances or `items` that are missing."""
    for key, neutral in (("cost_per_km", 0), ("max_km", inf)):
        if entry.get(key, neutral) != neutral and not has_km:
            reading.fault(entry.at(key), f"{key!r} needs distances: add 'km' to 'travel'")
    if (battery := entry.get("battery")) is not None:
        _check_battery(battery, has_km, reading)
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


def _check_battery(entry: Entry, has_km: bool, reading: Reading) -> None:
    if not has_km:
        reading.fault(entry.node, "'battery' needs distances: add 'km' to 'travel'")
    if entry.get("reserve_km", 0) >= entry.get("km", inf):
        reading.fault(entry.at("reserve_km"), "this must be less than the battery's 'km'")
    if entry.get("charge_at") and not entry.gives("km_per_hour"):
        reading.fault(entry.at("charge_at"), "to charge, the battery needs 'km_per_hour'")
    if entry.gives("km_per_hour") and not entry.gives("charge_at"):
        reading.fault(entry.at("km_per_hour"), "to charge, the battery needs 'charge_at'")


def _wages(rates: Mapping[Span, float], working: Days) -> tuple[tuple[float, float], ...]:
    """(time, rate) at each change. The rates of windows that overlap add up."""
    paid = [(window, rate) for span, rate in rates.items() for window in working.repeats(span)]
    times = sorted({time for window, _ in paid for time in window})
    return tuple(
        (time, float(sum(rate for (opens, closes), rate in paid if opens <= time < closes)))
        for time in times
    )
