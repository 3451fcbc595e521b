"""Breaks: those that start in a window, and those that repeat by hours of driving or work."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from tdvrp.model.problem import ANY_TIME, Break, Problem, Vehicle, Window
from tdvrp.model.validation.subject import Subject, each_vehicle
from tdvrp.model.windows import ordered

MAX_BREAKS = 30
_TIE = 1e-4  # money, by which a timetable with a break less wins over one that costs the same
_ANOTHER_DAY = 22.5  # hours between two windows; a day may be short when the clocks change


class BesideWindow(NamedTuple):
    """A time beside a break's windows. A tour within it that outlasts `after` moves the break."""

    rest: int
    since: float
    until: float


def validate(problem: Problem) -> None:
    """Refuse a break that is of both kinds, or of neither."""
    for subject, vehicle in each_vehicle(problem):
        subject.at_most(len(vehicle.breaks), MAX_BREAKS, "breaks")
        for rest in vehicle.breaks:
            _kind(subject, rest)
            subject.known(rest.max_load, vehicle.capacity, "break.max_load", "capacity")
        if vehicle.so_far is not None:
            for hours in filter(len, (vehicle.so_far.driving, vehicle.so_far.work)):
                subject.require(len(hours) == len(vehicle.breaks), "so_far must list each break")


def counts_for(taken: Break, rule: Break) -> bool:
    """Whether taking one break starts the hours of another afresh."""
    return taken.repeats and rule.repeats and taken.duration >= rule.duration


def precedes(first: Break, second: Break) -> bool:
    """Whether a tour that takes both of these breaks, which have windows, takes them in this order.

    Where one's window lies inside the other's, either may come first.
    """
    (opens, closes), (later_opens, later_closes) = first.window, second.window
    return opens <= later_opens and closes <= later_closes


def openings(rest: Break) -> list[Window]:
    """Return the windows in which the break may start, in order. `window` sets their outer ends."""
    first, last = rest.window
    inner = [w for w in ordered(rest.windows) if w[0] <= last and w[1] >= first] or [rest.window]
    inner[0] = first, inner[0][1]
    inner[-1] = inner[-1][0], last
    return inner


def stretches(breaks: Sequence[Break], hour: float) -> list[BesideWindow]:
    """Return the times in which a tour could otherwise dodge a break that has an `after`.

    Breaks that are alike but for the day of their window are one rule, which a tour keeps on
    whichever day it drives.
    """
    rules: list[list[int]] = []
    for index in sorted(range(len(breaks)), key=lambda k: tuple(breaks[k].window)):
        if 0 < breaks[index].after < inf:
            days = next((r for r in rules if _follows(breaks[r[-1]], breaks[index], hour)), None)
            if days is None:
                rules.append(days := [])
            days.append(index)
    found = []
    for days in rules:
        found.append(BesideWindow(days[0], -inf, breaks[days[0]].window[0]))
        found += [
            BesideWindow(k, breaks[k].window[1], breaks[n].window[0]) for k, n in pairwise(days)
        ]
        found.append(BesideWindow(days[-1], breaks[days[-1]].window[1], inf))
    return found


def is_moved(rest: Break, window: Window | None) -> bool:
    """Whether a plan's stop with this window can be `rest`, taken outside its own windows."""
    if window is None or not rest.after:
        return False
    is_own = any(window[0] == opens for opens, _ in openings(rest))
    return not is_own and (window[0] >= rest.window[1] - 1e-3 or window[1] <= rest.window[0])


def can_fall_due(vehicle: Vehicle, index: int) -> bool:
    """Whether any tour of the vehicle can be long enough to need this break."""
    rest, (driven, worked) = vehicle.breaks[index], hours_so_far(vehicle, index)
    longest = min(vehicle.shift[1] - vehicle.shift[0], vehicle.max_duration)
    if not rest.repeats:
        return not rest.after or rest.after < longest
    driving = min(longest, vehicle.max_driving)
    return rest.after_driving < driven + driving or rest.after_work < worked + longest


def deterrent(problem: Problem, vehicle: Vehicle, rest: Break) -> float:
    """Return what a break adds where two timetables are compared, though nobody pays it.

    If a tour could take it without need, that is at least the wages which it would save.
    """
    regular, overtime = vehicle.cost_per_hour, (vehicle.overtime or vehicle).cost_per_hour
    if not (rest.repeats or rest.after):
        rate = 0.0
    elif rest.paid:  # overtime at a lower rate can replace hours of `min_paid`
        rate = max(regular - overtime, 0.0) if vehicle.min_paid else 0.0
    else:
        rate = max(regular, overtime) + max((pay for _, pay in vehicle.extra_per_hour), default=0.0)
    return _TIE + rate * rest.duration / problem.hour


def _follows(earlier: Break, later: Break, hour: float) -> bool:
    alike = (earlier.duration, earlier.after) == (later.duration, later.after)
    return alike and later.window[0] - earlier.window[0] >= _ANOTHER_DAY * hour


def hours_so_far(vehicle: Vehicle, index: int) -> tuple[float, float]:
    """The driving and the work that count towards this break when the tour begins."""
    past = vehicle.so_far
    driving, work = (past.driving, past.work) if past else ((), ())
    return driving[index] if driving else 0.0, work[index] if work else 0.0


def _kind(subject: Subject, rest: Break) -> None:
    windowless = isinstance(rest.window, tuple | list) and tuple(rest.window) == ANY_TIME
    if rest.repeats:
        for field in ("after_driving", "after_work"):
            subject.require(getattr(rest, field) > 0, f"break.{field} must be more than 0")
        both = "a break with after_driving or after_work repeats, so it cannot have"
        subject.require(windowless and not rest.windows, f"{both} a window")
        subject.require(rest.after == 0, f"{both} after")
        subject.require(not rest.always, f"{both} always")
    else:
        subject.require(not windowless, "a break needs a window, after_driving or after_work")
        subject.window(rest.window, "break.window")
        subject.require(not (rest.always and rest.after), "a break has always or after, not both")
