"""The optimal starting time (paper, section 3.2), from the linear pieces of a whole tour.

On a piece the cost is linear between a few events, and limits cut the starts into intervals. So the
best start is an end of a piece, an event, or the end of such an interval.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.tour.scratch import Piece, Pieces
from tdvrp.kernels.tour.state import Tour, running_cost


@inlined
def clock_at(piece: Piece, start: float) -> float:
    """The piece's clock for one of its starts."""
    width = piece.last - piece.first
    share = (start - piece.first) / width if width > 0.0 else 0.0
    return piece.early + share * (piece.late - piece.early)


@inlined
def _wages(vehicle: Vehicle, start: float, end: float) -> float:
    total, until = 0.0, end
    for k in range(len(vehicle.wages) - 1, -1, -1):
        since = max(vehicle.wages[k].time, start)
        if since < until:
            total += vehicle.wages[k].value * (until - since)
            until = since
    return total


@linked
def _try_start(tour: Tour, pieces: Pieces, index: int, share: float) -> None:
    """Take the start that lies `share` of the way along a piece, if it is the best so far."""
    if not 0.0 <= share <= 1.0:
        return
    vehicle, piece, grace = tour.vehicle, pieces.at[index], tour.instance.grace
    start = piece.first + share * (piece.last - piece.first)
    end = piece.early + share * (piece.late - piece.early)
    if end - start > vehicle.max_duration or piece.length > vehicle.max_length:
        return
    for k in range(len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        overlaps = start < rest.closes - grace and end > rest.opens + grace
        if overlaps and end - start > rest.after + grace and not piece.taken >> k & 1:
            return
    cost = running_cost(vehicle, end - start, piece.length) + piece.money
    cost += _wages(vehicle, start, end)
    if cost < tour.cost - 1e-11 * cost:
        tour.cost, tour.start, tour.scratch.best_trail = cost, start, piece.trail


@linked
def cheapest_start(tour: Tour, pieces: Pieces) -> float:
    """The least cost over all pieces, in time linear in their number."""
    vehicle = tour.vehicle
    tour.cost = inf
    for index in range(pieces.size):
        piece = pieces.at[index]
        _try_start(tour, pieces, index, 0.0)
        if piece.last == piece.first:
            continue
        _try_start(tour, pieces, index, 1.0)
        per_start, per_end = 1.0 / (piece.last - piece.first), 1.0 / (piece.late - piece.early)
        duration = piece.early - piece.first
        per_duration = 1.0 / (piece.late - piece.last - duration)
        limit = vehicle.max_duration - tour.instance.grace
        _try_start(tour, pieces, index, (limit - duration) * per_duration)
        _try_start(tour, pieces, index, (vehicle.overtime_after - duration) * per_duration)
        for k in range(len(vehicle.wages)):
            _try_start(tour, pieces, index, (vehicle.wages[k].time - piece.first) * per_start)
            _try_start(tour, pieces, index, (vehicle.wages[k].time - piece.early) * per_end)
        for k in range(len(vehicle.breaks)):
            rest = vehicle.breaks[k]
            _try_start(tour, pieces, index, (rest.closes - piece.first) * per_start)
            _try_start(tour, pieces, index, (rest.opens - piece.early) * per_end)
            _try_start(tour, pieces, index, (rest.after - duration) * per_duration)
    return tour.cost
