"""Travel along a tour's own legs, which every edit to the tour asks for again at a nearby time.

So for arcs that are given by breakpoints, each action remembers the line on which the last such
question fell: one for its earliest, its planned and its latest time. An answer does not depend on
what was remembered, and so nothing here needs undoing.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import EXPLICIT
from tdvrp.kernels.tour.scratch import LATEST, PLANNED, Line
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import (
    append,
    arrival,
    first_arriving_after,
    first_departing_from,
    is_free,
    latest_departure,
    parking,
    trace,
)


@inlined
def _leg_number(tour: Tour, position: int) -> int:
    """Return a number that tells apart the legs that leave one action."""
    return tour.vehicle.index * len(tour.vehicle.actions) + tour.visits[position + 1].action


@inlined
def _holds(tour: Tour, line: Line, schedule: int, time: float) -> bool:
    if schedule == LATEST:
        return line.arrives <= time < line.last_arrival
    return line.departs + tour.vehicle.network.grace < time <= line.last_departure


@inlined
def _line(tour: Tour, position: int, schedule: int, time: float) -> Line:
    """The line that holds at a departure, or for `LATEST` at an arrival, if there is one."""
    line = tour.scratch.lines[schedule, tour.visits[position].action]
    if line.leg != _leg_number(tour, position) or not _holds(tour, line, schedule, time):
        _look_up(tour, position, schedule, time)
    return line


@linked
def _look_up(tour: Tour, position: int, schedule: int, time: float) -> None:
    network, line = tour.vehicle.network, tour.scratch.lines[schedule, tour.visits[position].action]
    here, there = int(tour.visits[position].location), int(tour.visits[position + 1].location)
    line.leg, line.departs, line.arrives = _leg_number(tour, position), inf, inf
    if is_free(network, here, there):
        return
    arc, delay = here * network.size + there, parking(network, here, there)
    first, end = network.offsets[arc], network.offsets[arc + 1]
    if schedule == LATEST:
        k = first_arriving_after(network, first, end, time - delay)
    else:
        k = first_departing_from(network, first, end, time - network.grace)
    if first < k < end:
        before, after = network.points[k - 1], network.points[k]
        line.departs, line.last_departure = before.departure, after.departure
        line.arrives, line.last_arrival = before.arrival + delay, after.arrival + delay
        width, rise = after.departure - before.departure, after.arrival - before.arrival
        line.slope = width / rise if schedule == LATEST else rise / width


@inlined
def _along(line: Line, departure: float) -> float:
    return line.arrives + line.slope * (departure - line.departs)


@inlined
def drive(tour: Tour, position: int, schedule: int, departure: float) -> float:
    """The arrival after leaving a position, at a time of the `EARLIEST` or `PLANNED` schedule."""
    network, visits = tour.vehicle.network, tour.visits
    if network.form == EXPLICIT:
        line = _line(tour, position, schedule, departure)
        if _holds(tour, line, schedule, departure):
            return _along(line, departure)
    return arrival(network, visits[position].location, visits[position + 1].location, departure)


@inlined
def drive_back(tour: Tour, position: int, deadline: float) -> float:
    """The latest departure from a position that reaches the next by `deadline`."""
    network, visits = tour.vehicle.network, tour.visits
    if network.form == EXPLICIT:
        line = _line(tour, position, LATEST, deadline)
        if _holds(tour, line, LATEST, deadline):
            return line.departs + line.slope * (deadline - line.arrives)
    here, there = visits[position].location, visits[position + 1].location
    return latest_departure(network, here, there, deadline)


@inlined
def trace_leg(tour: Tour, position: int, early: float, late: float) -> None:
    """Put into `scratch.arc` the function of the leg from a position, from `early` to `late`."""
    network, visits, out = tour.vehicle.network, tour.visits, tour.scratch.arc
    if network.form == EXPLICIT:
        line = _line(tour, position, PLANNED, late)
        if _holds(tour, line, PLANNED, early) and _holds(tour, line, PLANNED, late):
            out.size = 0
            append(out, early, _along(line, early))
            append(out, late, _along(line, late))
            return
    trace(network, visits[position].location, visits[position + 1].location, early, late, out)
