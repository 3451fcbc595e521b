"""Warns of coordinates and matrices that are unlikely, and refuses those that cannot be meant."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node
from tdvrp.formats.problem_file.parts.places import PlaceIndex
from tdvrp.formats.problem_file.times.clock import HOUR
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.travel.great_circles import great_circle
from tdvrp.model.travel.matrices import Floats

LIKELY_KMH = (2.0, 200.0)
LIKELY_DETOUR = (0.9, 50.0)
IMPOSSIBLE_KMH = 1000.0
IMPOSSIBLE_DETOUR = 500.0
SAMPLE = 100


def check_coordinates(places: PlaceIndex) -> None:
    """Warn of places that would lie among the others if latitude and longitude were swapped."""
    points = places.points
    known = np.flatnonzero(~np.isnan(points[:, 0]))
    if not len(known):
        return
    points = points[known]
    sample = points[:: 1 + len(points) // SAMPLE]
    centre = sample[great_circle(sample[:, None], sample).sum(axis=1).argmin()]
    away, swapped = great_circle(points, centre), great_circle(points[:, ::-1], centre)
    outlying = away > max(100.0, 10 * np.quantile(away, 0.5, method="lower"))
    if abs(centre[0]) > 72:
        cause = "the places lie near a pole; latitude and longitude may be swapped"
        places.reading.warn("polar", places.nodes[known[0]], cause)
    for position in np.flatnonzero(outlying):
        index = known[position]
        cause = (
            f"{places.locations[index].id!r} lies {away[position]:,.0f} km from the other places"
        )
        if swapped[position] < away[position] / 5:
            cause += "; its latitude and longitude may be swapped"
            places.reading.warn("swapped", places.nodes[index], cause)
        elif not points[position].any():
            places.reading.warn("null island", places.nodes[index], f"{cause}, at 0, 0")


def check_coverage(ids: list[str], source: Node, places: PlaceIndex) -> None:
    """Warn of locations that the driving times leave out."""
    named = set(ids)
    for name in places.index:
        if name not in named:
            cause = f"{name!r} is not in this matrix, so no road leads there"
            places.reading.warn("not in matrix", source, cause)


def check_units(
    keys: Entry,
    seconds: Floats,
    km: Floats | None,
    places: PlaceIndex,
    days: Days,
    matters: Callable[[float], bool],
) -> None:
    """Note roads without a distance, and a matrix that seems to be in another unit.

    An impossible speed is refused if the unit `matters`, given the seconds of a typical drive.
    """
    key = next(key for key in ("minutes", "seconds", "minutes_at") if key in keys)
    km_node = keys.at("km" if "km" in keys else "km_at")
    reading = places.reading
    roads = np.isfinite(seconds)
    if km is not None and (lost := roads & np.isinf(km)).any():
        cause = f"{arc_name(int(lost.argmax()), places)}, there is a time but no distance"
        reading.fault(km_node, f"{cause}; give both, or neither if there is no road")
    some = slice(None, None, 1 + len(seconds) // SAMPLE)
    points, hours = places.points[some], seconds[some, some] / HOUR
    direct = great_circle(points[:, None], points)
    detour = None if km is None else _typical(km[some, some], direct)
    if detour and not LIKELY_DETOUR[0] <= detour <= LIKELY_DETOUR[1]:
        cause = f"distances are typically {detour:,.2f} times those between the coordinates"
        note = reading.fault if detour > IMPOSSIBLE_DETOUR else partial(reading.warn, "km unit")
        note(km_node, f"{cause}; are they in another unit than km?")
    speed = _typical(direct, hours) or (None if km is None else _typical(km[some, some], hours))
    drive = _typical(hours, np.ones_like(hours))
    if speed and not LIKELY_KMH[0] <= speed <= LIKELY_KMH[1]:
        cause = f"the typical speed comes to {speed:,.1f} km/h"
    elif drive and not speed and drive * HOUR > (days.end - days.start) / 2:
        cause = f"the typical drive takes {drive:,.1f} hours"
    else:
        return
    unit = key.removesuffix("_at")
    is_impossible = (speed or 0) > IMPOSSIBLE_KMH and matters((drive or 0.0) * HOUR)
    note = reading.fault if is_impossible else partial(reading.warn, "time unit")
    note(keys.at(key), f"{cause}; is a matrix in another unit than {unit} or km?")


def arc_name(arc: int, places: PlaceIndex) -> str:
    """Return words for an arc, such as: from 'mill' to 'bakery'."""
    start, end = divmod(arc, len(places.locations))
    return f"from {places.locations[start].id!r} to {places.locations[end].id!r}"


def _typical(above: Floats, below: Floats) -> float | None:
    """The median ratio of the cells that are positive and finite in both."""
    usable = (above > 1e-9) & (below > 1e-9) & np.isfinite(above) & np.isfinite(below)
    return float(np.median(above[usable] / below[usable])) if usable.any() else None
