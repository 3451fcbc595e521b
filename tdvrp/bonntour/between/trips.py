"""The trips of a tour, which lie between two visits of a depot, as places of their own."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.solution.changes import Change, add, add_action
from tdvrp.kernels.tour.state import Tour
from tdvrp.operators.between.remainders import Remainder


@linked
def trip_origin(tour: Tour, position: int) -> int:
    """Return the position of the last start or reload up to this one."""
    while position > 0 and tour.visits[position].action != tour.vehicle.reload:
        position -= 1
    return position


@linked
def trip_end(tour: Tour, origin: int) -> int:
    """Return the position of the next reload after this one, or of the end."""
    position = origin + 1
    while position < tour.size - 1 and tour.visits[position].action != tour.vehicle.reload:
        position += 1
    return position


@inlined
def confine(remainder: Remainder, origin: int, end: int) -> None:
    """Leave no room for a sequence to begin outside one trip."""
    for k in range(remainder.size):
        if not origin <= remainder.stops[k].position < end:
            remainder.stops[k].room = -1


@linked
def add_trip(target: Change, source: Change, ahead: int, behind: int) -> None:
    """Add the stops of one change to another, but for so many at its beginning and at its end."""
    last, seen = -behind, 0
    for k in range(source.count):
        last += abs(source.parts[k].last - source.parts[k].first) + 1
    for k in range(source.count):
        part = source.parts[k]
        step = 1 if part.first <= part.last else -1
        for position in range(part.first, part.last + step, step):
            seen += 1
            if ahead < seen <= last and part.tour < 0:
                add_action(target, position)
            elif ahead < seen <= last:
                add(target, source.solution.tours[part.tour], position, position)
