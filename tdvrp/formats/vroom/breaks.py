"""A vehicle's breaks in VROOM's JSON, as breaks that have one window and may have to be empty.

VROOM takes breaks in the order of their list, each in any of its windows, with at most `max_load`
aboard. Where tdvrp's breaks cannot say the same, they say something stricter and note why, so that
every plan stays valid for VROOM.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from tdvrp.formats.vroom.fields import NO_EQUAL, Fields
from tdvrp.formats.vroom.request import LARGEST_ID, Order, Rest
from tdvrp.model.problem import Window

ONE_WINDOW = "has several time_windows, of which only the widest is used"
NOTHING_ABOARD = "has a max_load, and is taken only when nothing that was picked up is aboard"


def parse_breaks(vehicle: Fields, orders: Sequence[Order]) -> tuple[Rest, ...]:
    """Their windows open and close in the order of the list."""
    listed = vehicle.parts("breaks")
    free, closes = vehicle.window("time_window") or (0, inf)
    rests: list[Rest] = []
    for fields, latest in zip(listed, _latest_starts(listed, closes), strict=True):
        windows = [w for w in _windows(fields) if max(w[0], free) <= min(w[1], latest)]
        if not windows:
            vehicle.refuse("breaks", "do not all fit into their windows and the vehicle's")
        window = max(windows, key=lambda w: min(w[1], latest) - max(w[0], free))
        empty, is_exact = _empty(fields, vehicle, orders)
        stricter = (ONE_WINDOW,) * (len(windows) > 1) + (NOTHING_ABOARD,) * (not is_exact)
        number, service = fields.whole("id", most=LARGEST_ID), fields.whole("service", 0)
        rests.append(Rest(window, service, empty, number, fields.text("description"), stricter))
        free = max(free, window[0]) + service
    return _in_turn(rests)


def _windows(fields: Fields) -> Sequence[Window]:
    return fields.windows("time_windows") or [(0, inf)]


def _latest_starts(listed: Sequence[Fields], end: float) -> list[float]:
    """When each break must begin for it and the later ones to be over by the `end`."""
    starts = []
    for fields in reversed(listed):
        end -= fields.whole("service", 0)
        ends = (min(closes, end) for opens, closes in _windows(fields) if opens <= end)
        starts.append(end := max(ends, default=-inf))
    return starts[::-1]


def _in_turn(rests: Sequence[Rest]) -> tuple[Rest, ...]:
    """The same breaks, less the ends of windows that the order of the list makes useless."""
    opens, closes = ([rest.window[side] for rest in rests] for side in (0, 1))
    for k in range(1, len(rests)):
        opens[k] = max(opens[k], opens[k - 1] + rests[k - 1].service)
        closes[-k - 1] = min(closes[-k - 1], closes[-k] - rests[-k - 1].service)
    return tuple(replace(rest, window=(opens[k], closes[k])) for k, rest in enumerate(rests))


def _empty(fields: Fields, vehicle: Fields, orders: Sequence[Order]) -> tuple[bool, bool]:
    """Whether the break must be taken empty, and whether that is all that its `max_load` means."""
    max_load, capacity = fields.wholes("max_load"), vehicle.wholes("capacity")
    if max_load and len(max_load) != len(capacity):
        fields.refuse("max_load", f"has {len(max_load)} numbers, but the capacity {len(capacity)}")
    if all(most >= room for most, room in zip(max_load, capacity, strict=False)):
        return False, True
    skills = set(vehicle.wholes("skills"))
    carried = [order for order in orders if skills.issuperset(order.skills)]
    binding = [
        k
        for k, most in enumerate(max_load)
        if most < min(capacity[k], sum(order.aboard(k) for order in carried))
    ]
    if not binding:
        return False, True
    for job in (order for order in carried if len(order.tasks) == 1):
        if any(job.aboard(k) for k in binding):
            cause = f"{NO_EQUAL} where it limits the amounts of jobs, such as {job.name}"
            fields.refuse("max_load", f"{cause}; it is kept for shipments only")
    picked_up = (order.amount for order in carried if order.collects)
    return True, all(any(amount[k] > max_load[k] for k in binding) for amount in picked_up)
