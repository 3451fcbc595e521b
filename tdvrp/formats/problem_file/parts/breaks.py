"""Builds a vehicle's breaks.

A break with a window becomes one `Break` for each time that the window meets the shift. A break
that falls due by hours of driving or work is one `Break` for all days.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.problem import Break

HOURS = ("after_driving", "after_work")
INTERRUPTED = ("driving", "service")


def build_breaks(vehicle: Entry, working: Days, reading: Reading) -> tuple[Break, ...]:
    """Those with windows in the order of their windows, and then the others as they are listed."""
    entries = [entry for entry in vehicle.get("break", ()) if _is_sound(entry, reading)]
    breaks = [rest for entry in entries for rest in _occurrences(entry, working)]
    timed = sorted((rest for rest in breaks if not rest.repeats), key=lambda rest: rest.window)
    if any(later.window[1] < first.window[1] for first, later in pairwise(timed)):
        cause = "one break's window lies inside another's; the one that opens first is taken first"
        reading.warn("nested breaks", vehicle.at("break"), cause)
    for entry in entries:
        if entry.get("after") and _can_be_dodged(entry, vehicle, working):
            cause = (
                "a tour that starts after this window or ends before it takes no break, however "
                "long it lasts; for a break after some hours of work, write 'after_work' instead"
            )
            reading.warn("dodged break", entry.at("after"), cause)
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
    if hours and entry.get("duration") == 0:
        reading.fault(entry.at("duration"), "a break that repeats must take some time")
    if "nothing" in entry.get("during", ()) and len(entry["during"]) > 1:
        reading.fault(entry.at("during"), "'nothing' must stand alone")
    complete = "duration" in entry and any(key in entry for key in ("window", *HOURS))
    return complete and len(reading.faults) == before


def _can_be_dodged(entry: Entry, vehicle: Entry, working: Days) -> bool:
    """Whether a tour longer than the break's `after` fits in the shift beside its windows."""
    windows = working.repeats(entry["window"])
    starts = [working.start, *(closes for _, closes in windows)]
    ends = [*(opens for opens, _ in windows), working.end]
    gaps = [end - start for start, end in zip(starts, ends, strict=True)]
    longest = gaps[0] if vehicle.get("depart") == "at_shift_start" else max(gaps)
    return bool(min(longest, vehicle.get("max_duration", inf)) > entry["after"])


def _occurrences(entry: Entry, working: Days) -> Iterator[Break]:
    fields: dict[str, Any] = dict(entry)
    if "during" in entry:
        named = INTERRUPTED if "both" in entry["during"] else entry["during"]
        fields["during"] = tuple(activity for activity in INTERRUPTED if activity in named)
    if "window" not in entry:
        yield Break(**fields)
        return
    for window in working.repeats(fields.pop("window")):
        if window[0] < working.end and window[1] > working.start:
            yield Break(**fields, window=window)
