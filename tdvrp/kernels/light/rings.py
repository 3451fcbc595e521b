"""Tours as rings of linked stops, in which a stop comes and goes in constant time.

Stop `i` is item `i`, and stop `depot + t` closes the ring of tour `t`. Costs are lengths.
The one leg of an empty ring is minus the fixed cost, so its first stop pays for the tour.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.compiler.struct import BoundTable, IndexTable, Ints, Struct, from_dtype, records

STOP = records(
    location="u4",
    tour="u4",  # `Rings.nowhere` while it is out
    before="u4",
    after="u4",
    location_before="u4",
    location_after="u4",
    leg_before="f4",
    leg_after="f4",
)
_WAS_OUT = -1


class Rings(Struct):
    """`order[k]` is a tour with stops for k < `used`, as in `Solution`."""

    table: BoundTable  # [location, location], symmetric; without rows if there are `points`
    points: BoundTable  # [location, axis] in the plane
    rounds: bool  # the lines between them, to whole numbers
    fixed_cost: float
    sizes: Ints
    stops: Annotated[NDArray[np.void], from_dtype(STOP)[::1]]
    depot: int
    nowhere: int  # a tour that never has room
    cost: float  # only its changes have a meaning

    room: Ints  # by tour, as are the next two
    counts: Ints
    place: Ints
    order: Ints
    used: int
    most_used: int

    journal: IndexTable  # rows of a stop, and the one that it followed
    entries: int


def new_rings(
    locations: Ints, home: int, sizes: Ints, capacity: int, tours: int, **lengths: Any
) -> Rings:
    """Room for this many tours from the location `home`. No stop is linked yet."""
    stops, nothing = np.zeros(len(sizes) + tours, STOP), np.zeros((0, 2))
    stops["location"] = np.append(locations, np.full(tours, home))
    stops["tour"] = np.append(np.full(len(sizes), tours), np.arange(tours))
    return Rings(
        **{"table": nothing, "points": nothing} | lengths,
        sizes=sizes,
        stops=stops,
        depot=len(sizes),
        nowhere=tours,
        room=np.append(np.full(tours, capacity), -1),
        counts=np.zeros(tours, np.int64),
        place=np.arange(tours),
        order=np.arange(tours),
        most_used=tours - 1,
        journal=np.zeros((2 * len(sizes), 2), np.int32),
    )


@inlined
def length(rings: Rings, here: int, there: int) -> float:
    """Between two locations."""
    if len(rings.table) > 0:
        return rings.table[here, there]
    across = rings.points[here, 0] - rings.points[there, 0]
    up = rings.points[here, 1] - rings.points[there, 1]
    line: float = np.sqrt(across * across + up * up)
    rounded: float = np.rint(line)
    return either(rings.rounds, rounded, line)


@inlined
def distance(rings: Rings, one: int, other: int) -> float:
    """Between two stops."""
    return length(rings, rings.stops[one].location, rings.stops[other].location)


@inlined
def neighbour(rings: Rings, stop: int, forwards: bool) -> int:
    """The stop after this one, or the one before."""
    return either(forwards, rings.stops[stop].after, rings.stops[stop].before)


@inlined
def leg(rings: Rings, stop: int, forwards: bool) -> float:
    """The distance to that `neighbour`."""
    return either(forwards, rings.stops[stop].leg_after, rings.stops[stop].leg_before)


@inlined
def link(rings: Rings, first: int, second: int) -> float:
    """Let one stop follow another. Returns the leg between them."""
    one, other = rings.stops[first], rings.stops[second]
    way = either(first == second, -rings.fixed_cost, distance(rings, first, second))
    one.after, one.location_after, one.leg_after = second, other.location, way
    other.before, other.location_before, other.leg_before = first, one.location, way
    return one.leg_after


@inlined
def take_out(rings: Rings, stop: int) -> None:
    """Take a stop out of its tour."""
    _note(rings, stop, rings.stops[stop].before)
    _unlink(rings, stop)


@inlined
def put_in(rings: Rings, stop: int, before: int) -> None:
    """Put a stop that is out after another."""
    _note(rings, stop, _WAS_OUT)
    _link_in(rings, stop, before)


@inlined
def keep(rings: Rings) -> None:
    """End a step, and keep its changes."""
    rings.entries = 0


@linked
def undo(rings: Rings) -> None:
    """End a step, and take its changes back."""
    for k in range(rings.entries - 1, -1, -1):
        stop, before = rings.journal[k, 0], rings.journal[k, 1]
        if before == _WAS_OUT:
            _unlink(rings, stop)
        else:
            _link_in(rings, stop, before)
    rings.entries = 0


@inlined
def _note(rings: Rings, stop: int, before: int) -> None:
    rings.journal[rings.entries, 0], rings.journal[rings.entries, 1] = stop, before
    rings.entries += 1


@inlined
def _unlink(rings: Rings, index: int) -> None:
    stop = rings.stops[index]
    tour, stop.tour = stop.tour, rings.nowhere
    rings.cost += link(rings, stop.before, stop.after) - stop.leg_before - stop.leg_after
    rings.room[tour] += rings.sizes[index]
    rings.counts[tour] -= 1
    if rings.counts[tour] == 0:
        rings.used -= 1
        _move_to(rings, tour, rings.used)


@inlined
def _link_in(rings: Rings, index: int, before: int) -> None:
    stop = rings.stops[before]
    tour, after, replaced = stop.tour, stop.after, stop.leg_after
    rings.cost += link(rings, before, index) + link(rings, index, after) - replaced
    rings.stops[index].tour = tour
    rings.room[tour] -= rings.sizes[index]
    rings.counts[tour] += 1
    if rings.counts[tour] == 1:
        _move_to(rings, tour, rings.used)
        rings.used += 1


@inlined
def _move_to(rings: Rings, tour: int, place: int) -> None:
    other = rings.order[place]
    rings.order[rings.place[tour]], rings.order[place] = other, tour
    rings.place[other], rings.place[tour] = rings.place[tour], place
