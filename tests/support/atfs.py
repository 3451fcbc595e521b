"""Random arrival time functions, and naive answers to compare the kernels with."""

from itertools import pairwise
from math import inf

import numpy as np


def random_atf(rng, size=8, steps=True, ends=True, grid=None):
    """An ATF with plateaus, and perhaps steps, a wait and a deadline.

    On the grid of whole numbers, functions share knots and values. Off it, they are in general
    position.
    """
    grid = rng.random() < 0.5 if grid is None else grid

    def draw(high):
        return float(rng.integers(1, high + 1)) if grid else rng.uniform(0.05, high)

    departure = draw(8)
    rows = [(departure, departure + draw(6) * (rng.random() < 0.9))]
    kind = "step"
    for _ in range(rng.integers(size)):
        departure, arrival = rows[-1]
        kinds = ["slope", "slope", "plateau"] + ["step"] * (steps and kind != "step")
        kind = kinds[rng.integers(len(kinds))]
        departure += 0 if kind == "step" else draw(4)
        arrival += 0 if kind == "plateau" else draw(5)
        rows.append((departure, max(departure, arrival)))
    if ends and rng.random() < 0.3:
        rows.insert(0, (-inf, rows[0][1]))
    if ends and rng.random() < 0.3:
        rows.append((rows[-1][0], inf))
    return np.array(rows)


def random_costs(rng):
    times = np.sort(rng.choice(30, rng.integers(5), replace=False))
    return np.column_stack([times, rng.integers(1, 9, len(times))]).astype(float)


def arrival(atf, time):
    """The definition of an ATF, row by row."""
    rows = atf.tolist()
    if not rows:
        return inf
    if time <= rows[0][0]:
        return rows[0][1] + (time - rows[0][0])
    for (start, low), (end, high) in pairwise(rows):
        if start < time <= end:
            flat = low == high or time == end
            return high if flat else low + (high - low) * (time - start) / (end - start)
    return rows[-1][1] + (time - rows[-1][0])


def cost(costs, time):
    values = [value for since, value in costs.tolist() if since <= time]
    return values[-1] if values else costs[0, 1] if len(costs) else 0.0


def knots(*atfs):
    times = np.unique(np.concatenate([atf[:, 0] for atf in atfs]))
    return times[np.isfinite(times)]


def probes(*atfs):
    """Times beside each knot and far beyond, which pin down piecewise linear functions."""
    times = knots(*atfs)
    return [-50.3, -7.7, *(times - 1.3e-6), *(times + 1.7e-6), *(times + 0.377), 500.1]


def has_step(atf):
    return bool(np.any((atf[1:, 0] == atf[:-1, 0]) & np.isfinite(atf[1:, 1])))


def assert_valid(atf):
    assert np.all(atf[1:] >= atf[:-1]) and np.all(atf[:, 1] >= atf[:, 0])
    assert np.isfinite(atf[1:, 0]).all() and np.isfinite(atf[:-1, 1]).all()
    if len(atf) and atf[0, 0] == -inf:
        assert atf[0, 1] == atf[1, 1]
    if len(atf) and atf[-1, 1] == inf:
        assert atf[-1, 0] == atf[-2, 0]


def run(kernel, *arguments, room):
    """The rows that a kernel writes. It must keep within the room that it asks for."""
    buffer = np.full((room + 8, 2), np.nan)
    count = kernel(*arguments, buffer[:room])
    assert 0 <= count <= room and np.isnan(buffer[room:]).all()
    return buffer[:count].copy()


def flatten(atfs):
    """Many ATFs as points and offsets."""
    return np.concatenate(atfs), np.cumsum([0, *map(len, atfs)])
