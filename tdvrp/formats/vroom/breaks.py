"""A vehicle's breaks, which VROOM takes in the order of their first windows."""

from collections import Counter
from dataclasses import replace
from math import inf

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.request import LARGEST_ID, Carrier, Rest


def parse_breaks(vehicle: Fields, dimensions: int) -> tuple[Rest, ...]:
    """Return them in the order in which they are taken."""
    rests = [_rest(fields, dimensions) for fields in vehicle.parts("breaks")]
    for number, count in Counter(rest.id for rest in rests).most_common(1):
        if count > 1:
            vehicle.refuse("breaks", f"has the id {number} {count} times")
    return tuple(sorted(rests, key=lambda rest: rest.windows[0]))


def in_turn(vehicle: Carrier) -> list[Rest]:
    """Return its breaks without the parts of windows that the shift and their order rule out."""
    free, end = vehicle.shift or (0, inf)
    latest_starts = []
    for rest in reversed(vehicle.breaks):
        end -= rest.service
        end = max((min(closes, end) for opens, closes in rest.windows if opens <= end), default=-1)
        latest_starts.append(end)
    rests = []
    for rest, latest in zip(vehicle.breaks, reversed(latest_starts), strict=True):
        cut = [(max(opens, free), min(closes, latest)) for opens, closes in rest.windows]
        if not (windows := tuple(window for window in cut if window[0] <= window[1])):
            raise InputError(f"{vehicle.name}: its breaks do not all fit into its time_window")
        rests.append(replace(rest, windows=windows))
        free = windows[0][0] + rest.service
    return rests


def _rest(fields: Fields, dimensions: int) -> Rest:
    max_load = fields.wholes("max_load")
    if max_load and len(max_load) != dimensions:
        fields.refuse("max_load", f"has {len(max_load)} numbers, but the capacity {dimensions}")
    return Rest(
        fields.windows("time_windows") or ((0, inf),),
        fields.whole("service", 0),
        max_load,
        fields.whole("id", most=LARGEST_ID),
        fields.text("description"),
    )
