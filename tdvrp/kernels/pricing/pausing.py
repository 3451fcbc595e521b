"""Give a tour the pauses of a timetable, so that its earliest and latest times include them."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.timetable import follow_trail
from tdvrp.kernels.rules.clock.breaks import note_next_break
from tdvrp.kernels.rules.clock.driving_hours import note_hours_left
from tdvrp.kernels.rules.clock.loading import loading_time
from tdvrp.kernels.tour.pauses import drop_pauses
from tdvrp.kernels.tour.scratch import LOADING, Timetable
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.timing import retime


@linked
def lift_breaks(tour: Tour) -> bool:
    """Time the tour with no pause but its loading. Returns whether it is then in time."""
    loads, trial = loading_time(tour) > 0.0, tour.scratch.trial
    follow_trail(tour, -1, loads)
    return take_pauses(tour, trial)


@linked
def take_pauses(tour: Tour, timetable: Timetable) -> bool:
    """Time the tour with a timetable's pauses. One that interrupts moves to the stop before."""
    is_current = tour.pause_count == timetable.pause_count and tour.is_timed
    drop_pauses(tour)
    for k in range(timetable.pause_count):
        new, pause = timetable.pauses[k], tour.pauses[k]
        gap, ahead = new.gap + int(new.ahead and new.into > 0.0), new.ahead and new.into == 0.0
        is_current &= pause.gap == gap and pause.rest == new.rest and pause.ahead == ahead
        is_timed = new.into == 0.0 and new.rest < tour.vehicle.windowed
        opens, closes = (new.opens, new.closes) if is_timed else (-inf, inf)
        is_current &= pause.into == new.into and pause.opens == opens
        tour.pauses[k] = new
        pause.gap, pause.ahead, pause.opens, pause.closes = gap, ahead, opens, closes
        tour.paused += new.duration
        if new.rest != LOADING and not tour.vehicle.breaks[new.rest].paid:
            tour.unpaid += new.duration
    tour.pause_count = timetable.pause_count
    tour.is_timed = is_current or retime(tour, 0, tour.size - 1)
    return tour.is_timed


@inlined
def keep_pauses(tour: Tour) -> None:
    """Leave the chosen timetable's pauses in the tour, for the scans.

    On a tiny problem they do without them, and leave every place to its exact price.
    """
    tour.start = tour.scratch.chosen.start
    if tour.instance.tiny or not take_pauses(tour, tour.scratch.chosen):
        lift_breaks(tour)
        tour.duration_due = -inf
    else:
        note_next_break(tour)
        note_hours_left(tour)
