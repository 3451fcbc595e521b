"""Days as people write them: `2`, `Tue`, `2030-01-08`, `Mon-Fri` or `Mon, Thu`."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from tdvrp.formats.problem_file.times.dates import ISO, with_iso_dates

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MIDNIGHT = re.compile(r"(?<=\d{4}-\d\d-\d\d)[T ]00:00(:00)?")  # a spreadsheet's date has one
_DASH = re.compile(r"\s*[\u2010-\u2015]\s*|\s+(?:-|to)\s+")
_DAY = rf"{ISO.pattern}|\d{{1,9}}|[a-z]+"
_RANGE = re.compile(rf"({_DAY})(?:\.0)?\.?(?:-({_DAY})\.?)?")


class DayRange(NamedTuple):
    """From the `first` day to the `last`: both numbers, both dates, or both names of weekdays."""

    first: int | date | str
    last: int | date | str

    def numbers(self, start: date, count: int, strict: bool) -> list[int]:
        """Return its numbers among `count` days from `start`. Raises ValueError for other days.

        Unless it is `strict`, weekdays may lie outside them.
        """
        first, last = self
        if isinstance(first, str) and isinstance(last, str):
            begin = WEEKDAYS.index(first)
            named = [(begin + k) % 7 for k in range((WEEKDAYS.index(last) - begin) % 7 + 1)]
            weekdays = [(start.weekday() + k) % 7 for k in range(count)]
            if strict and (missing := [each for each in named if each not in weekdays]):
                raise ValueError(outside(WEEKDAYS[missing[0]].capitalize(), start, count))
            return [k for k, weekday in enumerate(weekdays, 1) if weekday in named]
        ends = [(day - start).days + 1 if isinstance(day, date) else int(day) for day in self]
        for day, number in zip(self, ends, strict=True):
            if not 1 <= number <= count:
                raise ValueError(outside(f"day {day}", start, count))
        if ends[0] > ends[1]:
            raise ValueError(f"the days from {first} to {last} run backwards")
        return list(range(ends[0], ends[1] + 1))


def outside(what: str, start: date, count: int) -> str:
    """Return the cause for a day that the problem lacks."""
    last = start + timedelta(count - 1)
    return f"{what} is not among the days 1 to {count}, {start:%a %Y-%m-%d} to {last:%a %Y-%m-%d}"


def parse_days(text: str, order: str | None = None) -> tuple[DayRange, ...]:
    """Return the days in a text, whose dates are in this `order`. Raises ValueError."""
    pieces = (with_iso_dates(piece, order) for piece in re.split("[;+&]", text))
    plain = _DASH.sub("-", _MIDNIGHT.sub("", " ".join(pieces))).lower()
    ranges = []
    for word in re.findall(r"[^\s,]+", re.sub("/(?=[a-z])", " ", plain)) or [""]:
        found = _RANGE.fullmatch(word)
        first, last = (_day(found[1]), _day(found[2] or found[1])) if found else (None, None)
        if first is None or last is None or type(first) is not type(last):
            raise ValueError(f"{text!r:.60} is not a day such as 2, Tue, 2030-05-17 or Mon-Fri")
        ranges.append(DayRange(first, last))
    return tuple(ranges)


def _day(word: str) -> int | date | str | None:
    if ISO.fullmatch(word):
        try:
            return date.fromisoformat(word)
        except ValueError as error:
            raise ValueError(f"{word!r} is not a date: {error}") from None
    if word.isdecimal():
        return int(word)
    return next((name for name in WEEKDAYS if len(word) > 1 and name.startswith(word)), None)
