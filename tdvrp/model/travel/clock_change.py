"""Carries travel that goes by the clock, as a map's does, across a change of the clocks."""

from dataclasses import replace

import numpy as np

from tdvrp.model.local_time import LocalTime
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel


def by_the_clock(travel: Travel, local: LocalTime, start: float, end: float) -> Travel:
    """Return explicit travel whose departures are wall times in real time, from `start` to `end`.

    A drive takes as long as it did when the clocks showed the same time. Around the change itself,
    an arc's function is stretched or pressed together between its nearest breakpoints.
    """
    if not local.changes_within(start, end):
        return travel
    assert travel.offsets is not None and travel.points is not None
    walls = np.arange(0, end + 2 * local.hour, local.hour / 4)
    reals = np.array([local.real(wall) for wall in walls.tolist()])

    def real(times: Floats) -> Floats:
        inner = np.clip(times, walls[0], walls[-1])
        return np.interp(inner, walls, reals) + (times - inner)

    departures = real(travel.points[:, 0])
    arrivals = departures + (travel.points[:, 1] - travel.points[:, 0])
    follows = np.ones(len(arrivals) + 1, bool)
    follows[travel.offsets] = False
    while len(early := np.flatnonzero(follows[1:-1] & (np.diff(arrivals) < 0))):
        arrivals[early + 1] = arrivals[early]  # leaving later must not arrive earlier
    km = travel.distances
    if isinstance(km, StepMatrix):
        km = _rising(km.offsets, np.column_stack([real(km.steps[:, 0]), km.steps[:, 1]]))
    return replace(travel, points=np.column_stack([departures, arrivals]), distances=km)


def _rising(offsets: np.ndarray, steps: Floats) -> StepMatrix:
    """Return these steps without those that the next one replaces at the same time."""
    kept = np.append(np.diff(steps[:, 0]) > 0, True)[: len(steps)]
    kept[offsets[1:][np.diff(offsets) > 0] - 1] = True
    return StepMatrix(np.concatenate([[0], np.cumsum(kept)])[offsets], steps[kept])
