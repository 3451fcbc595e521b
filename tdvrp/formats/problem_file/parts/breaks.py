"""Builds a vehicle's breaks.

A break with a window becomes one `Break` for each time that the window meets the shift. A break
that falls due by hours of driving or work is one `Break` for all days.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.times.clock import DAY, Span
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.formats.tables.text import fold
from tdvrp.model.problem import Amounts, Break, Window
from tdvrp.model.windows import ordered

HOURS = ("after_driving", "after_work")
INTERRUPTED = ("driving", "service")


def build_breaks(
    vehicle: Entry, working: Days, capacity: Amounts, reading: Reading
) -> tuple[Break, ...]:
    """Return those with windows in the order of their windows, and then the others as listed."""
    breaks = [
        replace(rest, max_load=max_load)
        for entry in vehicle.get("break", ())
        if _is_sound(entry, reading)
        for max_load in [_max_load(entry, capacity, reading)]
        for rest in _occurrences(entry, working)
    ]
    timed = sorted((rest for rest in breaks if not rest.repeats), key=lambda rest: rest.window)
    return (*timed, *(rest for rest in breaks if rest.repeats))


def _is_sound(entry: Entry, reading: Reading) -> bool:
    hours = [key for key in HOURS if entry.gives(key)]
    before = len(reading.faults)
    if not hours and not entry.gives("window"):
        reading.fault(entry.node, "a break needs a 'window', 'after_driving' or 'after_work'")
    for key in hours:
        if entry.gives("window"):
            cause = f"a break has a 'window' or {key!r}, not both; list two breaks for two rules"
            reading.fault(entry.at(key), cause)
        elif entry.get(key) == 0:
            reading.fault(entry.at(key), f"{key!r} must be more than 0")
    if hours and entry.get("after") and not entry.gives("window"):
        reading.fault(entry.at("after"), f"'after' goes with a 'window', not with {hours[0]!r}")
    if entry.get("always") and (hours or entry.get("after")):
        reading.fault(entry.at("always"), "'always' goes with a 'window' alone")
    if hours and entry.get("duration") == 0:
        reading.fault(entry.at("duration"), "a break that repeats must take some time")
    if "window" in entry and entry.at("window").value == []:
        reading.fault(entry.at("window"), "this needs at least one window")
    if "nothing" in entry.get("during", ()) and len(entry["during"]) > 1:
        reading.fault(entry.at("during"), "'nothing' must stand alone")
    complete = "duration" in entry and any(entry.get(key) for key in ("window", *HOURS))
    return complete and len(reading.faults) == before


def _max_load(entry: Entry, capacity: Amounts, reading: Reading) -> Amounts:
    """Return the break's `max_load`, with its dimensions spelt as in the vehicle's capacity."""
    spelt, limits = {fold(name): name for name in capacity}, entry.get("max_load", {})
    for name in limits:
        if fold(name) not in spelt:
            cause = f"'max_load' needs the vehicle to have a capacity in {name!r}"
            reading.unknown(entry.at("max_load"), cause, name, list(capacity), or_list=True)
    return {spelt[fold(name)]: most for name, most in limits.items() if fold(name) in spelt}


def _occurrences(entry: Entry, working: Days) -> Iterator[Break]:
    fields: dict[str, Any] = dict(entry)
    if "during" in entry:
        named = INTERRUPTED if "both" in entry["during"] else entry["during"]
        fields["during"] = tuple(activity for activity in INTERRUPTED if activity in named)
    if "window" not in entry:
        yield Break(**fields)
        return
    spans = fields.pop("window")
    days = list(_windows_by_day(spans, working))
    if not days and (entry.get("after") or entry.get("always")):  # it is owed all the same
        days = [ordered(working.window(span, working.first) for span in spans)]
    for windows in days:
        yield (
            Break(**fields, windows=windows) if windows[1:] else Break(**fields, window=windows[0])
        )


def _windows_by_day(spans: Sequence[Span], working: Days) -> Iterator[list[Window]]:
    """Yield the windows of each day on which the break meets the shift."""
    met = [
        window
        for span in spans
        for window in working.repeats(span)
        if window[0] < working.end and window[1] > working.start
    ]
    if len(spans) == 1:
        yield from ([window] for window in met)
    elif all(span.daily for span in spans):
        first = min(span.start.seconds for span in spans)
        by_day = groupby(ordered(met), lambda w: (working.local.wall(w[0]) - first) // DAY)
        yield from (list(windows) for _, windows in by_day)
    elif met:
        yield ordered(met)
