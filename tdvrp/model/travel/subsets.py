"""The travel between some of the locations, and the same travel with all its tables stored."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel

Indices = NDArray[np.int64]


def between(travel: Travel, places: Indices) -> Travel:
    """The travel of only these places, in this order. What was computed on demand still is.

    A travel with a `source` gives upper bounds for the arcs that it does not know.
    """
    if travel.source is not None:
        return travel.source.between(places)

    def rows(offsets: Indices, table: Floats) -> tuple[Indices, Floats]:
        arcs = (places[:, None] * travel.size + places).ravel()
        counts = offsets[arcs + 1] - offsets[arcs]
        kept = np.concatenate([[0], np.cumsum(counts)])
        return kept, table[np.repeat(offsets[arcs] - kept[:-1], counts) + np.arange(kept[-1])]

    parts: dict[str, Any] = {}
    for name in ("times", "classes", "distances", "tolls"):
        table = getattr(travel, name)
        if name == "distances" and table is travel.times:
            parts[name] = parts.get("times")
        elif isinstance(table, StepMatrix):
            parts[name] = StepMatrix(*rows(table.offsets, table.steps))
        elif isinstance(table, ComputedTable):
            parts[name] = table.between(places)
        elif table is not None:
            parts[name] = table[np.ix_(places, places)]
    if travel.offsets is not None and travel.points is not None:
        parts["offsets"], parts["points"] = rows(travel.offsets, travel.points)
    return replace(travel, **parts)


def stored(travel: Travel, with_distances: bool = True) -> Travel:
    """The same travel with arrays for its computed tables. Too many locations are refused."""
    parts: dict[str, Any] = {}
    if isinstance(travel.times, ComputedTable):
        parts["times"] = np.asarray(travel.times)
    if isinstance(travel.distances, ComputedTable) and with_distances:
        same = travel.distances is travel.times
        parts["distances"] = parts["times"] if same else np.asarray(travel.distances)
    return replace(travel, **parts) if parts else travel
