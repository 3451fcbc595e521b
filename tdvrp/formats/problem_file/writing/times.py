"""Spells a problem's times and durations as the problem file does.

A clock time in a file holds on every day, but a time in a `Problem` holds once. So the times of a
problem that goes past midnight are written with dates.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from math import floor, inf
from typing import TypeVar

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.times.clock import DAY, HOUR
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Problem, Window
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.week.days import MAX_DAYS

ANY_DATE = datetime(2000, 1, 1)
LATEST = (MAX_DAYS + 1) * DAY
"""No shift comes near this time, so it can stand for any later one."""

Value = TypeVar("Value")


class Times:
    """The spellings for one problem, whose unit of time lasts `unit` seconds."""

    def __init__(self, problem: Problem) -> None:
        self.unit = HOUR / problem.hour
        self.start = min(vehicle.shift[0] for vehicle in problem.vehicles)
        end = max(vehicle.shift[1] for vehicle in problem.vehicles) * self.unit
        if self.start < 0 or end > MAX_DAYS * DAY:
            raise InputError(f"its shifts do not lie within {MAX_DAYS} days from time 0")
        if problem.date and problem.date.time() != datetime.min.time():
            raise InputError("its date is not at midnight")
        early = any(
            closes < 0
            for item in problem.items
            for _, closes in (*item.pickup_window, *item.delivery_window)
        )
        self.date = problem.date or (ANY_DATE if end > DAY or early or problem.days else None)
        self.local, self.timezone = _clocks(problem, self.date, self.start * self.unit, end)

    def duration(self, length: float) -> str:
        """Spell a duration, as in `45min` or `2.5s`."""
        if length == inf:
            return "unlimited"
        seconds = float(length * self.unit)
        return f"{seconds / 60:.0f}min" if seconds % 60 == 0 else f"{_decimal(seconds)}s"

    def time(self, time: float) -> str:
        """Spell a time, as in `09:30` or `2030-05-17T09:30`."""
        seconds = min(max(float(time * self.unit), -LATEST), LATEST)
        if self.date is None:
            return _clock(seconds)
        moment = self.local.moment(floor(seconds))
        is_twofold = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
        has_offsets = self.local.date is not None and self.local.date.tzinfo is not None
        offset = f"{moment:%z}" if has_offsets or is_twofold else ""
        clock = _clock(moment.hour * HOUR + moment.minute * 60 + moment.second + seconds % 1)
        return f"{moment:%Y-%m-%d}T{clock}{offset}"

    def window(self, window: Window) -> str:
        """Spell a window, as in `09:00-10:00`. No tour is out before time 0."""
        opens, closes = window
        ends = self.time(max(opens, min(0.0, closes))), self.time(closes)
        return ("/" if self.date else "-").join(ends)

    def schedule(self, changes: Iterable[tuple[float, Value]]) -> dict[str, Value]:
        """Spell values that hold from their rising times on, the first of them also before."""
        (first, value), *later = changes
        timed = [(first if first <= self.start else 0.0, value), *later]
        return {self.time(max(time, 0.0)): value for time, value in timed}


def _clocks(
    problem: Problem, date: datetime | None, start: float, end: float
) -> tuple[LocalTime, str | None]:
    """Return the clocks by which times are written, and the file's `timezone`.

    The zone gives way to the offset of time 0 where the reader would move times by its change: that
    is one before the first shift, or any if there is a matrix file, which goes by the clock.
    """
    local = replace(LocalTime.of(problem), date=date, hour=HOUR)
    if problem.date is None:
        return LocalTime(date), None if date else problem.timezone
    explicit = any(map(needs_matrix_file, map(problem.travel_of, problem.vehicles)))
    if problem.timezone and not local.changes_within(start, end if explicit else start):
        return local, problem.timezone
    origin = local.origin
    return LocalTime(origin, origin.tzinfo), "UTC" if origin.utcoffset() == timedelta() else None


def needs_matrix_file(travel: Travel) -> bool:
    """Return whether this travel is more than constant times with one profile."""
    return travel.times is None or (travel.speeds is not None and len(travel.speeds) > 1)


def _clock(time: float) -> str:
    minutes, seconds = divmod(time, 60)
    text = "{:02.0f}:{:02.0f}".format(*divmod(minutes, 60))
    return f"{text}:{'0' * (seconds < 10)}{_decimal(seconds)}" if seconds else text


def _decimal(number: float) -> str:
    return np.format_float_positional(number, precision=15, trim="-")
