"""The periods of the day. In each, Uber's files overrule the model, and node pairs both."""

from collections.abc import Callable

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.calendar import QUARTER, QUARTERS
from tdvrp.roads.geometry import Indices
from tdvrp.roads.network.arrays import CLOSED, DAY, Traffic
from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.extract import Extract
from tdvrp.roads.source import SpeedFile
from tdvrp.roads.speeds.files import FREE_KMH, FROM, KMH, TO, read_speeds
from tdvrp.roads.speeds.model import TrafficModel, current
from tdvrp.roads.speeds.rows import RowMatcher
from tdvrp.warning import warn

_MOMENT = 1e-3
"""The least seconds that a segment takes, even between two nodes at one place."""


class Measurements:
    """What speed files say about the segments of one network. NaN stands for no data."""

    def __init__(self, links: Links, extract: Extract) -> None:
        self.matcher, self.extract = RowMatcher(links.shapes), extract
        self.pairs: dict[float | None, Floats] = {}
        self.uber: dict[str, list[Floats]] = {"hourly": [], "quarterly": [], "free": []}

    def add(self, file: SpeedFile) -> str:
        """Read a file, and say how many of its rows matched."""
        layout, rows = read_speeds(file.path)
        if layout == "pairs":
            kmh, matched = self.matcher.pair_speeds(rows)
            time = None if file.time is None else file.time % DAY
            self.pairs[time] = _filled(kmh, self.pairs.get(time, kmh))
        elif file.time is not None:
            raise InputError(f"{file.path}: Uber's files name their own hours; give it no time")
        else:
            kmh, matched = self.matcher.hourly_means(rows, KMH)
            self.uber[layout].append(kmh)
            if layout == "quarterly":
                self.uber["free"].append(self.matcher.hourly_means(rows, FREE_KMH)[0])
        if len(rows) and not matched:
            self._refuse_if_foreign(file, rows)
        return f"{file.path.name}: {matched:,} of {len(rows):,} rows matched a road"

    def _refuse_if_foreign(self, file: SpeedFile, rows: Floats) -> None:
        """Refuse a file of another map. Warn of one that may serve another kind of vehicle."""
        is_known = np.isin(rows[:, [FROM, TO]], list(self.extract.places)).all(axis=1).any()
        if not is_known and self.extract.area is None:
            raise InputError(
                f"{file.path}: none of its {len(rows):,} rows matches a road of the map. "
                "Rows name nodes by their OpenStreetMap ids: are both of the same area and age?"
            )
        warn(
            f"{file.path}: no row matches a road that this kind of vehicle may drive; a row holds "
            "for one direction, between neighbouring nodes or along the way that it names"
        )


def build_traffic(model: TrafficModel, data: Measurements, shifts: Indices) -> Traffic:
    """Return the time on each segment in each period of a plan's day.

    The local clocks are `shifts[day, quarter]` seconds ahead of it. Where they change between the
    days, the slower reading counts.
    """
    changes, seconds_at = _local_day(model, data)
    closures = model.links.closures
    closing = np.array(list(closures), np.int64)
    closed = np.array(list(closures.values()), bool).reshape(-1, QUARTERS)
    by_quarter = np.vstack([closed, shifts])
    switches = np.flatnonzero((by_quarter != np.roll(by_quarter, 1, axis=1)).any(axis=0))
    moved = {(time - shift) % DAY for time in changes for shift in np.unique(shifts).tolist()}
    starts: list[float] = []
    rows: list[np.ndarray] = []
    for start in sorted({0.0, *moved, *(QUARTER * switches).tolist()}):
        quarter = int(start // QUARTER)
        readings = [seconds_at((start + shift) % DAY) for shift in np.unique(shifts[:, quarter])]
        seconds = np.max(readings, axis=0)
        seconds[closing[closed[:, quarter]]] = CLOSED
        seconds = np.clip(seconds, _MOMENT, CLOSED).astype(np.float32)
        if not rows or (seconds != rows[-1]).any():
            starts.append(start)
            rows.append(seconds)
    return Traffic(np.array([*starts, DAY]), np.array(rows), model.links.shapes.meters)


def _local_day(
    model: TrafficModel, data: Measurements
) -> tuple[set[float], Callable[[float], Floats]]:
    """Return the local times at which speeds change, and each segment's seconds by such a time.

    A measured speed includes all delays.
    """
    shapes, hourly = model.links.shapes, _uber_speeds(model.links, data)
    timed = sorted(time for time in data.pairs if time is not None)
    changes = {*model.changes, *timed}
    if hourly is not None or model.factors is not None:
        changes |= {3600.0 * hour for hour in range(24)}
    top_kmh = model.top_kmh[shapes.links_of_points()]

    def seconds_at(time: float) -> Floats:
        kmh = np.full(len(top_kmh), np.nan) if hourly is None else hourly[:, int(time // 3600)]
        kmh = _filled(data.pairs.get(None, kmh), kmh)
        if timed:
            kmh = _filled(data.pairs[timed[current(timed, time)]], kmh)
        measured = _seconds(shapes.meters, np.minimum(kmh, top_kmh))
        return np.where(np.isnan(kmh), model.seconds(time), measured)

    return changes, seconds_at


def _uber_speeds(links: Links, data: Measurements) -> Floats | None:
    """Return speeds by [segment, hour], with gaps filled as in section 5.2 of Blauth et al. (2024).

    A gap gets the road's free-flow speed times the mean share of theirs that the fully covered
    roads reach in that hour. An hour without any data stays empty.
    """
    means = [
        _mean(np.array(data.uber[key]), 0) for key in ("hourly", "quarterly") if data.uber[key]
    ]
    if not means:
        return None
    kmh = _filled(means[0], means[-1])
    free = links.free_kmh[links.shapes.links_of_points()]
    if data.uber["free"]:
        quantile = _mean(np.hstack(data.uber["free"]), 1)
        free = np.where(quantile > 0, quantile, free)
    known = kmh > 0
    shares = np.where(known, kmh, np.nan) / free[:, None]
    covered = known[:, known.any(axis=0)].all(axis=1)
    return _filled(kmh, free[:, None] * _mean(shares[covered] if covered.any() else shares, 0))


def _mean(values: Floats, axis: int) -> Floats:
    counts = np.isfinite(values).sum(axis)
    return np.nansum(values, axis) / np.where(counts > 0, counts, np.nan)


def _filled(values: Floats, others: Floats) -> Floats:
    return np.where(np.isnan(values), others, values)


def _seconds(meters: Floats, kmh: Floats) -> Floats:
    return np.divide(3.6 * meters, kmh, out=np.full(len(kmh), CLOSED), where=kmh > 0)
