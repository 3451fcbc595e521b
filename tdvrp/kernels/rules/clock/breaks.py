"""Breaks with a window: a tour that overlaps it, and lasts long enough, owes the break.

`pricing.placement` chooses where breaks lie, and `tour.pauses` keeps them there for the scans.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.rules.rule import CLOCK, Rule
from tdvrp.kernels.tour.scratch import Pauses
from tdvrp.kernels.tour.state import Tour


@inlined
def owes_break(tour: Tour, taken: int, start: float, end: float) -> bool:
    """Whether a break is due between these times that has no bit in `taken`."""
    grace = tour.instance.grace
    for k in range(tour.vehicle.windowed):
        rest = tour.vehicle.breaks[k]
        overlaps = start < rest.closes - grace and end > rest.opens + grace
        if overlaps and end - start > rest.after + grace and not taken >> k & 1:
            return True
    return False


@inlined
def taken_breaks(tour: Tour, pauses: Pauses, count: int) -> int:
    """A bit for each break with a window among these pauses."""
    taken = 0
    for k in range(count):
        if 0 <= pauses[k].rest < tour.vehicle.windowed:
            taken |= 1 << pauses[k].rest
    return taken


@inlined
def note_next_break(tour: Tour) -> None:
    """Tell the scans how long the chosen timetable may grow before it owes another break."""
    chosen = tour.scratch.chosen
    taken = taken_breaks(tour, chosen.pauses, chosen.pause_count)
    for k in range(tour.vehicle.windowed):
        rest = tour.vehicle.breaks[k]
        due = max(rest.after, rest.opens - chosen.start, chosen.end - rest.closes)
        if not taken >> k & 1 and due < tour.duration_due:
            tour.duration_due, tour.due_break = due, rest.duration


@linked
def costs(tour: Tour) -> float:
    trial = tour.scratch.trial
    taken = taken_breaks(tour, trial.pauses, trial.pause_count)
    return inf if owes_break(tour, taken, trial.start, trial.end) else 0.0


RULE = Rule(lambda _, vehicle: vehicle.windowed, costs, CLOCK)
