"""Reads the days of vehicles and items, and their patterns."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Entry, ListOf, Scalar, elements
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import STRING_OR_NUMBER
from tdvrp.formats.problem_file.parts.linking import Linker
from tdvrp.formats.problem_file.times.clock import DAY
from tdvrp.formats.problem_file.times.day_names import DayRange, outside, parse_days
from tdvrp.formats.problem_file.times.days import WHOLE_DAY, Days
from tdvrp.model.problem import Item
from tdvrp.model.week.days import ITEM_KEYS, contradiction, days_of

Written = Sequence[Sequence[DayRange]]


class _Patterns(ListOf):
    def convert(self, node: Node, reading: Reading) -> tuple[Any, ...]:
        patterns = super().convert(node, reading)
        is_flat = all(isinstance(each.value, str) for each in elements(node))
        ranges = [[each for text in pattern for each in text] for pattern in patterns]
        if is_flat and ranges[1:] and all(len(p) == 1 and p[0].first == p[0].last for p in ranges):
            raise ValueError(
                "this may be one pattern or several; write one as [[Mon, Thu]], or in a cell as "
                "Mon+Thu. For one visit on any of these days, give 'days'"
            )
        return patterns


DAYS = ListOf(Scalar(lambda node, _: parse_days(node.value, node.origin.dates), STRING_OR_NUMBER))
PATTERNS = _Patterns(DAYS)


def build_item(entry: Entry, linker: Linker) -> Item:
    """Return the item, with its days as numbers. It is sound only if no fault was noted."""
    days, reading = linker.days, linker.places.reading
    if days.count is None:
        item: Item = linker.build(Item, entry, **_without_days(entry, ITEM_KEYS, reading))
        return item
    before = len(reading.faults)
    patterns = [
        _numbers(p, entry.at("patterns"), days, reading, True) for p in entry.get("patterns", ())
    ]
    own = {"days": _own_days(entry, days, reading), "day": None}
    item = linker.build(Item, entry, **own, patterns=patterns if "patterns" in entry else None)
    if len(reading.faults) > before or () in (item.days, item.patterns, *patterns):
        return item
    if fault := contradiction(item, days.count):
        reading.fault(entry.at(fault[0]), fault[1])
    elif "release" in entry and entry["release"].daily:
        first, *others = days_of(item) or range(1, days.count + 1)
        if others or len((item.patterns or [()])[0]) > 1:
            reading.fault(entry.at("release"), "this time needs a date, or the item a single 'day'")
        item = replace(item, release=days.time(entry["release"], first - 1))
    return item


def working_days(entry: Entry, days: Days, reading: Reading) -> Sequence[int | None]:
    """Return a vehicle's days; only None in a problem without any. A dated shift names its own."""
    if days.count is None:
        _without_days(entry, ("day", "days", "max_total_duration"), reading)
        return [None]
    own, start = _own_days(entry, days, reading), entry.get("shift", WHOLE_DAY).start
    if start.daily:
        return own or range(1, days.count + 1)
    day = int(days.local.wall(days.time(start)) // DAY) + 1
    if not 1 <= day <= days.count:
        reading.fault(entry.at("shift"), outside("this shift", days.first_date, days.count))
    elif own and list(own) != [day]:
        cause = f"this shift is on day {day} alone; for other days, write it in clock times"
        reading.fault(entry.at("shift"), cause)
    return [day]


def _without_days(entry: Entry, keys: Iterable[str], reading: Reading) -> dict[str, None]:
    """Note each of these keys, as the problem has no days."""
    given = [key for key in keys if key in entry]
    for key in given:
        advice = "; if it means something else, list it under extra_columns"
        cause = f"{key!r} needs 'days' and 'date' at the top{advice * entry.node.origin.table}"
        reading.fault(entry.at(key), cause)
    return dict.fromkeys(given)


def _own_days(entry: Entry, days: Days, reading: Reading) -> tuple[int, ...] | None:
    if "day" in entry and "days" in entry:
        reading.fault(entry.at("day"), "give 'day' or 'days', not both")
    key = "day" if "day" in entry else "days"
    return _numbers(entry[key], entry.at(key), days, reading, False) if key in entry else None


def _numbers(
    written: Written, node: Node, days: Days, reading: Reading, strict: bool
) -> tuple[int, ...]:
    """Return the days in order. Unless `strict`, only some of the weekdays need to occur."""
    start, count = days.first_date, days.count or 0
    ranges = [each for text in written for each in text]
    try:
        found = {day for each in ranges for day in each.numbers(start, count, strict)}
        if ranges and not found:
            ranges[0].numbers(start, count, strict=True)
    except ValueError as error:
        reading.fault(node, str(error))
        return ()
    if not ranges and not elements(node):
        reading.fault(node, "this needs at least one day")
    return tuple(sorted(found))
