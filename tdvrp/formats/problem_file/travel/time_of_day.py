"""Travel that changes with the time of day, in the model's forms."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tdvrp.formats.problem_file.times.clock import DAY, Moment
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel
from tdvrp.model.week.days import MAX_DAYS

ARCS_AT_ONCE = 50_000


def profiled(times: Floats | ComputedTable, profile: Mapping[Moment, float], days: Days) -> Travel:
    """Travel that takes `times` multiplied by the profile's factors."""
    boundaries, factors = np.array(days.schedule(profile)).T
    changes = np.diff(factors, prepend=np.nan) != 0
    if changes.sum() == 1:
        factor = factors[0]
        return Travel(times * factor if isinstance(times, np.ndarray) else times.scaled(factor))
    return Travel(times=times, boundaries=boundaries[changes], speeds=1 / factors[None, changes])


def stepped(matrices: Mapping[Moment, Floats], days: Days) -> StepMatrix:
    """The values that hold from each time on. An arc keeps only the steps at which it changes."""
    schedule = days.schedule(matrices)
    times = np.array([time for time, _ in schedule])
    values = np.stack([matrix.ravel() for _, matrix in schedule], axis=1)
    kept = np.diff(values, axis=1, prepend=np.nan) != 0
    kept[~values.any(axis=1)] = False
    steps = np.column_stack([np.broadcast_to(times, values.shape)[kept], values[kept]])
    return StepMatrix(_offsets(kept.sum(axis=1)), steps)


def interpolated(matrices: Mapping[Moment, Floats], days: Days) -> tuple[Travel, int | None]:
    """Travel between the matrices, and an arc on which waiting arrives earlier, if there is one."""
    samples = _samples(matrices, days)
    times = np.array([time for time, _ in samples])
    counts, points, waiting = [], [], None
    for first in range(0, samples[0][1].size, ARCS_AT_ONCE):
        arcs = slice(first, first + ARCS_AT_ONCE)
        arrivals = times + np.stack([matrix.ravel()[arcs] for _, matrix in samples], axis=1)
        overtaken = (arrivals[:, :-1] > arrivals[:, 1:] + 1e-6).any(axis=1)
        if waiting is None and overtaken.any():
            waiting = first + int(overtaken.argmax())
        candidates, kept = _breakpoints(times, arrivals, never=days.end + MAX_DAYS * DAY)
        counts.append(kept.sum(axis=1))
        points.append(candidates[kept])
    return Travel(offsets=_offsets(np.concatenate(counts)), points=np.concatenate(points)), waiting


def _samples(matrices: Mapping[Moment, Floats], days: Days) -> list[tuple[float, Floats]]:
    """(departure, matrix) in order, from the first shift's start at the latest."""
    samples = days.schedule(matrices)
    clock = sorted(moment.seconds for moment in matrices if moment.daily)
    if len(clock) < len(matrices):
        last = max(days.end, *(days.time(moment) for moment in matrices))
        samples = [sample for sample in samples if sample[0] <= last]
    elif all(clock[0] + DAY - clock[-1] > later - earlier for earlier, later in pairwise(clock)):
        # The times do not go round the clock, so each day is constant beyond both of its ends.
        morning, evening = matrices[Moment(clock[0])], matrices[Moment(clock[-1])]
        midnights = map(days.midnight, days.numbers[1:])
        seams = [(time, matrix) for time in midnights for matrix in (evening, morning)]
        samples = sorted(seams + samples, key=lambda sample: sample[0])
    if days.start < samples[0][0]:  # waiting for a later matrix may pay even before the first
        samples.insert(0, (days.start, samples[0][1]))
    return samples


def _breakpoints(times: Floats, arrivals: Floats, never: float) -> tuple[Floats, NDArray[np.bool_]]:
    """For each arc, (departure, arrival) at each time and between, and which of them to keep.

    The arrival is the earliest of all departures from then on. Between two times it follows the
    line until that meets the best later arrival. A road that has closed for good arrives `never`.
    """
    best = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    before, after, later = arrivals[:, :-1], arrivals[:, 1:], best[:, 1:]
    meets = (before < later) & ((later < after) | np.isinf(after))
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.where(np.isinf(after), 0.0, (later - before) / (after - before))
        meeting = np.minimum(times[:-1] + share * np.diff(times), times[1:])
    points = np.empty((len(arrivals), 2 * len(times) - 1, 2))
    points[:, 0::2, 0], points[:, 0::2, 1] = times, best
    points[:, 1::2, 0], points[:, 1::2, 1] = meeting, later
    points[np.isinf(points)] = max(never, times[-1] + DAY, best[np.isfinite(best)].max(initial=0))
    kept = np.empty(points.shape[:2], dtype=bool)
    kept[:, 0::2], kept[:, 1::2] = np.isfinite(best[:, :1]), meets
    kept[:, 2::2] &= (np.diff(times) > 0) | (best[:, :-1] < later)
    return points, kept


def _offsets(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
