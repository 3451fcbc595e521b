"""The longest that a vehicle stands idle before a service.

A wait that is too long is mended by beginning its trip later: the tour's start, or the reload
before it. That may take a stop into a later window, and so cause another wait. Doing so until all
fit gives the earliest valid timetable, since leaving later never arrives earlier.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import RELOAD
from tdvrp.kernels.rules.clock.ride_limits import BROKEN, KEPT, PUT_OFF
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.tour.legs import drive, drive_back
from tdvrp.kernels.tour.scratch import PLANNED
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import latest_arrival, next_opening


@linked
def put_off_trips(tour: Tour) -> int:
    """Put off the beginning of each trip that waits too long in the trial timetable."""
    vehicle, times, verdict, trip = tour.vehicle, tour.scratch.trial.times, KEPT, 0
    tour.scratch.ticks += tour.size
    for position in range(1, tour.size - 1):
        excess = _wait_before(tour, position) - vehicle.max_wait
        if action_at(tour, position).kind == RELOAD:
            trip = position
        elif excess > tour.instance.grace + tour.instance.slip:
            if trip == 0 and vehicle.fixed_start:
                return BROKEN
            later = times[trip].begins + _delay_for(tour, trip, position, excess)
            times[trip].not_before, verdict = max(times[trip].not_before, later), PUT_OFF
    return verdict


@inlined
def _wait_before(tour: Tour, position: int) -> float:
    times = tour.scratch.trial.times
    return times[position].waited - times[position - 1].waited


@linked
def _delay_for(tour: Tour, trip: int, position: int, delay: float) -> float:
    """Return how much later a trip must begin so as to reach a position later by `delay`."""
    times = tour.scratch.trial.times
    for gap in range(position - 1, trip - 1, -1):
        departs = times[gap].departs
        delay = drive_back(tour, gap, drive(tour, gap, PLANNED, departs) + delay) - departs
        delay = max(delay, tour.instance.nudge)  # a step of the arc may have to be passed
        if gap > trip:
            ready = _ready_for(tour, gap, times[gap].begins + delay)
            delay = ready - times[gap].begins + _wait_before(tour, gap)
    tour.scratch.ticks += 4 * (position - trip)
    return delay


@inlined
def _ready_for(tour: Tour, position: int, begins: float) -> float:
    """Return the earliest arrival from which a service begins at this time or later."""
    instance, action = tour.instance, action_at(tour, position)
    opens = next_opening(instance, action, begins - instance.slip)
    if opens <= begins:
        return begins
    closed = latest_arrival(instance, action, begins + action.service) + instance.nudge
    return max(closed, opens - tour.vehicle.max_wait)


@linked
def costs(tour: Tour) -> float:
    return 0.0 if put_off_trips(tour) == KEPT else inf


RULE = KernelRule(
    lambda _, vehicle: vehicle.max_wait < inf,
    costs,
    Shortcut.TOTAL_LOAD | Shortcut.PLAIN_ESTIMATES,
    monotone=False,
    puts_off=True,
)
