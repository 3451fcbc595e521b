"""Breaks with a window: a tour that overlaps it, and lasts long enough, owes the break.

A tour that lasts long enough beside the window owes the break too. It is then *moved*: the vehicle
has it once more among its breaks, as one that falls due by hours of work and does not repeat.

`pricing.placement` chooses where breaks lie, and `tour.pauses` keeps them there for the scans.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Break, Vehicle
from tdvrp.kernels.rules.rule import CLOCK, KernelRule
from tdvrp.kernels.tour.scratch import Pauses
from tdvrp.kernels.tour.state import Tour

HAS_MOVED = 1 << 30
"""Among the bits of the breaks that are taken, this stands for any moved ones."""


@inlined
def window_at(vehicle: Vehicle, rest: Break, clock: float) -> tuple[float, float]:
    """Return the first of a break's windows that has not closed by this time, or else the last."""
    row, last = int(rest.first_window), rest.first_window + rest.window_count - 1
    while row < last and clock > vehicle.break_windows[row].closes:
        row += 1
    return vehicle.break_windows[row].opens, vehicle.break_windows[row].closes


@inlined
def lies_beside(moved: Break, start: float, end: float, grace: float) -> bool:
    """Whether a tour lies in the time between windows that a moved break is for."""
    return start >= moved.due_from - grace and end <= moved.due_until + grace


@inlined
def _must_move(tour: Tour, moved: Break, taken: int, start: float, end: float) -> bool:
    grace = tour.instance.grace
    is_long = end - start > moved.after + grace
    return is_long and lies_beside(moved, start, end, grace) and not taken >> moved.original & 1


@inlined
def owes_break(tour: Tour, taken: int, start: float, end: float) -> bool:
    """Whether a break is due between these times that has no bit in `taken`."""
    vehicle, grace = tour.vehicle, tour.instance.grace
    for k in range(vehicle.windowed):
        rest = vehicle.breaks[k]
        overlaps = start < rest.due_until - grace and end > rest.due_from + grace
        if overlaps and end - start > rest.after + grace and not taken >> k & 1:
            return True
    for k in range(vehicle.unmoved, 0 if taken & HAS_MOVED else len(vehicle.breaks)):
        if _must_move(tour, vehicle.breaks[k], taken, start, end):
            return True
    return False


@inlined
def taken_breaks(tour: Tour, pauses: Pauses, count: int) -> int:
    """Return a bit for each break with a window among these pauses, and perhaps `HAS_MOVED`."""
    taken = 0
    for k in range(count):
        if 0 <= pauses[k].rest < tour.vehicle.windowed:
            taken |= 1 << pauses[k].rest
        elif pauses[k].rest >= tour.vehicle.unmoved:
            taken |= HAS_MOVED
    return taken


@inlined
def note_next_break(tour: Tour) -> None:
    """Tell the scans how long the chosen timetable may grow before it owes another break."""
    vehicle, chosen = tour.vehicle, tour.scratch.chosen
    taken = taken_breaks(tour, chosen.pauses, chosen.pause_count)
    for k in range(vehicle.windowed):
        rest = vehicle.breaks[k]
        due = max(rest.after, rest.due_from - chosen.start, chosen.end - rest.due_until)
        if not taken >> k & 1 and due < tour.duration_due:
            tour.duration_due, tour.due_break = due, rest.duration
    for k in range(vehicle.unmoved, 0 if taken & HAS_MOVED else len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        is_near = lies_beside(rest, chosen.start, chosen.end, tour.instance.grace)
        if is_near and rest.after < tour.duration_due:
            tour.duration_due, tour.due_break = rest.after, rest.duration


@inlined
def _keeps_moved_breaks(tour: Tour, taken: int) -> bool:
    """Whether the trial timetable takes just the moved breaks that it owes, each in time."""
    vehicle, trial, instance = tour.vehicle, tour.scratch.trial, tour.instance
    for k in range(vehicle.unmoved, len(vehicle.breaks)):
        rest, times = vehicle.breaks[k], 0
        for index in range(trial.pause_count):
            if trial.pauses[index].rest == k:
                times += 1
                if trial.pauses[index].begins - trial.start > rest.after + instance.grace:
                    return False
        if times != int(_must_move(tour, rest, taken, trial.start, trial.end)):
            return False
    return True


@linked
def costs(tour: Tour) -> float:
    trial = tour.scratch.trial
    taken = taken_breaks(tour, trial.pauses, trial.pause_count)
    if owes_break(tour, taken, trial.start, trial.end):
        return inf
    return inf if taken & HAS_MOVED and not _keeps_moved_breaks(tour, taken) else 0.0


RULE = KernelRule(lambda _, vehicle: vehicle.windowed, costs, CLOCK)
