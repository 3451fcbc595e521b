"""From files of GPS records to a traffic model that has learned from them, and how well it did."""

from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Spread
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.area.cells import Area
from tdvrp.roads.geometry import Indices, flattened
from tdvrp.roads.network.arrays import DAY
from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.extract import FERRY
from tdvrp.roads.source import MapSource
from tdvrp.roads.speeds.model import TrafficModel
from tdvrp.roads.traces.fitting import HOURS, Level, Observations, fit
from tdvrp.roads.traces.judging import judge
from tdvrp.roads.traces.matching import DrivenPieces, TripMatcher
from tdvrp.roads.traces.records import Fixes, read_records
from tdvrp.roads.traces.trips import GAP_SECONDS, Trips, cut_trips


class Findings(NamedTuple):
    """What users should know about their traces, and the spread of the errors if it is known."""

    notes: list[str]
    warnings: list[str]
    spread: Spread | None


def learn(model: TrafficModel, source: MapSource, area: Area | None = None) -> Findings:
    """Fit the model to the source's traces, or to those of their points that lie in an area."""
    names, records = (
        _names(source),
        read_records(source.traces, source.timezone, source.trace_layout),
    )
    total = len(records.times) + records.incomplete
    left_out = {"lack a time or a valid position": records.incomplete}
    if area is not None and (inside := area.contains(records.places)).any():
        left_out["lie outside the prepared area"] = int((~inside).sum())
        records = Fixes(records.vehicles[inside], records.times[inside], records.places[inside], 0)
    trips, pieces = match_records(model, records)
    if not len(pieces.links):
        raise InputError(f"{names}: {_why_nothing_matched(model, records, trips)}")
    seen, trip_of_step = observe(model, trips, pieces)
    levels = build_levels(model.links)
    driven = trips.times[trips.offsets[1:] - 1] - trips.times[trips.offsets[:-1]]
    share = seen.seconds.sum() / driven.sum()
    left_out["jump or repeat a time"] = trips.dropped
    dropped = "".join(f"; {count:,} {cause}" for cause, count in left_out.items() if count)
    verdict, spread = judge(seen, levels, trips, trip_of_step)
    notes = [
        f"traces: {total:,} points gave {len(driven):,} trips, and {share:.0%} of "
        f"their {driven.sum() / 3600:,.1f} hours matched a road{dropped}",
        verdict,
    ]
    result = fit(seen, levels, np.ones(len(seen.seconds), bool))
    model.delays *= result.delays[:, None]
    model.factors = np.where(model.links.highways == FERRY, 1.0, result.factors)
    warnings = []
    if share < 0.5:
        warnings.append(f"{names}: only {share:.0%} of the driving matched a road of the map")
    return Findings(notes, warnings, spread)


def match_records(model: TrafficModel, records: Fixes) -> tuple[Trips, DrivenPieces]:
    """Return the records' trips, and the roads that they took."""
    links = model.links
    origin = links.shapes.places.mean(axis=0)
    trips = cut_trips(records.vehicles, records.times, flattened(records.places, origin))
    junctions = np.stack([links.tails, links.heads], 1)
    return trips, TripMatcher(links.shapes, junctions, model.free_kmh, origin).match(trips)


def observe(
    model: TrafficModel, trips: Trips, pieces: DrivenPieces
) -> tuple[Observations, Indices]:
    """Return what the model expects of each matched step and what it took, and each step's trip."""
    points, steps = np.unique(pieces.points, return_inverse=True)
    before, after = trips.times[points - 1], trips.times[points]
    clock = ((before + after) / 2 % DAY)[steps]
    kmh = np.array([model.kmh(time) for time in model.changes])
    periods = np.searchsorted(model.changes, clock, side="right") - 1
    meters = np.maximum(_sums(model.links.shapes.meters, pieces), 0.1)
    seen = Observations(
        seconds=after - before,
        steps=steps,
        links=pieces.links,
        hours=(clock // 3600).astype(np.int64) % HOURS,
        driving=3.6 * meters / kmh[periods, pieces.links],
        delays=np.array([_sums(delays, pieces).astype(np.float32) for delays in model.delays]),
    )
    return seen, np.searchsorted(trips.offsets, points, side="right") - 1


def build_levels(links: Links) -> list[Level]:
    """Return the levels from coarse to fine. A prior's driving moves a factor about halfway."""
    shapes = links.shapes
    middles = (shapes.places[shapes.offsets[:-1]] + shapes.places[shapes.offsets[1:] - 1]) / 2
    north, east = flattened(middles, middles[0]).T
    fast = np.isin(links.highways, ["motorway", "trunk", "motorway_link", "trunk_link"])
    everything, classes = np.zeros(len(middles), np.int64), _groups(links.highways)
    districts, blocks = (_groups(north // size, east // size, fast) for size in (2000, 500))
    roads = _groups(shapes.way_ids, np.array(links.directions))
    return [
        Level(everything, False, 100.0),
        Level(everything, True, 1500.0),
        Level(classes, False, 1000.0),
        Level(classes, True, 3000.0),
        Level(districts, False, 1500.0),
        Level(districts, True, 3000.0),
        Level(blocks, False, 600.0),
        Level(roads, False, 300.0),
        Level(np.arange(len(middles)), False, 150.0),
        Level(roads, True, 400.0),
    ]


def _groups(*columns: np.ndarray) -> Indices:
    """Return a number for each row, which equal rows share."""
    groups = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        values, ranks = np.unique(column, return_inverse=True)
        groups = np.unique(groups * len(values) + ranks, return_inverse=True)[1]
    return groups


def _sums(by_segment: Floats, pieces: DrivenPieces) -> Floats:
    """Return the sum of a value over each piece's segments, or its shares of them."""
    before = np.append(0.0, by_segment.cumsum(dtype=np.float64))
    start, end = (
        before[at.astype(np.int64)] + at % 1 * by_segment[at.astype(np.int64)]
        for at in (pieces.starts, pieces.ends)
    )
    return np.maximum(end - start, 0)


def _why_nothing_matched(model: TrafficModel, records: Fixes, trips: Trips) -> str:
    low, high = model.links.shapes.places.min(axis=0), model.links.shapes.places.max(axis=0)
    inside, swapped = (
        ((places >= low - 0.001) & (places <= high + 0.001)).all(axis=1).any()
        for places in (records.places, records.places[:, ::-1])
    )
    if not inside:
        lat, lon = np.median(records.places, axis=0)
        return (
            f"no point lies on the map{': latitude and longitude are swapped' * bool(swapped)}. "
            f"The points are around lat {lat:.3f}, lon {lon:.3f}, and the map covers lat "
            f"{low[0]:.3f} to {high[0]:.3f} and lon {low[1]:.3f} to {high[1]:.3f}"
        )
    if not len(trips.times):
        return (
            f"found no driving: a vehicle must move, with a point at least every {GAP_SECONDS:g} s"
        )
    return "no trip follows the roads that this kind of vehicle may use"


def _names(source: MapSource) -> str:
    more = len(source.traces) - 1
    return f"{source.traces[0]}{f' and {more:,} more' * bool(more)}"
