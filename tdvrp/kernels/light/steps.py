"""Anneal rings: each step removes and reinserts strings, and then tries a few exchanges nearby."""

from math import log

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.light.exchanges import try_exchange
from tdvrp.kernels.light.rings import keep, undo
from tdvrp.kernels.light.state import LightWalk
from tdvrp.kernels.light.strings import cut_strings, reinsert
from tdvrp.kernels.random import below, chance, uniform

SCATTERED, SHORTEST = 0.6, 2.0
"""A scattering step as a share of `removed`, and its longest string."""

HEAT = 0.4
"""Exchanges reshape tours, so a light walk needs only this share of the usual temperatures."""

_NEAR = 16  # friends, among which each exchange finds the stop for the next


@linked
def anneal(light: LightWalk, until: float, goal: float, patience: float) -> None:
    """Step until that work is done; or once `patience` is, until the cost is below the `goal`."""
    rings, random = light.rings, light.random
    while light.work < until and (rings.cost >= goal or light.work < patience):
        scatters, stop, before = chance(random, light.scatter), _pick_seed(light), rings.cost
        size, longest = (SCATTERED, SHORTEST) if scatters else (1.0, light.longest)
        light.work, light.calls = light.work + size, light.calls + 1
        cut_strings(light, stop, size * light.removed, longest)
        if reinsert(light, before + _threshold(light, stop)):
            light.accepted += 1
            keep(rings)
        else:
            undo(rings)
            rings.cost = before
        for _ in range(light.exchanges):
            stop = light.friends[stop, below(random, min(_NEAR, light.friends.shape[1]))]
            try_exchange(light, stop, _threshold(light, stop))
            keep(rings)
        light.improvements += rings.cost < before
        light.gain += max(before - rings.cost, 0.0)


@inlined
def _threshold(light: LightWalk, stop: int) -> float:
    return -light.temperature * light.warmth[stop] * log(1.0 - uniform(light.random))


@inlined
def _pick_seed(light: LightWalk) -> int:
    """Mostly a friend of the last one, whose surroundings are still in the cache."""
    if chance(light.random, light.locality):
        return light.friends[light.focus, below(light.random, light.friends.shape[1])]
    light.focus = light.stops[below(light.random, len(light.stops))]
    return light.focus
