"""When the times in a conditional tag hold, such as `Mo-Fr 08:00-09:30; PH off`.

The library opening_hours knows their grammar, each country's public holidays and the sun. What
stays unknown, such as school holidays, is read both ways.
"""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from tdvrp.roads.calendar import Calendar
from tdvrp.roads.geometry import Flags, Point

_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
_SEASONS = {"winter": ("Nov-Apr", "Jan-Feb"), "summer": ("Apr-Oct", "Jul-Aug")}
"""The months to which a season may extend north of the equator, and those that it surely has."""
_SOUTHERN_SEASONS = {"winter": ("May-Oct", "Jul-Aug"), "summer": ("Oct-Apr", "Jan-Feb")}
_DAYS = re.compile(r"\b(?:Mo|Tu|We|Th|Fr|Sa|Su)(?:-(?:Mo|Tu|We|Th|Fr|Sa|Su))?\b")
_HOURS = re.compile(r"\b(\d\d?)(?:[:.h](\d\d))?\s*h?\s*-\s*(\d\d?)(?:[:.h](\d\d))?(?!\d)")
_NIGHTS = re.compile(r"\b([A-Z][a-z])-[A-Z][a-z] (\d\d:\d\d)-(\d\d:\d\d)(?=\s*(;|$))")
_QUARTER = np.timedelta64(15, "m")


class Truth(NamedTuple):
    """Whether a condition may hold at some time within each quarter, and surely holds throughout.

    Each is an array by [day, quarter], or one value for all.
    """

    maybe: Flags | np.bool_
    surely: Flags | np.bool_


class Hours:
    """Reads times for the days of a calendar, at a place."""

    def __init__(self, calendar: Calendar, place: Point) -> None:
        self.place, self.knows_holidays = place, calendar.is_dated
        self.moments = calendar.moments(place)

    def truth(self, text: str) -> Truth | None:
        """Return when these times hold, or None if the text has none."""
        text = re.sub(r"(\d{4})-(0[1-9]|1[0-2])-(\d\d)", _spelt_date, text)
        text = re.sub(r"(?<=\d),(?=[A-Z])", ", ", text)
        text = _NIGHTS.sub(_with_first_morning, text)
        readings = [text]
        for name, months in (_SEASONS if self.place[0] >= 0 else _SOUTHERN_SEASONS).items():
            readings = [reading.replace(name, each) for reading in readings for each in months]
        readings += [re.sub(r"\bSH\b(?:,?\s*(Mo|Tu|We|Th|Fr|Sa|Su))?", _any_day, text)] * (
            "SH" in text
        )
        if truth := self._read(set(readings)):
            return truth
        known = self._read({_days_and_hours(text)})
        return known and known._replace(surely=np.False_)

    def _read(self, readings: set[str]) -> Truth | None:
        from opening_hours import validate

        if not all(map(validate, readings)):
            return None
        maybe, surely = zip(*map(self._truth_of, readings), strict=True)
        return Truth(np.any(maybe, axis=0), np.all(surely, axis=0))

    def _truth_of(self, text: str) -> Truth:
        from opening_hours import OpeningHours, State

        hours = OpeningHours(text, coords=self.place, auto_country=self.knows_holidays)
        begins = self.moments
        first, last = (each.astype(datetime) for each in (begins.min(), begins.max()))
        margin = timedelta(days=1)
        found = list(hours.intervals(first - margin, last + margin))

        def overlaps(is_counted: list[bool]) -> Flags:
            spans = [each[:2] for each, counts in zip(found, is_counted, strict=True) if counts]
            local = [[(at or last + margin).replace(tzinfo=None) for at in span] for span in spans]
            starts, ends = np.array(local, "M8[m]").reshape(-1, 2).T
            return starts.searchsorted(begins + _QUARTER) > ends.searchsorted(begins, "right")

        maybe = overlaps([each[2] != State.CLOSED for each in found])
        return Truth(maybe, ~overlaps([each[2] != State.OPEN or bool(each[3]) for each in found]))


def _spelt_date(found: re.Match[str]) -> str:
    return f"{found[1]} {_MONTHS[int(found[2]) - 1]} {found[3]}"


def _with_first_morning(found: re.Match[str]) -> str:
    """Add the first morning to a rule that passes midnight.

    On a sign, `Mo-Fr 18:00-11:00` includes Monday's morning, which the grammar leaves out.
    """
    return found[0] + f", {found[1]} 00:00-{found[3]}" * ("00:00" < found[3] < found[2])


def _any_day(found: re.Match[str]) -> str:
    """Return the days that `SH` stands for if every day is a school holiday."""
    return (
        found[1]
        if found[1] and "," not in found[0]
        else ",".join(["Mo-Su", *filter(None, [found[1]])])
    )


def _days_and_hours(text: str) -> str:
    """Return the weekdays and hours in a text that breaks the grammar, such as `Mo-Fr 8-9 h`."""
    hours = [
        f"{int(a):02}:{b or '00'}-{int(c):02}:{d or '00'}" for a, b, c, d in _HOURS.findall(text)
    ]
    return f"{','.join(_DAYS.findall(text))} {','.join(hours)}".strip()
