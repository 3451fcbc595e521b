"""Exchanges of stretches of any length, which reshape long tours as no removal of ten stops can.

Each makes a stop and one of its friends neighbours. Within a tour, that reverses what lies between
them (Croes's 2-opt). Two tours trade the stretches that begin there (Taillard et al.'s CROSS), in
either direction. Only stretches of nearly equal load fit into full tours, so one sweep along both
tours, in step by load, meets nearly all pairs of ends that are worth a look.
"""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.light.rings import Rings, distance, leg, neighbour, put_in, take_out
from tdvrp.kernels.light.state import LightStretch, LightWalk
from tdvrp.kernels.random import below

_FRIENDS = 12
_LONGEST_SWEEP = 400  # stops


@linked
def try_exchange(light: LightWalk, stop: int, threshold: float) -> None:
    """Carry out the best exchange between a stop and some friend, if it costs less than this."""
    rings = light.rings
    draw = below(light.random, 4 * min(_FRIENDS, light.friends.shape[1]))
    friend, one, other = light.friends[stop, draw >> 2], light.one, light.other
    within = rings.stops[stop].tour == rings.stops[friend].tour
    one.forwards = draw & 1 == 1
    other.forwards = not one.forwards if within else draw & 2 == 2
    parted = neighbour(rings, stop, one.forwards)
    forsaken = neighbour(rings, friend, not other.forwards)
    cost = distance(rings, stop, friend) + distance(rings, forsaken, parted)
    cost -= leg(rings, stop, one.forwards) + leg(rings, friend, not other.forwards)
    light.ticks += 6
    if cost >= threshold or parted == friend or forsaken == stop:
        return
    if within:
        _reverse(light, one, parted, forsaken)
    elif parted < rings.depot and _sweep(light, parted, friend, threshold - cost):
        gap, other_gap = _lift(rings, one), _lift(rings, other)
        _lay(rings, other, gap, one.forwards)
        _lay(rings, one, other_gap, other.forwards)


@inlined
def _reverse(light: LightWalk, stretch: LightStretch, first: int, end: int) -> None:
    """The stops from `first` to before `end`; or the rest of the ring, if the depot is in there."""
    rings = light.rings
    if not _gather(rings, stretch, first, end):
        _gather(rings, stretch, end, first)
    _lay(rings, stretch, _lift(rings, stretch), not stretch.forwards)
    light.ticks += 4 * stretch.count


@inlined
def _gather(rings: Rings, stretch: LightStretch, stop: int, end: int) -> bool:
    stretch.count = 0
    while stop != end and stop < rings.depot:
        stretch.stops[stretch.count] = stop
        stop, stretch.count = neighbour(rings, stop, stretch.forwards), stretch.count + 1
    return stop == end


@linked
def _sweep(light: LightWalk, last: int, other_last: int, least: float) -> bool:
    """Let the stretches that begin at two stops end where that costs least, if below `least`."""
    rings, one, other, sizes = light.rings, light.one, light.other, light.rings.sizes
    room = rings.room[rings.stops[last].tour]
    other_room = rings.room[rings.stops[other_last].tour]
    one.stops[0], other.stops[0], one.count = last, other_last, 0
    count, other_count, gained = 1, 1, sizes[other_last] - sizes[last]
    while count + other_count < _LONGEST_SWEEP:
        rest = neighbour(rings, last, one.forwards)
        other_rest = neighbour(rings, other_last, other.forwards)
        if -other_room <= gained <= room:
            cost = distance(rings, other_last, rest) + distance(rings, last, other_rest)
            cost -= leg(rings, last, one.forwards) + leg(rings, other_last, other.forwards)
            if cost < least:
                least, one.count, other.count = cost, count, other_count
        if rest < rings.depot and (other_rest >= rings.depot or gained > (room - other_room) // 2):
            one.stops[count] = last = rest
            count, gained = count + 1, gained - sizes[last]
        elif other_rest < rings.depot:
            other.stops[other_count] = other_last = other_rest
            other_count, gained = other_count + 1, gained + sizes[other_last]
        else:
            break
    light.ticks += count + other_count
    return one.count > 0


@linked
def _lift(rings: Rings, stretch: LightStretch) -> int:
    """Take it out. Returns the stop before the gap that it leaves."""
    before = rings.stops[stretch.stops[0 if stretch.forwards else stretch.count - 1]].before
    for k in range(stretch.count):
        take_out(rings, stretch.stops[k])
    return before


@linked
def _lay(rings: Rings, stretch: LightStretch, before: int, as_listed: bool) -> None:
    for k in range(stretch.count):
        put_in(rings, stretch.stops[stretch.count - 1 - k if as_listed else k], before)
