"""A problem's times as results show them."""

import math
import re
from contextlib import suppress
from datetime import datetime

from tdvrp.formats.benchmarks.parts import UNKNOWN_UNIT
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Problem

_CENTURY = 100 * 365 * 86_400


def has_clock(problem: Problem) -> bool:
    """Return whether times can be shown on a clock, as all but some benchmarks' can."""
    return problem.benchmark is None or problem.hour != UNKNOWN_UNIT


def clock_time(problem: Problem, time: float) -> str:
    """Return `08:15:00`, `25:30:00` or `2026-03-02 08:15:00+01:00`; nothing if it is endless."""
    seconds = time * 3600 / problem.hour
    if not abs(seconds) < _CENTURY:
        return ""
    whole = math.floor(seconds + 0.5)
    if problem.date:
        return LocalTime.of(problem).moment(whole * problem.hour / 3600).isoformat(" ", "seconds")
    minutes, rest = divmod(abs(whole), 60)
    return f"{'-' * (whole < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def read_clock_time(problem: Problem, text: str) -> float | None:
    """Return the time that `clock_time` has written, or None for any other text."""
    if found := re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d)", text):
        hours, minutes, seconds = map(int, found.groups())
        return (hours + minutes / 60 + seconds / 3600) * problem.hour
    with suppress(ValueError, OverflowError):
        return LocalTime.of(problem).time(datetime.fromisoformat(text)) if problem.date else None
    return None


def short_time(problem: Problem, time: float | None) -> str:
    """Return `08:15`, or on a later day `01:30 +1` or `Tue 01:30`; nothing if it is endless."""
    seconds = math.inf if time is None else time * 3600 / problem.hour
    if not abs(seconds) < _CENTURY:
        return ""
    whole = math.floor(seconds + 0.5)
    if problem.date:
        moment = LocalTime.of(problem).moment(whole * problem.hour / 3600)
        return f"{moment:%H:%M}" if moment.date() == problem.date.date() else f"{moment:%a %H:%M}"
    days, minutes = divmod(whole // 60, 24 * 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{text} {days:+}" if days else text
