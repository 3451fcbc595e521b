"""What the steps of a light walk work with."""

import numpy as np

from tdvrp.kernels.compiler.struct import Floats, IndexTable, Ints, Struct
from tdvrp.kernels.light.rings import Rings
from tdvrp.kernels.random import Random

FAR_TOURS = 3
"""A step also tries so many tours' legs at the depot, which pass stops that are no friends."""


class LightStretch(Struct):
    """Stops that follow each other in a tour, `forwards` or backwards."""

    stops: Ints
    count: int
    forwards: bool


class LightWalk(Struct):
    """Costs and the temperature are in the rings' unit of length."""

    rings: Rings
    random: Random
    stops: Ints  # all that it deals with
    friends: IndexTable  # [stop, k], the nearest first
    warmth: Floats  # by stop, its share of the temperature
    temperature: float
    focus: int

    # As in `operators.strings.Parameters` and `search.config.options.Insertion`.
    removed: float
    longest: float
    scatter: float
    split: float
    split_growth: float
    exchanges: int
    reach: int
    blink: float
    locality: float

    # Counted as in `Walk`.
    work: float
    ticks: int
    calls: int
    accepted: int
    improvements: int
    gain: float

    # Of one step.
    queue: Ints
    queue_count: int
    keys: Floats
    hosts: Ints  # the stops beside which each queued one is tried, friends or not
    host_count: int
    candidates: Ints
    cut_in: Ints  # by tour, the last of the `calls` that has cut it
    one: LightStretch
    other: LightStretch


def new_light_walk(rings: Rings, friends: IndexTable, **settings: object) -> LightWalk:
    """With room for a string from the tour of each friend."""
    count, width = rings.depot, friends.shape[1]
    hosts = 2 * (width + 1) + FAR_TOURS
    return LightWalk(
        rings=rings,
        stops=np.arange(count),
        friends=friends,
        warmth=np.ones(count),
        queue=np.zeros(count, np.int64),
        keys=np.zeros(count),
        hosts=np.zeros(hosts, np.int64),
        candidates=np.zeros(hosts + width + 2, np.int64),
        cut_in=np.zeros(len(rings.room), np.int64),
        one=LightStretch(stops=np.zeros(count, np.int64)),
        other=LightStretch(stops=np.zeros(count, np.int64)),
        **settings,
    )
