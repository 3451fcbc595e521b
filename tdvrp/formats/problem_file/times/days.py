"""Lays clock times and dates out on the days that the shifts touch."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from math import ceil, floor
from typing import TypeVar

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.times.clock import DAY, Moment, Span, parse_moment
from tdvrp.model.problem import Problem, Window

MAX_DAYS = 31
WHOLE_DAY = Span(Moment(0.0), Moment(DAY))
Value = TypeVar("Value")


@dataclass(frozen=True)
class Days:
    """The time from the first shift's `start` to the last one's `end`. Time 0 is `date`."""

    date: datetime | None
    start: float = 0.0
    end: float = DAY

    @property
    def midnights(self) -> list[float]:
        """The beginning of each day that is touched."""
        first = floor(self.start / DAY)
        return [day * DAY for day in range(first, max(first + 1, ceil(self.end / DAY)))]

    def time(self, moment: Moment) -> float:
        """The seconds since time 0, taking a clock time on the first day."""
        if moment.date is None or self.date is None:
            return moment.seconds
        return (moment.date.date() - self.date.date()).days * DAY + moment.seconds

    def window(self, span: Span) -> Window:
        """The window, taking clock times on the first day."""
        return self.time(span.start), self.time(span.end)

    def once(self, moment: Moment) -> float:
        """A time that does not repeat. In a night shift, 01:00 is the one after midnight."""
        time = self.time(moment)
        overnight = moment.daily and self.end - self.start < DAY
        return time + DAY if overnight and time < self.start and time + DAY <= self.end else time

    def repeats(self, span: Span, late: float = 0.0) -> list[Window]:
        """Each time that the window, kept open `late` longer, meets these days."""
        opens, closes = self.window(span)
        daily = span.daily
        if span.empty and (not daily or self.end - self.start <= DAY):
            (opens, closes), daily = self._one_sided(span), False
        midnights = self.midnights if daily else [0.0]
        if daily and closes > DAY:
            midnights.insert(0, midnights[0] - DAY)
        return [
            (max(opens + midnight, min(0.0, closes + midnight)), closes + midnight)
            for midnight in midnights
            if opens + midnight <= self.end and closes + midnight + late >= self.start
        ]

    def _one_sided(self, span: Span) -> Window:
        """All time before or after its one end. At night, a clock time is the one nearest by."""
        moment = span.end if span.empty == "start" else span.start
        time = self.time(moment)
        overnight = moment.daily and len(self.midnights) > 1
        if overnight and time + DAY - self.end < self.start - time:
            time += DAY
        if span.empty == "start":
            return min(0.0, time), time
        return time, max(time, self.midnights[-1] + DAY)

    def windows(self, spans: Sequence[Span], late: float = 0.0) -> tuple[Window, ...]:
        """Disjoint windows in order. If none meets the shifts, they stay as they were written."""
        met = [window for span in spans for window in self.repeats(span, late)]
        merged: list[Window] = []
        for opens, closes in sorted(met or map(self.window, spans)):
            if merged and opens <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(closes, merged[-1][1])
            else:
                merged.append((opens, closes))
        return tuple(merged)

    def schedule(self, values: Mapping[Moment, Value]) -> list[tuple[float, Value]]:
        """(time, value) in order. Clock times repeat, and yield to a time that names its day."""
        daily = {
            midnight + moment.seconds: value
            for moment, value in values.items()
            if moment.daily
            for midnight in self.midnights
        }
        named = {self.time(moment): value for moment, value in values.items() if not moment.daily}
        return sorted((daily | named).items(), key=lambda pair: pair[0])

    def during(self, shifts: Iterable[Window]) -> "Days":
        """The days that these shifts touch."""
        times = [time for shift in shifts for time in shift] or [0.0, DAY]
        return replace(self, start=min(times), end=max(times))


def days_of(top: Entry, vehicles: Sequence[Entry], reading: Reading) -> Days:
    """The days of a problem file, once all of its times have been read."""
    shifts = [vehicle.get("shift", WHOLE_DAY) for vehicle in vehicles]
    dates = [shift.start.date for shift in shifts if shift.start.date]
    dates = dates or [date for date, _ in reading.dates]
    first = top.get("date") or min(dates, key=datetime.date, default=None)
    zoned = [(date, node) for date, node in reading.dates if date.tzinfo]
    for date, node in zoned:
        if date.tzinfo != zoned[0][0].tzinfo:
            other = f"{zoned[0][0].tzinfo} at {zoned[0][1].place}"
            reading.fault(node, f"all offsets must be the same, but {date.tzinfo} is not {other}")
    days = Days(first.replace(tzinfo=zoned[0][0].tzinfo) if first and zoned else first)
    sound = []
    for vehicle, shift in zip(vehicles, shifts, strict=True):
        start, end = days.window(shift)
        if "shift" in vehicle and reading.dates and not (shift.start.date or "date" in top):
            cause = f"this shift has no date, but {reading.dates[0][1].place} has one"
            cause += "; use dates throughout, or give the first day as 'date'"
            reading.fault(vehicle.at("shift"), cause)
        elif start < 0 or end > MAX_DAYS * DAY:
            cause = f"shifts must lie within the limit of {MAX_DAYS} days from the first day"
            reading.fault(vehicle.at("shift"), cause)
        elif start == end:
            cause = "this shift ends as it starts; 24 hours from 06:00 are written 06:00-30:00"
            reading.fault(vehicle.at("shift"), cause)
        else:
            sound.append((start, end))
    return days.during(sound)


def parse_time(problem: Problem, text: str) -> float:
    """The problem's time for a text such as `12:00`, `25:30` or `2030-05-17T12:00`."""
    try:
        moment = parse_moment(text.strip())
    except ValueError as error:
        raise InputError(str(error)) from None
    if moment.date and not problem.date:
        raise InputError(f"{text!r} has a date, but the problem has none")
    if moment.date and problem.date and moment.date.tzinfo not in (None, problem.date.tzinfo):
        raise InputError(f"{text!r} has another offset than the problem's times")
    second = problem.hour / 3600
    shifts = [(v.shift[0] / second, v.shift[1] / second) for v in problem.vehicles]
    return Days(problem.date).during(shifts).once(moment) * second
