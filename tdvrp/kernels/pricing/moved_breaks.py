"""Which moved breaks a tour may owe from a start, as far as that is known before it has any.

A break is moved if its tour lasts long enough for it, but lies beside its window. The labels of all
other tours leave it out, so that a day with a lunch break is scheduled as fast as it can be.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.instance import Break
from tdvrp.kernels.pricing.labels import NEVER_DUE
from tdvrp.kernels.rules.clock.breaks import lies_beside
from tdvrp.kernels.tour.state import Tour

_SLOWER = 1.1  # how much longer other traffic may make a tour


@inlined
def may_owe(tour: Tour, moved: Break, start: float) -> bool:
    """Whether the tour, from this start, may last long enough beside a window to owe this break."""
    labels, breaks = tour.scratch.labels, tour.vehicle.breaks
    bare_end = end = max(labels.bare_end, start + labels.bare_work)
    resting = 0.0  # at most, with the waits for other breaks
    for k in range(tour.vehicle.unmoved):
        rest = breaks[k]
        if k != moved.original and start < rest.due_until and end + resting > rest.due_from:
            resting += rest.duration + max(min(rest.opens - start, labels.bare_work), 0.0)
            end = max(end, rest.opens)
    is_long = _SLOWER * (end - start) + resting > moved.after
    return is_long and lies_beside(moved, start, bare_end, tour.instance.grace)


@inlined
def may_move_breaks(tour: Tour, start: float) -> bool:
    """Whether the tour, from this start, may owe any moved break."""
    for k in range(tour.vehicle.unmoved, len(tour.vehicle.breaks)):
        if may_owe(tour, tour.vehicle.breaks[k], start):
            return True
    return False


@inlined
def start_hours(tour: Tour, start: float) -> None:
    """Set the first label's hours, and note which breaks can fall due by them.

    A moved break can make its tour run into the next window. If nothing may be skipped, the tour
    waits for that window instead.
    """
    vehicle, labels, moves = tour.vehicle, tour.scratch.labels, False
    labels.awaited, end = -inf, max(labels.bare_end, start + labels.bare_work)
    for k in range(vehicle.windowed, len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        labels.driven[0, k], labels.worked[0, k] = rest.driven, rest.worked
        if k >= vehicle.unmoved:
            is_owed = may_owe(tour, rest, start)
            if is_owed and start + _SLOWER * (end - start) + rest.duration > rest.due_until:
                labels.has_skipped = True
                if not labels.may_skip:
                    is_owed, labels.awaited = False, rest.due_until
            labels.worked[0, k] = 0.0 if is_owed else NEVER_DUE
            moves |= is_owed
    labels.breaks = len(vehicle.breaks) if moves else vehicle.unmoved
    labels.interrupts = moves or vehicle.interrupts
