"""One step of string removal on rings: the same method as `operators.strings`."""

from math import inf
from typing import Any

import numpy as np

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.light.rings import Rings, distance, length, neighbour, put_in, take_out
from tdvrp.kernels.light.state import FAR_TOURS, LightWalk
from tdvrp.kernels.random import below, chance, uniform

_AT_RANDOM, _LARGE_FIRST, _FAR_FIRST = 0.25, 0.5, 0.94  # cumulative chances; else near ones first


@linked
def cut_strings(light: LightWalk, seed: int, removed: float, longest: float) -> None:
    """Queue a string from each of the tours nearest to a seed."""
    rings = light.rings
    longest = min(longest, len(light.stops) / rings.used)
    strings = 1 + int(uniform(light.random) * (4.0 * removed / (1.0 + longest) - 1.0))
    light.queue_count, light.host_count, light.cut_in[rings.nowhere] = 0, 0, light.calls
    for k in range(-1, light.friends.shape[1]):
        stop = seed if k < 0 else light.friends[seed, k]
        tour = rings.stops[stop].tour
        if light.cut_in[tour] != light.calls:
            light.cut_in[tour] = light.calls
            _cut(light, stop, longest)
            strings -= 1
            if strings <= 0:
                break
    for _ in range(FAR_TOURS):
        _add_host(light, rings.depot + rings.order[below(light.random, rings.used)])


@inlined
def _add_host(light: LightWalk, stop: int) -> None:
    light.hosts[light.host_count] = stop
    light.host_count += 1


@inlined
def _cut(light: LightWalk, middle: int, longest: float) -> None:
    rings, random, stops = light.rings, light.random, light.rings.stops
    tour, count = stops[middle].tour, rings.counts[stops[middle].tour]
    size, kept = min(1 + int(uniform(random) * min(count, longest + 0.5)), count), 0
    if 1 < size < count and chance(random, light.split):
        kept = 1
        while size + kept < count and chance(random, light.split_growth):
            kept += 1
    stop = _first_of_stretch(rings, middle, size + kept, below(random, size + kept))
    _add_host(light, stops[stop].before)
    _add_host(light, rings.depot + tour)
    gap = 1 + below(random, size - 1)
    for k in range(size + kept):
        following = stops[stop].after
        if not gap <= k < gap + kept:
            take_out(rings, stop)
            light.queue[light.queue_count] = stop
            light.queue_count += 1
        stop = following


@inlined
def _first_of_stretch(rings: Rings, middle: int, size: int, ahead: int) -> int:
    """It has `ahead` stops before `middle`, or as near to that as the tour's ends allow."""
    stops, first, last, count = rings.stops, middle, middle, 1
    while count <= ahead and stops[first].before < rings.depot:
        first, count = stops[first].before, count + 1
    while count < size and stops[last].after < rings.depot:
        last, count = stops[last].after, count + 1
    for _ in range(count, size):
        first = stops[first].before
    return first


@linked
def reinsert(light: LightWalk, ceiling: float) -> bool:
    """Put each queued stop at its best place. Gives up once the cost would reach the ceiling."""
    _order_queue(light)
    for k in range(light.queue_count):
        host, cost = _best_host(light, light.queue[k], _gather(light, light.queue[k]))
        if not light.rings.cost + cost < ceiling:
            return False
        put_in(light.rings, light.queue[k], host)
    return True


@inlined
def _order_queue(light: LightWalk) -> None:
    rings, queue, keys, order = light.rings, light.queue, light.keys, uniform(light.random)
    for k in range(light.queue_count):
        stop = queue[k]
        if order < _LARGE_FIRST:
            key = uniform(light.random) - (rings.sizes[stop] if order >= _AT_RANDOM else 0)
        else:
            key = distance(rings, rings.depot, stop) * (-1.0 if order < _FAR_FIRST else 1.0)
        while k > 0 and keys[k - 1] > key:
            queue[k], keys[k] = queue[k - 1], keys[k - 1]
            k -= 1
        queue[k], keys[k] = stop, key


@inlined
def _gather(light: LightWalk, stop: int) -> int:
    """List the friends and hosts whose tours have room, and an empty tour, without branching."""
    rings, friends, candidates = light.rings, light.friends[stop], light.candidates
    stops, room, size, count = rings.stops, rings.room, rings.sizes[stop], 0
    for k in range(min(light.reach, len(friends))):
        candidates[count] = friend = friends[k]
        count += room[stops[friend].tour] >= size
    for k in range(light.host_count):
        candidates[count] = host = light.hosts[k]
        count += room[stops[host].tour] >= size
    candidates[count] = rings.depot + rings.order[rings.used]
    count += rings.used < rings.most_used
    if chance(light.random, light.blink * count):
        count -= 1
        candidates[below(light.random, count + 1)] = candidates[count]
    light.ticks += 12 + light.reach // 2 + count
    return count


@inlined
def _best_host(light: LightWalk, stop: int, count: int) -> tuple[int, float]:
    """The stop to follow, in the cheapest gap on either side of a candidate; and that cost."""
    rings, here = light.rings, light.rings.stops[stop].location
    best = 0
    least: Any = np.float32(inf)  # single precision, as the lengths are
    for k in range(count):
        host = rings.stops[light.candidates[k]]
        cost = length(rings, here, host.location) + min(_sides(rings, here, light.candidates[k]))
        best = either(cost < least, light.candidates[k], best)
        least = either(cost < least, cost, least)
    before, after = _sides(rings, here, best)
    return neighbour(rings, best, False) if before < after else best, least


@inlined
def _sides(rings: Rings, here: int, host: int) -> tuple[np.float32, np.float32]:
    """What a location adds before a stop and after it, beyond the leg between the two."""
    stop = rings.stops[host]
    before = length(rings, here, stop.location_before) - stop.leg_before
    return before, length(rings, here, stop.location_after) - stop.leg_after
