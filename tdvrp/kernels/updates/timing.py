"""Bring a tour's earliest, latest and planned times up to date, with its pauses where they are."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.rules.clock.deadlines import earliest_fees, fee_and_due, may_be_late
from tdvrp.kernels.tour.legs import drive, drive_back
from tdvrp.kernels.tour.pauses import (
    first_pause_from,
    leave_pausing,
    pause_time,
    pauses_in,
    reach_pausing,
)
from tdvrp.kernels.tour.scratch import EARLIEST, PLANNED
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import departure_after, latest_arrival, ready_at
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.updates.assessment import add_up, reassess


@linked
def retime(tour: Tour, first: int, last: int) -> bool:
    """Update the times after the visits from `first` to `last` have changed.

    Each pass stops where a time stays as it was. Returns whether all windows can be met; if not,
    the times are left half done.
    """
    if not tour.vehicle.timed:
        return tour.work < inf
    if tour.instance.has_releases:
        first, last = 0, tour.size - 1
    is_soft = len(tour.instance.deadline_costs) > 0
    last = _push_earliest(tour, first, last, is_soft)
    if last < 0:
        return False
    _pull_latest(tour, first, last, is_soft)
    if is_soft:
        tour.late_fees = earliest_fees(tour)
    return True


@linked
def allow_lateness(tour: Tour) -> None:
    """Let the latest times keep the windows alone, whatever that costs, until the next `retime`.

    That must then cover the whole tour.
    """
    _pull_latest(tour, 0, tour.size - 1, False)
    tour.late_fees, tour.is_timed = 0.0, False


@inlined
def _gap_of(tour: Tour, pause: int) -> int:
    return tour.pauses[pause].gap if 0 <= pause < tour.pause_count else -1


@inlined
def _push_earliest(tour: Tour, first: int, last: int, is_soft: bool) -> int:
    """Returns the last position that has changed or may be due at another time; -1 if late."""
    instance, visits, actions = tour.instance, tour.visits, tour.vehicle.actions
    if first == 0:
        visits[0].earliest = max(actions[visits[0].action].opens, ready_at(tour, 0))
        visits[0].busy, first = 0.0, 1
    before, due_anew = visits[first - 1], last
    clock, busy = before.earliest, before.busy + actions[before.action].service
    paused = _gap_of(tour, first_pause_from(tour, first - 1))
    for position in range(first, tour.size):
        visit = visits[position]
        action = actions[visit.action]
        if position - 1 == paused:
            pause, end = pauses_in(tour, paused)
            here = visits[paused].location
            arrives = reach_pausing(tour, pause, end, here, visit.location, clock)
            busy += tour.scratch.driven + pause_time(tour, pause, end)
            paused = _gap_of(tour, end)
        else:
            arrives = drive(tour, position - 1, EARLIEST, clock)
            busy += arrives - clock
        clock = departure_after(instance, action, max(arrives, ready_at(tour, position)))
        if clock == inf:
            return -1
        if position > last and clock == visit.earliest:
            change = busy - visit.busy
            for later in range(position, tour.size):
                visits[later].busy += change
            break
        if is_soft and may_be_late(tour.vehicle, action, max(clock, visit.earliest)):
            due_anew = max(due_anew, position)
        visit.earliest, visit.busy = clock, busy
        busy += action.service
    tour.scratch.ticks += 2 * (position - first + 1)
    return due_anew


@inlined
def _pull_latest(tour: Tour, first: int, last: int, thrifty: bool) -> None:
    instance, visits, actions = tour.instance, tour.visits, tour.vehicle.actions
    if last == tour.size - 1:
        visits[last].latest, visits[last].remaining = actions[visits[last].action].closes, 0.0
        last -= 1
    after = visits[last + 1]
    clock, remaining = after.latest, after.remaining + actions[after.action].service
    paused = _gap_of(tour, first_pause_from(tour, last + 1) - 1)
    for position in range(last, -1, -1):
        visit = visits[position]
        action = actions[visit.action]
        if position == paused:
            pause, end = pauses_in(tour, paused)
            leaves = leave_pausing(tour, pause, end, clock)
            remaining += tour.scratch.driven + pause_time(tour, pause, end)
            paused = _gap_of(tour, pause - 1)
        else:
            leaves = drive_back(tour, position, clock)
            remaining += clock - leaves
        if thrifty:
            due = fee_and_due(instance, action, visit.earliest - action.service)[1]
            leaves = min(leaves, due + action.service)
        clock = latest_arrival(instance, action, leaves)
        if position < first and clock == visit.latest:
            change = remaining - visit.remaining
            for earlier in range(position + 1):
                visits[earlier].remaining += change
            break
        visit.latest, visit.remaining = clock, remaining
        remaining += action.service
    tour.scratch.ticks += (3 if thrifty else 2) * (last - position + 1)


@inlined
def connect(tour: Tour, position: int) -> None:
    """Measure the leg from a position to the next, at the planned time."""
    network = tour.vehicle.network
    visit, following = tour.visits[position], tour.visits[position + 1]
    if network.form == CONSTANT:
        visit.leg = arrival(network, visit.location, following.location, 0.0)
    else:
        visit.leg = drive(tour, position, PLANNED, visit.planned) - visit.planned
    visit.length = length(network, visit.location, following.location)


@inlined
def plan_next(tour: Tour, position: int) -> None:
    """Carry the planned time over the leg from a position, to the next departure."""
    if tour.vehicle.network.form != CONSTANT or tour.vehicle.scheduled:
        visit, action = tour.visits[position], action_at(tour, position + 1)
        arrives = visit.planned + visit.leg
        for k in range(tour.pause_count):
            if tour.pauses[k].gap == position:
                arrives = max(arrives, tour.pauses[k].opens) + tour.pauses[k].duration
        arrives = min(arrives, action.closes)
        tour.visits[position + 1].planned = departure_after(tour.instance, action, arrives)


@linked
def replan(tour: Tour, start: float) -> None:
    """Measure all legs along the schedule that begins at `start`."""
    tour.visits[0].planned = start
    for position in range(tour.size - 1):
        connect(tour, position)
        plan_next(tour, position)
    add_up(tour)
    reassess(tour)
    tour.summed = False
    tour.scratch.ticks += 2 * tour.size


@inlined
def follow_best_start(tour: Tour) -> None:
    """Let the planned times of a priced tour be those of its best start."""
    if tour.size > 2 and (tour.vehicle.network.form != CONSTANT or tour.vehicle.scheduled):
        replan(tour, max(tour.start, tour.visits[0].earliest))
