"""The spellings of times, windows and durations. Each parser raises ValueError with the cause."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from tdvrp.formats.problem_file.times.dates import ISO, with_iso_dates
from tdvrp.formats.tables.numbers import Notation, parse_number

HOUR = 3600.0
DAY = 24 * HOUR
CLOCK = re.compile(
    r"(\d{1,3})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE
)
DATED = re.compile(r"(\d{4}-\d\d-\d\d)(?:T|\s+)(\d.*?)\s?(Z|[-+]\d\d(?::?\d\d)?)?", re.IGNORECASE)
DASH = re.compile(r"[-\u2010-\u2015\u2212]|\bto\b")
DATED_DASH = re.compile(r"/|\s-\s|[\u2010-\u2015]|\bto\b|-(?=\d{4}-\d\d-)")
ONE_DAY = re.compile(r"(\d{4}-\d\d-\d\d[^-]+)-([^-]*)")
SERIAL = re.compile(r"0[.,]\d+|\d{5}(?:[.,]\d+)?")  # a spreadsheet counts in days
TERM = re.compile(r"([\d.,]+)\s*([a-z]+)\.?\s*")
UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
    **dict.fromkeys(("d", "day", "days"), DAY),
}


class Moment(NamedTuple):
    """Seconds on the clock after a midnight: that of `date`, or else of the problem's first day."""

    seconds: float
    date: datetime | None = None

    @property
    def daily(self) -> bool:
        """Whether this is a clock time that comes round every day."""
        return self.date is None and self.seconds < DAY

    @property
    def offset(self) -> timedelta | None:
        """Its offset from UTC, if it states one."""
        return self.date.utcoffset() if self.date else None

    @property
    def stated(self) -> datetime:
        """The date and time of one that has a date."""
        assert self.date is not None
        return self.date + timedelta(seconds=self.seconds)


class Span(NamedTuple):
    """A window. It is `wrapped` if it was written to end before it starts.

    An end that was left `empty` lies at the midnight before or after the other end.
    """

    start: Moment
    end: Moment
    wrapped: bool = False
    empty: Literal["start", "end"] | None = None

    @property
    def daily(self) -> bool:
        """Whether it holds on every day."""
        return self.start.daily and (self.wrapped or self.end.seconds <= DAY)


@lru_cache(maxsize=4096)
def parse_moment(text: str, order: str | None = None) -> Moment:
    """Read `9:00`, `09:00:30`, `9:30 pm`, `25:30`, or a time after a date in this `order`."""
    dated = DATED.fullmatch(with_iso_dates(text, order))
    clock = CLOCK.fullmatch(dated[2] if dated else text)
    if not clock or not (clock[2] or clock[4]) or (clock[4] and not 1 <= int(clock[1]) <= 12):
        advice = "; in a spreadsheet, format it as a time" if SERIAL.fullmatch(text) else ""
        raise ValueError(
            f"{text!r} is not a time such as 9:30, 9:30 pm or 2030-05-17T09:30{advice}"
        )
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4].lower() == "p" else 0)
    seconds = hours * HOUR + int(clock[2] or 0) * 60 + float((clock[3] or "0").replace(",", "."))
    if not dated:
        return Moment(seconds)
    try:
        midnight = datetime.fromisoformat(f"{dated[1]}T00:00{(dated[3] or '').upper()}")
    except ValueError as error:
        raise ValueError(f"{text!r} is not a date: {error}") from None
    if seconds > DAY or not 1900 <= midnight.year <= 9000:
        raise ValueError(f"{text!r} is not a date with a time of that day")
    return Moment(seconds, midnight)


def split_window(text: str, order: str | None = None) -> tuple[str, str]:
    """The texts of a window's start and end, of which one may be empty."""
    plain = with_iso_dates(text, order)
    ends = DATED_DASH.split(plain) if ISO.search(plain) or "/" in plain else DASH.split(plain)
    if len(ends) == 1 and (one_day := ONE_DAY.fullmatch(plain)):
        ends = list(one_day.groups())
    if len(ends) != 2 or not "".join(ends).strip():
        raise ValueError(
            f"{text!r} is not a window such as 09:00-10:00 or 2030-05-17T09:00/2030-05-17T10:00"
        )
    return ends[0].strip(), ends[1].strip()


@lru_cache(maxsize=4096)
def parse_span(first: str, last: str, order: str | None = None) -> Span:
    """The window between two times. One that ends before it starts runs past midnight."""
    if not first:
        end = parse_moment(last, order)
        return Span(Moment(0.0, end.date), end, empty="start")
    start = parse_moment(first, order)
    if not last:
        return Span(start, Moment((start.seconds // DAY + 1) * DAY, start.date), empty="end")
    end = parse_moment(last, order)
    if end.date and not start.date:
        raise ValueError(f"the end {last!r} has a date, so the start {first!r} needs one too")
    if start.date and end.date:
        ends = [start.stated, end.stated]
        if None in (start.offset, end.offset):
            ends = [each.replace(tzinfo=None) for each in ends]
        if ends[1] < ends[0]:
            raise ValueError(f"the end {last!r} comes before the start {first!r}")
        return Span(start, end)
    bare = first[0] != "0" and first[-1].isdigit() and not start.date
    if bare and "p" in last.lower() and start.seconds + 12 * HOUR <= end.seconds:
        raise ValueError(f"{first!r} is ambiguous before {last!r}: add am or pm")
    if end.seconds >= start.seconds:
        return Span(start, Moment(end.seconds, start.date))
    length = (end.seconds - start.seconds) % DAY
    return Span(start, Moment(start.seconds + length, start.date), wrapped=True)


@lru_cache(maxsize=4096)
def parse_duration(text: str, notation: Notation) -> float:
    """The seconds in `90s`, `3min`, `1.5h`, `1h 30min`, `1:30` or bare minutes, with their sign."""
    sign = -1 if text.startswith("-") else 1
    bare = text.lower().removeprefix("-" if sign < 0 else "+")
    if (clock := CLOCK.fullmatch(bare)) and clock[2] and not clock[4]:
        return sign * parse_moment(bare).seconds
    if re.fullmatch(r"[\d.,]+(e[-+]?\d+)?", bare):
        return sign * 60 * parse_number(bare, notation)
    terms = TERM.findall(bare[:100])
    if not terms or TERM.sub("", bare[:100]) or any(unit not in UNITS for _, unit in terms):
        raise ValueError(f"{text!r} is not a duration such as 90s, 3min, 1.5h or 1:30")
    return sign * sum(parse_number(number, notation) * UNITS[unit] for number, unit in terms)
