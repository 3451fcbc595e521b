"""Breaks and loading as fixed parts of a tour's legs.

Where a break lies is a choice, and with choices a tour is not first in, first out. So a tour keeps
the choices of its last exact price as pauses: stops that need no driving, each in one gap between
two services. With those fixed, earliest and latest times decide the windows as in any other tour,
and whatever fits them is a valid schedule. The next exact price places the breaks afresh.

A tour's pauses are in their order. `first` and `end` are the bounds of a run of them.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Action
from tdvrp.kernels.tour.scratch import CHARGING, LOADING
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import arrival, latest_departure


@inlined
def first_pause_from(tour: Tour, gap: int) -> int:
    """The first pause in this gap or a later one, or else their number."""
    first = 0
    while first < tour.pause_count and tour.pauses[first].gap < gap:
        first += 1
    return first


@inlined
def pauses_in(tour: Tour, gap: int) -> tuple[int, int]:
    """The run of pauses in a gap."""
    first = end = first_pause_from(tour, gap)
    while end < tour.pause_count and tour.pauses[end].gap == gap:
        end += 1
    return first, end


@inlined
def pause_time(tour: Tour, first: int, end: int) -> float:
    """How long a run of pauses lasts, without waiting for them."""
    total = 0.0
    for k in range(first, end):
        total += tour.pauses[k].duration
    return total


@inlined
def keeps_charges(tour: Tour) -> bool:
    """Whether some of the tour's pauses stand for charges. See `charging.pauses`."""
    for k in range(tour.pause_count):
        if tour.pauses[k].rest == CHARGING:
            return True
    return False


@inlined
def divide_pauses(tour: Tour, first: int, end: int, action: Action) -> int:
    """Return the first of a gap's pauses that would follow a new stop in that gap.

    A pause goes before the stop if its window is open by then, unless the stop cannot wait for it.
    """
    while first < end:
        pause = tour.pauses[first]
        here = tour.visits[pause.gap]
        there = tour.vehicle.network.least_to[action.location, here.location]
        is_open = max(here.earliest + there, action.opens) >= pause.opens
        in_time = max(here.earliest, pause.opens) + pause.duration + there <= action.closes
        if pause.rest != LOADING and not (is_open and in_time):
            break
        first += 1
    return first


@inlined
def reach(tour: Tour, first: int, end: int, here: int, there: int, clock: float) -> float:
    """The arrival over a leg with a run of pauses on it; infinite if one of them is missed."""
    if first == end:
        return arrival(tour.vehicle.network, here, there, clock)
    return reach_pausing(tour, first, end, here, there, clock)


@linked
def reach_pausing(tour: Tour, first: int, end: int, here: int, there: int, clock: float) -> float:
    """Return the arrival as `reach` does, and leave the time on the leg in `scratch.driven`."""
    moved = False
    for k in range(first, end + 1):
        if not moved and (k == end or tour.pauses[k].ahead):
            arrives = arrival(tour.vehicle.network, here, there, clock)
            tour.scratch.driven, clock, moved = arrives - clock, arrives, True
        if k < end:
            pause = tour.pauses[k]
            if clock > pause.closes or clock == inf:
                return inf
            clock = max(clock, pause.opens) + pause.duration
    return clock


@linked
def leave_pausing(tour: Tour, first: int, end: int, clock: float) -> float:
    """The latest departure into the gap of a run of pauses, to be through it by `clock`."""
    gap, moved = tour.pauses[first].gap, False
    here, there = tour.visits[gap].location, tour.visits[gap + 1].location
    for k in range(end - 1, first - 2, -1):
        if not moved and (k < first or not tour.pauses[k].ahead):
            leaves = latest_departure(tour.vehicle.network, here, there, clock)
            tour.scratch.driven, clock, moved = clock - leaves, leaves, True
        if k >= first:
            clock = min(clock - tour.pauses[k].duration, tour.pauses[k].closes)
    return clock


@inlined
def open_gap(tour: Tour, gap: int, action: Action) -> None:
    """Move the pauses aside for a new stop in a gap."""
    first, end = pauses_in(tour, gap)
    for k in range(divide_pauses(tour, first, end, action), tour.pause_count):
        tour.pauses[k].gap += 1


@inlined
def close_gap(tour: Tour, position: int) -> None:
    """Join the gaps on both sides of a stop that is taken out."""
    for k in range(first_pause_from(tour, position), tour.pause_count):
        pause = tour.pauses[k]
        pause.gap -= 1
        pause.ahead |= k > 0 and tour.pauses[k - 1].gap == pause.gap and tour.pauses[k - 1].ahead


@inlined
def drop_pauses(tour: Tour) -> None:
    """Leave the tour without any. Its times are then out of date."""
    tour.pause_count, tour.paused, tour.unpaid = 0, 0.0, 0.0
    tour.duration_due, tour.driving_due, tour.due_break, tour.stint_slack = inf, inf, 0.0, inf
