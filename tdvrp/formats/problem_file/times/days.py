"""Lays clock times and dates out on the days that the shifts touch."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from math import ceil, floor
from typing import TypeVar

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.times.clock import DAY, HOUR, Moment, Span, parse_moment
from tdvrp.formats.problem_file.times.zones import check_local, local_time_of
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Problem, Window
from tdvrp.model.week.days import MAX_DAYS
from tdvrp.model.week.layout import DatedWindows
from tdvrp.model.windows import ordered

WHOLE_DAY = Span(Moment(0.0), Moment(DAY))
Value = TypeVar("Value")


@dataclass(frozen=True)
class Days:
    """The time from the first shift's `start` to the last one's `end`, by the `local` clocks.

    `count` is the problem's `days`. A vehicle's clock times begin on the day `first`, from 0.
    """

    local: LocalTime
    start: float = 0.0
    end: float = DAY
    count: int | None = None
    first: int = 0

    @property
    def first_date(self) -> date:
        """The date of day 1."""
        return self.local.date.date() if self.local.date else date.min

    @cached_property
    def numbers(self) -> range:
        """The days that are touched. The problem's first day is 0."""
        first = floor(self.local.wall(self.start) / DAY)
        return range(first, max(first + 1, ceil(self.local.wall(self.end) / DAY)))

    def midnight(self, day: int) -> float:
        """Return the time at which this day begins."""
        return self.local.real(day * DAY)

    def time(self, moment: Moment, day: int = 0) -> float:
        """Return the seconds since time 0, taking a clock time on this day."""
        if moment.date is None or self.local.date is None:
            return self.local.real(day * DAY + moment.seconds)
        if moment.offset is not None:
            return self.local.time(moment.date) + moment.seconds
        days = (moment.date.date() - self.local.date.date()).days
        return self.local.real(days * DAY + moment.seconds)

    def window(self, span: Span, day: int = 0) -> Window:
        """Return the window, taking clock times on this day."""
        return self.time(span.start, day), self.time(span.end, day)

    def lacks_day(self, moment: Moment) -> bool:
        """Whether a time that does not repeat could be on any of several days."""
        return moment.daily and (self.count or 1) > 1 and self.local.date is not None

    def once(self, moment: Moment) -> float:
        """Return a time that does not repeat. In a night shift, 01:00 is the one after midnight."""
        time = self.time(moment)
        if moment.daily and self.end - self.start < DAY and time < self.start:
            return later if (later := self.time(moment, 1)) <= self.end else time
        return time

    def repeats(self, span: Span, late: float = 0.0) -> list[Window]:
        """Return each time that the window, kept open `late` longer, meets these days."""
        if span.empty and (not span.daily or self._last_a_day_at_most):
            windows = [self._one_sided(span)]
        elif span.daily:
            first = self.numbers.start - (span.end.seconds > DAY)
            windows = [self.window(span, day) for day in range(first, self.numbers.stop)]
        else:
            windows = [self.window(span)]
        return [
            (max(opens, min(0.0, closes)), closes)
            for opens, closes in windows
            if opens <= self.end and closes + late >= self.start
        ]

    @property
    def _last_a_day_at_most(self) -> bool:
        return self.local.wall(self.end) - self.local.wall(self.start) <= DAY

    def _one_sided(self, span: Span) -> Window:
        """All time before or after its one end. At night, a clock time is the one nearest by."""
        moment = span.end if span.empty == "start" else span.start
        time = self.time(moment)
        overnight = moment.daily and len(self.numbers) > 1
        if overnight and self.time(moment, 1) - self.end < self.start - time:
            time = self.time(moment, 1)
        if span.empty == "start":
            return min(0.0, time), time
        return time, max(time, self.midnight(self.numbers.stop))

    def windows(self, spans: Sequence[Span], late: float = 0.0) -> tuple[Window, ...]:
        """Disjoint windows in order. If none meets the shifts, they stay as they were written."""
        met = [window for span in spans for window in self.repeats(span, late)]
        return (DatedWindows if self.count else tuple)(ordered(met or map(self.window, spans)))

    def schedule(self, values: Mapping[Moment, Value]) -> list[tuple[float, Value]]:
        """(time, value) in order. Clock times repeat, and yield to a time that names its day."""
        daily = {
            self.time(moment, day): values[moment]
            for moment in sorted(moment for moment in values if moment.daily)
            for day in self.numbers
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
    days = Days(local_time_of(top, [shift.start for shift in shifts], reading))
    if "days" in top and top["days"] > MAX_DAYS:
        raise InputError(
            f"{top.at('days').place}: {top['days']} days are more than the limit of {MAX_DAYS}"
        )
    if "days" in top and days.local.date is None:
        raise InputError(f"{top.at('days').place}: 'days' needs the first of them as 'date'")
    days, sound = replace(days, count=top.get("days")), []
    for vehicle, shift in zip(vehicles, shifts, strict=True):
        start, end = days.window(shift)
        last = days.window(shift, (days.count or 1) - 1) if shift.start.daily else (start, end)
        if "shift" in vehicle and reading.dates and not (shift.start.date or "date" in top):
            cause = f"this shift has no date, but {reading.dates[0][1].place} has one"
            cause += "; use dates throughout, or give the first day as 'date'"
            reading.fault(vehicle.at("shift"), cause)
        elif start < 0 or last[1] > MAX_DAYS * DAY:
            cause = f"shifts must lie within the limit of {MAX_DAYS} days from the first day"
            reading.fault(vehicle.at("shift"), cause)
        elif start >= end:
            cause = "this shift ends as it starts; 24 hours from 06:00 are written 06:00-30:00"
            reading.fault(vehicle.at("shift"), cause)
        else:
            sound.append((start, last[1]))
    return days.during(sound)


def parse_time(problem: Problem, text: str) -> float:
    """The problem's time for a text such as `12:00`, `25:30` or `2030-05-17T12:00`."""
    local = replace(LocalTime.of(problem), hour=HOUR)
    try:
        moment = parse_moment(text.strip())
        if moment.date and not problem.date:
            raise ValueError(f"{text!r} has a date, but the problem has none")
        if moment.offset is not None and local.zone is None:
            raise ValueError(f"{text!r} has an offset, so the problem needs a 'timezone'")
        in_utc = problem.date and not problem.timezone and problem.date.utcoffset() == timedelta()
        if moment.offset is None and in_utc:
            raise ValueError(f"{text!r} needs a date and an offset, or the problem a 'timezone'")
        if Days(local, count=problem.days).lacks_day(moment):
            raise ValueError(f"{text!r} needs a date, as the problem has several days")
        check_local(moment, local.zone)
    except ValueError as error:
        raise InputError(str(error)) from None
    second = problem.hour / HOUR
    shifts = [(v.shift[0] / second, v.shift[1] / second) for v in problem.vehicles]
    return Days(local).during(shifts).once(moment) * second
