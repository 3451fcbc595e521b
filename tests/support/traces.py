"""GPS records of vans that drive known roads at known speeds, and stop in between."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from tdvrp.roads.driven.dijkstra import fastest_leg
from tdvrp.roads.geometry import METERS_PER_DEGREE
from tdvrp.roads.network.arrays import DAY
from tdvrp.roads.snapping import places_at

MONDAY = datetime(2025, 3, 31)


class Drive(NamedTuple):
    """A row for each segment: when the van enters and leaves it, and at which positions."""

    times: np.ndarray
    positions: np.ndarray


def drive_about(snapper, rng, hours=(7, 19), stop_minutes=(3, 8)):
    """One van's day of fastest paths between random addresses."""
    network, traffic = snapper.network, snapper.network.traffic

    def address():
        return snapper.snap(*places_at(network.shapes, rng.choice(snapper.segments) + 0.5), 500)

    drives, time, here = [], 3600.0 * hours[0], address()
    while time < 3600 * hours[1]:
        leg = fastest_leg(network, here, there := address(), time)
        pairs = [
            (max(start, segment), min(end, segment + 1))
            for start, end in leg.stretches
            for segment in range(int(start), int(np.ceil(end)))
        ]
        if pairs and leg.arrival < time + 3600:  # else it would wait for a road to open
            starts, ends = np.array(pairs, float).T
            period = np.searchsorted(traffic.starts, time % DAY, "right") - 1
            seconds = (ends - starts) * traffic.seconds[period, starts.astype(int)]
            done = time + seconds.cumsum()
            drives.append(Drive(np.c_[done - seconds, done], np.c_[starts, ends]))
            time = done[-1] + 60 * rng.uniform(*stop_minutes)
            here = there
        elif not drives:
            here = there
    return drives


def sample(network, drives, rng, noise=10.0, every=15.0):
    """The times and (lat, lon) of a van's points, with this many metres of noise on each axis."""
    times = np.concatenate([drive.times.ravel() for drive in drives])
    positions = np.concatenate([drive.positions.ravel() for drive in drives])
    before, after = (network.shapes.places[f(positions).astype(int)] for f in (np.floor, np.ceil))
    places = before + (positions % 1)[:, None] * (after - before)
    ticks = np.arange(times[0] - rng.integers(every), times[-1] + every, every)
    lats, lons = (np.interp(ticks, times, column) for column in places.T)
    north, east = rng.normal(0, noise / METERS_PER_DEGREE, (2, len(ticks)))
    return ticks, np.c_[lats + north, lons + east / np.cos(np.radians(lats))]


def write_table(path, vans):
    """`vans` has the result of `sample` for each."""
    with path.open("w") as file:
        file.write("vehicle,time,lat,lon\n")
        for van, (times, places) in enumerate(vans):
            for time, (lat, lon) in zip(times.tolist(), places.tolist(), strict=True):
                file.write(f"v{van},{MONDAY + timedelta(seconds=time)},{lat:.6f},{lon:.6f}\n")
    return path


def right_meters(network, days, trips, pieces):
    """The metres that vans drove, that were matched, and that were both, in the right direction.

    `days` has the drives of each van, and a matched piece must belong to the drive of its time.
    """
    odometer = np.append(0.0, network.shapes.meters.cumsum())

    def meters(positions):
        return np.interp(positions, np.arange(len(odometer)), odometer)

    matched = meters(np.c_[pieces.starts, pieces.ends])
    vans = trips.vehicles[np.searchsorted(trips.offsets, pieces.points, "right") - 1]
    clock = (trips.times[pieces.points] + trips.times[pieces.points - 1]) / 2 % DAY
    driven = right = 0.0
    for van, drives in enumerate(days):
        own = np.flatnonzero(vans == van)
        for drive in drives:
            during = (clock[own] > drive.times[0, 0] - 60) & (clock[own] < drive.times[-1, 1] + 60)
            true, found = meters(drive.positions), matched[own[during]]
            ends, starts = (
                np.minimum(true[:, 1:], found[:, 1]),
                np.maximum(true[:, :1], found[:, 0]),
            )
            lengths = true[:, 1] - true[:, 0]
            right += np.minimum(np.maximum(ends - starts, 0).sum(axis=1), lengths).sum()
            driven += lengths.sum()
    return driven, (matched[:, 1] - matched[:, 0]).sum(), right
