"""Where two stretches of stock that change tours should end, so that both loads fit.

Only stretches of nearly equal load fit into full tours. So one sweep along both tours, in step by
load, meets nearly all pairs of ends that are worth a look.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.tour.state import Tour
from tdvrp.operators.between.quick_bounds import least_leg


@inlined
def ends_that_fit(one: Tour, cut: int, other: Tour, other_cut: int, hope: float) -> tuple[int, int]:
    """The last positions of the stretches that follow two cuts in summarised tours, or -1.

    They are the tours' ends if those fit. Other ends are sought only if the cuts gain on `hope`.
    """
    last, other_last = one.size - 2, other.size - 2
    offset = one.delivered[cut, 0] - other.delivered[other_cut, 0]
    if -other.room <= offset + other.total[0] - one.total[0] <= one.room:
        return last, other_last
    best, other_best, least = -1, -1, inf
    if cut == last or other_cut == other_last or not _crossing(one, cut, other, other_cut) < hope:
        return best, other_best
    end, other_end = cut + 1, other_cut + 1
    while end < last or other_end < other_last:
        gained = offset + other.delivered[other_end, 0] - one.delivered[end, 0]
        if -other.room <= gained <= one.room:
            cost = _crossing(one, end, other, other_end)
            if cost < least:
                best, other_best, least = end, other_end, cost
        is_ahead = other_end == other_last or gained > (one.room - other.room) // 2
        end, other_end = end + (is_ahead and end < last), other_end + (not is_ahead or end == last)
    one.scratch.ticks += end - cut + other_end - other_cut
    return best, other_best


@inlined
def _crossing(one: Tour, cut: int, other: Tour, other_cut: int) -> float:
    """About what it costs to go on in the other tour after each cut; infinite if that is late."""
    return _rejoining(one, cut, other, other_cut) + _rejoining(other, other_cut, one, cut)


@inlined
def _rejoining(one: Tour, cut: int, other: Tour, other_cut: int) -> float:
    vehicle, here, there = one.vehicle, one.visits[cut], other.visits[other_cut + 1]
    reached = here.earliest + vehicle.network.least[here.location, there.location]
    if vehicle.timed and reached > there.latest + vehicle.leeway:
        return inf
    before = least_leg(vehicle, here.location, one.visits[cut + 1].location)
    return least_leg(vehicle, here.location, there.location) - before
