"""Earliest and latest times along a tour. They decide the windows, and leave breaks aside."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT, RELOAD, START, Action, Instance
from tdvrp.kernels.tour.legs import drive, drive_back
from tdvrp.kernels.tour.scratch import EARLIEST, PLANNED
from tdvrp.kernels.tour.state import Tour, action_at, reassess
from tdvrp.kernels.travel.arcs import arrival, length


@inlined
def departure_after(instance: Instance, action: Action, arrives: float) -> float:
    """When a vehicle leaves an action that it reaches at `arrives`: never, if that is too late."""
    if arrives > action.closes:
        return inf
    opens = action.opens
    if action.window_count > 1:
        row = action.first_window
        while arrives > instance.windows[row].closes:
            row += 1
        opens = instance.windows[row].opens
    return max(arrives, opens) + action.service


@inlined
def latest_arrival(instance: Instance, action: Action, leaves: float) -> float:
    """The latest arrival at an action from which a vehicle leaves by `leaves`, given one does."""
    begins, closes = leaves - action.service, action.closes
    if action.window_count > 1:
        row = action.first_window + action.window_count - 1
        while row > action.first_window and instance.windows[row].opens > begins + instance.grace:
            row -= 1
        closes = instance.windows[row].closes
    return min(begins, closes)


@inlined
def ready_at(tour: Tour, position: int) -> float:
    """When a start or reload has its trip's stock; minus infinity for other visits."""
    if tour.instance.has_releases:
        kind = action_at(tour, position).kind
        if kind == RELOAD or kind == START:
            return tour.holds[position].release
    return -inf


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
    if not _push_earliest(tour, first, last):
        return False
    _pull_latest(tour, first, last)
    return True


@inlined
def _push_earliest(tour: Tour, first: int, last: int) -> bool:
    instance, visits, actions = tour.instance, tour.visits, tour.vehicle.actions
    if first == 0:
        visits[0].earliest = max(actions[visits[0].action].opens, ready_at(tour, 0))
        visits[0].busy, first = 0.0, 1
    before = visits[first - 1]
    clock, busy = before.earliest, before.busy + actions[before.action].service
    for position in range(first, tour.size):
        visit = visits[position]
        action = actions[visit.action]
        arrives = drive(tour, position - 1, EARLIEST, clock)
        busy += arrives - clock
        clock = departure_after(instance, action, max(arrives, ready_at(tour, position)))
        if clock == inf:
            return False
        if position > last and clock == visit.earliest:
            change = busy - visit.busy
            for later in range(position, tour.size):
                visits[later].busy += change
            break
        visit.earliest, visit.busy = clock, busy
        busy += action.service
    tour.scratch.ticks += 2 * (position - first + 1)
    return True


@inlined
def _pull_latest(tour: Tour, first: int, last: int) -> None:
    instance, visits, actions = tour.instance, tour.visits, tour.vehicle.actions
    if last == tour.size - 1:
        visits[last].latest, visits[last].remaining = actions[visits[last].action].closes, 0.0
        last -= 1
    after = visits[last + 1]
    clock, remaining = after.latest, after.remaining + actions[after.action].service
    for position in range(last, -1, -1):
        visit = visits[position]
        action = actions[visit.action]
        leaves = drive_back(tour, position, clock)
        remaining += clock - leaves
        clock = latest_arrival(instance, action, leaves)
        if position < first and clock == visit.latest:
            change = remaining - visit.remaining
            for earlier in range(position + 1):
                visits[earlier].remaining += change
            break
        visit.latest, visit.remaining = clock, remaining
        remaining += action.service
    tour.scratch.ticks += 2 * (last - position + 1)


@inlined
def connect(tour: Tour, position: int) -> None:
    """Measure the leg from a position to the next, at the planned time."""
    network, visit, following = (
        tour.vehicle.network,
        tour.visits[position],
        tour.visits[position + 1],
    )
    if network.form == CONSTANT:
        visit.leg = arrival(network, visit.location, following.location, 0.0)
    else:
        visit.leg = drive(tour, position, PLANNED, visit.planned) - visit.planned
    visit.length = length(network, visit.location, following.location)


@inlined
def plan_next(tour: Tour, position: int) -> None:
    """Carry the planned time over the leg from a position, to the next departure."""
    if tour.vehicle.network.form != CONSTANT:
        visit, action = tour.visits[position], action_at(tour, position + 1)
        arrives = min(visit.planned + visit.leg, action.closes)
        tour.visits[position + 1].planned = departure_after(tour.instance, action, arrives)


@inlined
def add_up(tour: Tour) -> None:
    """Sum work and length afresh, so that no rounding error builds up."""
    visits, actions = tour.visits, tour.vehicle.actions
    work = distance = 0.0
    for position in range(tour.size - 1):
        work += visits[position].leg + actions[visits[position].action].service
        distance += visits[position].length
    tour.work, tour.length = work, distance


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
