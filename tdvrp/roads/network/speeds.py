"""Speeds by time of day: the model of each road class, then Uber's files, then node pairs."""

import warnings
from collections.abc import Sequence

import numpy as np

from tdvrp.errors import InputError, InputWarning
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.config import Kind, Profiles
from tdvrp.roads.network.driving import CLOSED, DAY, Traffic
from tdvrp.roads.network.links import Links
from tdvrp.roads.network.matching import Matcher
from tdvrp.roads.network.speed_files import FREE_KMH, FROM, KMH, TO, read_speeds
from tdvrp.roads.osm import Extract
from tdvrp.roads.source import SpeedFile


class Measurements:
    """What speed files say about the segments of one network. NaN stands for no data."""

    def __init__(self, links: Links, extract: Extract) -> None:
        self.matcher, self.extract = Matcher(links.shapes), extract
        self.pairs: dict[float | None, Floats] = {}
        self.uber: dict[str, list[Floats]] = {"hourly": [], "quarterly": [], "free": []}
        self.notes: list[str] = []

    def add(self, file: SpeedFile) -> None:
        """Read a file, and note how many of its rows matched."""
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
        if not matched:
            self._refuse_if_foreign(file, rows)
        self.notes.append(f"{file.path.name}: {matched:,} of {len(rows):,} rows matched a road")

    def _refuse_if_foreign(self, file: SpeedFile, rows: Floats) -> None:
        """Rows about the map's other roads may serve another kind of vehicle."""
        if not np.isin(rows[:, [FROM, TO]], list(self.extract.places)).all(axis=1).any():
            raise InputError(
                f"{file.path}: none of its {len(rows):,} rows matches a road of the map. "
                "Rows name nodes by their OpenStreetMap ids: are both of the same area and age?"
            )
        warnings.warn(
            f"{file.path}: no row matches a road that this kind of vehicle may drive; a row holds "
            "for one direction, between neighbouring nodes or along the way that it names",
            InputWarning,
            stacklevel=2,
        )


@np.errstate(over="ignore")  # what overflows is a closed road, or capped by `top_kmh`
def build_traffic(links: Links, kind: Kind, profiles: Profiles, data: Measurements) -> Traffic:
    """The time on each segment in each period of the day."""
    hourly = _uber_speeds(links, data)
    timed = sorted(time for time in data.pairs if time is not None)
    changes = {0.0, *timed, *(time for profile in profiles.values() for time, _ in profile)}
    if hourly is not None:
        changes |= {3600.0 * hour for hour in range(24)}
    classes, class_of_link = np.unique(links.highways, return_inverse=True)
    link_of = links.shapes.links_of_points()
    starts: list[float] = []
    rows: list[np.ndarray] = []
    for start in sorted(changes):
        shares = np.array([_share(profiles, highway, start) for highway in classes])
        kmh = (links.free_kmh * shares[class_of_link])[link_of]
        if hourly is not None:
            kmh = _filled(hourly[:, int(start // 3600)], kmh)
        kmh = _filled(data.pairs.get(None, kmh), kmh)
        if timed:
            kmh = _filled(data.pairs[timed[_current(timed, start)]], kmh)
        seconds = _seconds(links.shapes.meters, np.minimum(kmh, kind.top_kmh))
        if not rows or (seconds != rows[-1]).any():
            starts.append(start)
            rows.append(seconds)
    return Traffic(np.array([*starts, DAY]), np.array(rows), links.shapes.meters)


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


def _current(times: Sequence[float], time: float) -> int:
    """The last of `times` that has passed. Before the first, that is yesterday's last."""
    return int(np.searchsorted(times, time, side="right")) - 1


def _share(profiles: Profiles, highway: str, time: float) -> float:
    profile = profiles.get(highway) or profiles.get(highway.removesuffix("_link"))
    times, shares = zip(*(profile or profiles["other"]), strict=True)
    return shares[_current(times, time)]


def _seconds(meters: Floats, kmh: Floats) -> np.ndarray:
    """Every segment takes a moment, even between two nodes at one place."""
    seconds = np.full(len(kmh), CLOSED)
    np.divide(3.6 * meters, kmh, out=seconds, where=kmh > 0)
    return np.clip(seconds, 1e-3, CLOSED).astype(np.float32)
