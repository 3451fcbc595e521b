"""When a service takes place, given its windows and the release of its stock."""

from math import inf

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.instance import RELOAD, START, Action, Instance
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def window_row(instance: Instance, action: Action, time: float) -> int:
    """Return the first of an action's rows of windows that is open then or later, or the last."""
    row, last = int(action.first_window), action.first_window + action.window_count - 1
    while row < last and time > instance.windows[row].closes:
        row += 1
    return row


@inlined
def next_opening(instance: Instance, action: Action, time: float) -> float:
    """When the window opens in which a service that is ready at this time starts."""
    if action.window_count > 1:
        return instance.windows[window_row(instance, action, time)].opens
    return action.opens


@inlined
def departure_after(instance: Instance, action: Action, arrives: float) -> float:
    """When a vehicle leaves an action that it reaches at `arrives`: never, if that is too late."""
    if arrives > action.closes:
        return inf
    return max(arrives, next_opening(instance, action, arrives)) + action.service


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
