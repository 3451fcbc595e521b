"""The periods of the day. In each, Uber's files overrule the model, and node pairs both."""

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.network.driving import CLOSED, DAY, Traffic
from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.conditions import QUARTER, QUARTERS
from tdvrp.roads.osm.extract import Extract
from tdvrp.roads.source import SpeedFile
from tdvrp.roads.speeds.files import FREE_KMH, FROM, KMH, TO, read_speeds
from tdvrp.roads.speeds.model import TrafficModel, current
from tdvrp.roads.speeds.rows import Matcher
from tdvrp.warning import warn

_MOMENT = 1e-3
"""The least seconds that a segment takes, even between two nodes at one place."""


class Measurements:
    """What speed files say about the segments of one network. NaN stands for no data."""

    def __init__(self, links: Links, extract: Extract) -> None:
        self.matcher, self.extract = Matcher(links.shapes), extract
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
        """Rows about the map's other roads may serve another kind of vehicle."""
        if not np.isin(rows[:, [FROM, TO]], list(self.extract.places)).all(axis=1).any():
            raise InputError(
                f"{file.path}: none of its {len(rows):,} rows matches a road of the map. "
                "Rows name nodes by their OpenStreetMap ids: are both of the same area and age?"
            )
        warn(
            f"{file.path}: no row matches a road that this kind of vehicle may drive; a row holds "
            "for one direction, between neighbouring nodes or along the way that it names"
        )


def build_traffic(model: TrafficModel, data: Measurements) -> Traffic:
    """The time on each segment in each period of the day. A measured speed includes all delays."""
    links, meters = model.links, model.links.shapes.meters
    hourly = _uber_speeds(links, data)
    timed = sorted(time for time in data.pairs if time is not None)
    closing = np.array(list(links.closures), np.int64)
    closed = np.array(list(links.closures.values()), bool).reshape(-1, QUARTERS)
    switches = np.flatnonzero((closed != np.roll(closed, 1, axis=1)).any(axis=0))
    changes = {*model.changes, *timed, *(QUARTER * switches).tolist()}
    if hourly is not None or model.factors is not None:
        changes |= {3600.0 * hour for hour in range(24)}
    top_kmh = model.top_kmh[links.shapes.links_of_points()]
    starts: list[float] = []
    rows: list[np.ndarray] = []
    for start in sorted(changes):
        kmh = np.full(len(meters), np.nan) if hourly is None else hourly[:, int(start // 3600)]
        kmh = _filled(data.pairs.get(None, kmh), kmh)
        if timed:
            kmh = _filled(data.pairs[timed[current(timed, start)]], kmh)
        measured = _seconds(meters, np.minimum(kmh, top_kmh))
        seconds = np.where(np.isnan(kmh), model.seconds(start), measured)
        seconds[closing[closed[:, int(start // QUARTER)]]] = CLOSED
        seconds = np.clip(seconds, _MOMENT, CLOSED).astype(np.float32)
        if not rows or (seconds != rows[-1]).any():
            starts.append(start)
            rows.append(seconds)
    return Traffic(np.array([*starts, DAY]), np.array(rows), meters)


def _uber_speeds(links: Links, data: Measurements) -> Floats | None:
    """Speeds by [segment, hour], with gaps filled as in section 5.2 of Blauth et al. (2024).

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
