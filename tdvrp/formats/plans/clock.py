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
