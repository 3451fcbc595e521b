"""Pack a vehicle's breaks: first those with a window, then those that repeat, then moved ones."""

from math import inf
from typing import Any

import numpy as np

from tdvrp.kernels.instance import BREAK, OPENING
from tdvrp.model.problem import ANY_TIME, Break, Problem, Vehicle, Window
from tdvrp.model.rules.breaks import (
    BesideWindow,
    can_fall_due,
    deterrent,
    hours_so_far,
    openings,
    precedes,
    stretches,
)


def break_order(vehicle: Vehicle) -> list[int]:
    """Return the indices of the breaks that can fall due, as kernels number them."""
    keys = [(rest.repeats, *rest.window) for rest in vehicle.breaks]
    return [k for k in sorted(range(len(keys)), key=keys.__getitem__) if can_fall_due(vehicle, k)]


def moved_breaks(problem: Problem, vehicle: Vehicle) -> list[BesideWindow]:
    """Return the stretches beside breaks' windows in which a tour can be long enough to owe one."""
    (opens, closes), found = vehicle.shift, []
    for stretch in stretches(vehicle.breaks, problem.hour):
        longest = min(min(stretch.until, closes) - max(stretch.since, opens), vehicle.max_duration)
        can_start = vehicle.depart == "best" or stretch.since <= opens + problem.tolerance
        if can_start and longest > vehicle.breaks[stretch.rest].after:
            found.append(stretch)
    return found


def pack_breaks(problem: Problem, vehicle: Vehicle) -> tuple[list[Break], dict[str, Any]]:
    """Return the breaks in the kernels' order, and the packed vehicle's fields that hold them."""
    order, moved = break_order(vehicle), moved_breaks(problem, vehicle)
    rests = [vehicle.breaks[k] for k in (*order, *(stretch.rest for stretch in moved))]
    table, windows = np.zeros(len(rests), BREAK), list[Window]()
    for row, rest in zip(table, rests, strict=True):
        row["duration"], row["after"] = rest.duration, -inf if rest.always else rest.after
        row["paid"], row["empty"], row["limits_load"] = rest.paid, rest.empty, bool(rest.max_load)
        row["in_driving"], row["in_service"] = (
            a in rest.interrupts for a in ("driving", "service")
        )
        row["deterrent"] = deterrent(problem, vehicle, rest)
        row["opens"], row["closes"] = rest.window
        row["due_from"], row["due_until"] = ANY_TIME if rest.always else rest.window
        row["after_driving"], row["after_work"] = rest.after_driving, rest.after_work
    for row, index in zip(table, order, strict=False):
        own = [] if vehicle.breaks[index].repeats else openings(vehicle.breaks[index])
        row["first_window"], row["window_count"] = len(windows), len(own)
        row["driven"], row["worked"] = hours_so_far(vehicle, index)
        windows += own
    for k, first in enumerate(timed := [rest for rest in rests[: len(order)] if not rest.repeats]):
        later = (j for j in range(k + 1, len(timed)) if precedes(first, timed[j]))
        table["precedes"][k] = sum(1 << j for j in later)
    for row, stretch in zip(table[len(order) :], moved, strict=True):
        row["due_from"], row["due_until"] = stretch.since, stretch.until
        row["after_work"], row["original"] = row["after"], order.index(stretch.rest)
    return rests, {
        "breaks": table,
        "windowed": len(timed),
        "unmoved": len(order),
        "break_windows": np.array(windows, OPENING),
    }
