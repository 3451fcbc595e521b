"""A problem's times as results show them."""

import math

from tdvrp.formats.benchmarks.parts import UNKNOWN_UNIT
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Problem

_CENTURY = 100 * 365 * 86_400


def has_clock(problem: Problem) -> bool:
    """False for a benchmark whose times are bare numbers."""
    return problem.benchmark is None or problem.hour != UNKNOWN_UNIT


def clock_time(problem: Problem, time: float) -> str:
    """`08:15:00`, `25:30:00` or `2026-03-02 08:15:00+01:00`, as far as known. Empty for no end."""
    seconds = time * 3600 / problem.hour
    if not abs(seconds) < _CENTURY:
        return ""
    whole = math.floor(seconds + 0.5)
    if problem.date:
        return LocalTime.of(problem).moment(whole * problem.hour / 3600).isoformat(" ", "seconds")
    minutes, rest = divmod(abs(whole), 60)
    return f"{'-' * (whole < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def short_time(problem: Problem, time: float | None) -> str:
    """`08:15`. On a later day it is `01:30 +1`, or with dates `Tue 01:30`. Empty without an end."""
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
