"""Breaks: those that start in a window, and those that repeat by hours of driving or work."""

from collections.abc import Sequence
from math import inf

import numpy as np

from tdvrp.model.problem import ANY_TIME, Break, Problem, Vehicle
from tdvrp.model.status import SoFar
from tdvrp.model.validation.subject import Subject, each_vehicle

MAX_BREAKS = 30


def validate(problem: Problem) -> None:
    """Refuse a break that is of both kinds, or of neither."""
    for subject, vehicle in each_vehicle(problem):
        subject.require(isinstance(vehicle.breaks, Sequence), "breaks must be a list")
        subject.at_most(len(vehicle.breaks), MAX_BREAKS, "breaks")
        for rest in vehicle.breaks:
            subject.of_type(rest, "each break", Break)
            _values(subject, rest)
            _kind(subject, rest)
        if vehicle.so_far is not None:
            subject.of_type(vehicle.so_far, "so_far", SoFar)
            for hours in filter(len, (vehicle.so_far.driving, vehicle.so_far.work)):
                subject.require(len(hours) == len(vehicle.breaks), "so_far must list each break")
                for value in hours:
                    subject.number(value, "a time in so_far")


def counts_for(taken: Break, rule: Break) -> bool:
    """Whether taking one break starts the hours of another afresh."""
    return taken.repeats and rule.repeats and taken.duration >= rule.duration


def hours_so_far(vehicle: Vehicle, index: int) -> tuple[float, float]:
    """The driving and the work that count towards this break when the tour begins."""
    past = vehicle.so_far
    driving, work = (past.driving, past.work) if past else ((), ())
    return driving[index] if driving else 0.0, work[index] if work else 0.0


def _values(subject: Subject, rest: Break) -> None:
    subject.number(rest.duration, "break.duration")
    subject.number(rest.after, "break.after")
    for field in ("after_driving", "after_work"):
        subject.number(getattr(rest, field), f"break.{field}", high=inf)
        subject.require(getattr(rest, field) > 0, f"break.{field} must be more than 0")
    if rest.during is not None:
        subject.names(rest.during, "break.during")
        subject.known(rest.during, ("driving", "service"), "break.during", "activity")
    for field in ("paid", "empty"):
        if not isinstance(value := getattr(rest, field), bool | np.bool_):
            subject.refuse(f"break.{field} must be true or false, not {value!r}")


def _kind(subject: Subject, rest: Break) -> None:
    windowless = isinstance(rest.window, tuple | list) and tuple(rest.window) == ANY_TIME
    if rest.repeats:
        both = "a break with after_driving or after_work repeats, so it cannot have"
        subject.require(windowless, f"{both} a window")
        subject.require(rest.after == 0, f"{both} after")
    else:
        subject.require(not windowless, "a break needs a window, after_driving or after_work")
        subject.window(rest.window, "break.window")
