"""The dial-a-ride files of Cordeau, and of Cordeau and Laporte.

The first line gives the vehicles, the stops, the longest tour, the capacity and the longest ride.
Of n requests, request i is picked up at stop i and delivered at stop n + i.
"""

from dataclasses import replace
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.lilim import DEMAND, SERVICE, WINDOW, paired_item
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.formats.benchmarks.solomon import in_the_plane
from tdvrp.model.problem import Problem, Window
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.validation.travel import MAX_LOCATIONS

_AS_IN_LI_AND_LIM = [0, 1, 3, 4, 5, 2]  # here the service time comes before the load


def read_darp(path: Path, text: str, rounding: Rounding) -> Problem:
    """Least distance, with any of the vehicles. A pickup may be put off to keep a ride short."""
    head, *rows = read.rows_of(text)
    count, stated, max_duration, capacity, max_ride = read.numbers(head, 5)
    read.whole(len(rows), "the number of locations", 3, MAX_LOCATIONS)
    stops = read.table(rows, width=6, first=0)[:, _AS_IN_LI_AND_LIM]
    read.refuse_negative(stops[:, 3:], rows, "a time")
    requests = (len(stops) - 1) // 2
    if stated not in (requests, 2 * requests):  # the published files count either
        raise InputError(f"line {head[0]} announces {stated:g} stops, but {2 * requests} follow")
    depots = [0, *range(2 * requests + 1, len(stops))]
    if stops[depots][:, [DEMAND, SERVICE]].any():
        raise InputError("the depot cannot have a load or a service time")
    items = []
    for pickup in range(1, requests + 1):
        with read.naming(f"line {rows[pickup][0]}"):
            items.append(replace(paired_item(stops, pickup, requests + pickup), max_ride=max_ride))
    vehicle = replace(
        parts.vehicle(read.whole(count, "the number of vehicles", least=1), capacity),
        shift=_shift(stops[0], stops[depots[-1]]),
        max_duration=max_duration,
    )
    problem = in_the_plane(stops[: 2 * requests + 1, :2], vehicle, items, rounding)
    return replace(problem, name=path.stem, benchmark="darp")


def _shift(first: Floats, last: Floats) -> Window:
    """Some files repeat the depot in a last row, with the time by which tours must be back."""
    (opens, last_start), (first_end, closes) = first[WINDOW], last[WINDOW]
    if (first[:2] != last[:2]).any() or first_end > opens or closes > last_start:
        raise InputError("the last row must repeat the depot, and may only make it close earlier")
    return parts.window_at(0, (opens, closes))
