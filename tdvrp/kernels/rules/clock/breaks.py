"""Breaks with a window: a tour that overlaps it, and lasts long enough, owes the break.

`pricing.placement` chooses where breaks lie, and `tour.pauses` keeps them there for the scans.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Action, Instance, Vehicle
from tdvrp.kernels.rules.rule import CLOCK, LIMIT, Rule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING, Pauses
from tdvrp.kernels.tour.state import Tour, action_at, first_gap, stop_count
from tdvrp.kernels.tour.windows import departure_after, window_row
from tdvrp.kernels.travel.arcs import step_row_at, step_rows, step_value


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
