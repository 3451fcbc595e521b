"""Breaks that repeat: after so much driving, or so much work. A longer one counts as a shorter."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.rules.rule import CLOCK, KernelRule
from tdvrp.kernels.tour.scratch import LOADING, Timetable
from tdvrp.kernels.tour.state import Tour


@inlined
def counts_as(vehicle: Vehicle, taken: int, rest: int) -> bool:
    """Whether taking one of the vehicle's breaks also counts as the repeating break `rest`."""
    breaks = vehicle.breaks
    if max(taken, rest) >= vehicle.unmoved:
        return taken == rest
    return taken >= vehicle.windowed and breaks[taken].duration >= breaks[rest].duration


@inlined
def _hours_left(tour: Tour, timetable: Timetable, k: int) -> tuple[float, float, float]:
    """Return the least time left in any stint of a break, and the last one's driving and work."""
    vehicle, rest = tour.vehicle, tour.vehicle.breaks[k]
    # What the clock and the driving would have read when the stint began, without other breaks.
    clock, driven, least = timetable.start - rest.worked, -rest.driven, inf
    for index in range(timetable.pause_count):
        pause = timetable.pauses[index]
        if counts_as(vehicle, pause.rest, k):
            least = min(least, rest.after_driving - (pause.driven - driven))
            least = min(least, rest.after_work - (pause.begins - clock))
            clock, driven = pause.begins + pause.duration, pause.driven
        elif pause.rest != LOADING:
            clock += pause.duration
    driving = rest.after_driving - (timetable.driving - driven)
    work = rest.after_work - (timetable.end - clock)
    return min(least, driving, work), driving, work


@inlined
def note_hours_left(tour: Tour) -> None:
    """Tell the scans how much the chosen timetable may grow before it owes another break.

    Breaks on the road move up as the tour grows, so only the last stint counts. Where breaks must
    wait for a stop, any stint can overflow, and only a price tells what comes of that.
    """
    vehicle, chosen = tour.vehicle, tour.scratch.chosen
    for k in range(vehicle.windowed, vehicle.unmoved):
        least, driving, work = _hours_left(tour, chosen, k)
        if not vehicle.breaks[k].in_driving:
            tour.stint_slack = min(tour.stint_slack, least)
        driving_due, duration_due = tour.driving + driving, chosen.end - chosen.start + work
        if driving_due < tour.driving_due or duration_due < tour.duration_due:
            tour.due_break = vehicle.breaks[k].duration
        tour.driving_due = min(tour.driving_due, driving_due)
        tour.duration_due = min(tour.duration_due, duration_due)


@linked
def costs(tour: Tour) -> float:
    instance = tour.instance
    for k in range(tour.vehicle.windowed, tour.vehicle.unmoved):
        if _hours_left(tour, tour.scratch.trial, k)[0] < -instance.grace - instance.slip:
            return inf
    return 0.0


RULE = KernelRule(lambda _, vehicle: vehicle.unmoved > vehicle.windowed, costs, CLOCK)
