"""A problem with fewer breakpoints, whose travel times are upper bounds."""

from dataclasses import replace
from functools import cache
from math import inf

import numpy as np

from tdvrp.errors import InputError
from tdvrp.kernels.atf.matrix import approximate_all
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Travel


def shrink(problem: Problem, error: float) -> Problem:
    """Approximate every explicit arc from above, within `error` times its least travel time.

    A tour that is in time for the result is in time for `problem`, but not the reverse: take
    neither costs nor the verdict that an item is impossible from it. Steps, distances and tolls are
    kept, and so is travel in the other forms.
    """
    if not 0 <= error < inf:
        raise InputError(f"shrink: {error} is not a share of 0 or more, such as 0.005 for 0.5%")
    if error == 0:
        return problem

    @cache  # vehicles that share a travel still do afterwards
    def shrunk(travel: Travel) -> Travel:
        return _shrink_travel(travel, float(error))

    vehicles = [
        vehicle if vehicle.travel is None else replace(vehicle, travel=shrunk(vehicle.travel))
        for vehicle in problem.vehicles
    ]
    return replace(problem, travel=shrunk(problem.travel), vehicles=vehicles)


def _shrink_travel(travel: Travel, error: float) -> Travel:
    if travel.offsets is None:
        return travel
    exact = np.ascontiguousarray(travel.points, float)
    starts = np.ascontiguousarray(travel.offsets, np.int64)
    points, offsets = np.empty_like(exact), np.zeros_like(starts)
    scratch = np.empty((4 * np.diff(starts).max(initial=0), 2))
    size = travel.size
    for origin in range(size):  # a row at a time, so that Ctrl-C is heard
        arcs = slice(origin * size, (origin + 1) * size + 1)
        approximate_all(exact, starts[arcs], error, points, offsets[arcs], scratch)
    points.resize((offsets[-1], 2), refcheck=False)
    return replace(travel, offsets=offsets, points=points)
