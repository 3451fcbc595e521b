"""A problem's times as results show them."""

import math
from datetime import timedelta

from tdvrp.formats.benchmarks.parts import UNKNOWN_UNIT
from tdvrp.model.problem import Problem

_CENTURY = 100 * 365 * 86_400


def has_clock(problem: Problem) -> bool:
    """False for a benchmark whose times are bare numbers."""
    return problem.benchmark is None or problem.hour != UNKNOWN_UNIT


def clock_time(problem: Problem, time: float) -> str:
    """`08:15:00`, `25:30:00` or, with dates, `2026-03-02 08:15:00`. Empty if there is no end."""
    seconds = time * 3600 / problem.hour
    if not abs(seconds) < _CENTURY:
        return ""
    whole = math.floor(seconds + 0.5)
    if problem.date:
        return f"{problem.date + timedelta(seconds=whole):%Y-%m-%d %H:%M:%S}"
    minutes, rest = divmod(abs(whole), 60)
    return f"{'-' * (whole < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def short_time(problem: Problem, time: float | None) -> str:
    """`08:15`. On a later day it is `01:30 +1`, or with dates `Tue 01:30`. Empty without an end."""
    seconds = math.inf if time is None else time * 3600 / problem.hour
    if not abs(seconds) < _CENTURY:
        return ""
    days, minutes = divmod(math.floor(seconds + 0.5) // 60, 24 * 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    if days and problem.date:
        return f"{problem.date + timedelta(days=days):%a} {text}"
    return f"{text} {days:+}" if days else text
