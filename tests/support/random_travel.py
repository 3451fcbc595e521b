"""Seeded random travel between points, in each of its forms."""

import random
from collections.abc import Collection, Sequence

import numpy as np

from tdvrp.model.travel.matrices import StepMatrix, Travel

HOUR = 3600.0
DAWN = 8 * HOUR
TICK = 300.0
TRAVEL_FEATURES = frozenset(
    "profiled explicit steps zero_arcs missing_roads broken_triangle distances step_distances "
    "tolls".split()
)


def random_travel(
    rng: random.Random, points: Sequence[tuple[float, float]], features: Collection[str]
) -> Travel:
    """Points are in km. Of the forms, "steps" wins over "explicit", and that over "profiled"."""
    generator = np.random.default_rng(rng.getrandbits(32))
    xy = np.array(points)
    km = np.linalg.norm(xy[:, None] - xy[None], axis=2).round(1)
    times = km * 100
    if "broken_triangle" in features:
        times *= generator.choice([0.3, 1.0, 1.0, 2.5], km.shape)
    if rng.random() < 0.5:
        times = np.ceil(times / TICK) * TICK
    if "zero_arcs" in features:
        times[generator.random(km.shape) < 0.15] = 0.0
    if "missing_roads" in features:
        times[generator.random(km.shape) < 0.15] = np.inf

    fields = {}
    if "step_distances" in features:
        rows = [_stairs(rng, [d, d, d * 1.5, d * 0.8], 1) for d in km.flat]
        fields["distances"] = StepMatrix(*_pack(rows))
    elif "distances" in features or "max_km" in features:
        fields["distances"] = km
    if "tolls" in features:
        rows = [_stairs(rng, [0.0, 0.0, 5.0, 25.0], 0) for _ in km.flat]
        fields["tolls"] = StepMatrix(*_pack(rows))

    if "explicit" in features or "steps" in features:
        offsets, rows = _pack([_breakpoints(rng, time, "steps" in features) for time in times.flat])
        return Travel(offsets=offsets, points=rows, **fields)
    if "profiled" in features:
        classes, periods = rng.choice([1, 3]), rng.randint(1, 5)
        fields["boundaries"] = np.array(_times(rng, periods))
        fields["speeds"] = generator.choice([0.5, 0.8, 1.0, 1.5], (classes, periods))
        if classes > 1:
            fields["classes"] = generator.integers(classes, size=km.shape, dtype=np.uint8)
    return Travel(times=times, **fields)


def _times(rng: random.Random, count: int) -> list[float]:
    return [DAWN + TICK * tick for tick in sorted(rng.sample(range(-6, 96, 3), count))]


def _stairs(rng: random.Random, values: list[float], fewest: int) -> list[tuple[float, float]]:
    return [(time, rng.choice(values)) for time in _times(rng, rng.randint(fewest, 3))]


def _breakpoints(rng: random.Random, time: float, steps: bool) -> list[tuple[float, float]]:
    if time == np.inf:
        return []
    points, arrival = [], -np.inf
    for departure in _times(rng, rng.randint(1, 5)):
        arrival = max(arrival, departure + time * rng.choice([0.7, 1.0, 1.0, 2.0]))
        points.append((departure, arrival))
        if steps and rng.random() < 0.5:
            arrival += TICK * rng.randint(1, 4)
            points.append((departure, arrival))
    return points


def _pack(arcs: list[list[tuple[float, float]]]) -> tuple[np.ndarray, np.ndarray]:
    offsets = np.cumsum([0, *map(len, arcs)], dtype=np.int64)
    return offsets, np.array([row for rows in arcs for row in rows], float).reshape(-1, 2)
