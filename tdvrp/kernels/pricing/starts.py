"""The optimal starting time (paper, section 3.2), from the linear pieces of a whole tour.

On a piece the cost is linear between a few events, and limits cut the starts into intervals. So the
best start is an end of a piece, an event, or the end of such an interval.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.rules.clock.breaks import owes_break, taken_breaks
from tdvrp.kernels.rules.clock.wages import wages_between
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.tour.scratch import Piece, Pieces
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import Curve


@inlined
def share_of(piece: Piece, start: float) -> float:
    """How far along a piece one of its starts lies."""
    width = piece.last - piece.first
    return (start - piece.first) / width if width > 0.0 else 0.0


@inlined
def narrow(piece: Piece, first: float, last: float) -> None:
    """Keep the part of a piece between these shares of it."""
    width, rise, kept = piece.last - piece.first, piece.late - piece.early, last - first
    piece.first, piece.last = piece.first + first * width, piece.last - (1.0 - last) * width
    piece.early, piece.late = piece.early + first * rise, piece.late - (1.0 - last) * rise
    piece.last = max(piece.first, piece.last)
    piece.money, piece.more_money = piece.money + first * piece.more_money, kept * piece.more_money
    piece.driving += first * piece.more_driving
    piece.more_driving *= kept


@inlined
def unpaid_time(tour: Tour, piece: Piece) -> float:
    """Of the breaks that a piece has taken."""
    total = 0.0
    for k in range(tour.vehicle.windowed):
        rest = tour.vehicle.breaks[k]
        total += rest.duration if piece.taken >> k & 1 and not rest.paid else 0.0
    return total


@linked
def _try_start(tour: Tour, pieces: Pieces, index: int, share: float) -> None:
    """Take the start that lies `share` of the way along a piece, if it is the best so far."""
    if not 0.0 <= share <= 1.0:
        return
    vehicle, scratch, piece = tour.vehicle, tour.scratch, pieces.at[index]
    start = piece.first + share * (piece.last - piece.first)
    end = piece.early + share * (piece.late - piece.early)
    if end - start > vehicle.max_duration or piece.length > vehicle.max_length:
        return
    if piece.driving + share * piece.more_driving > vehicle.max_driving:
        return
    if owes_break(tour, piece.taken, start, end):
        return
    cost = running_cost(vehicle, end - start, unpaid_time(tour, piece), piece.length)
    cost += piece.money + share * piece.more_money + wages_between(vehicle, start, end)
    if cost < scratch.best_cost - 1e-11 * cost:
        scratch.best_cost, scratch.best_start, scratch.best_trail = cost, start, piece.trail


@linked
def cheapest_start(tour: Tour, pieces: Pieces) -> bool:
    """Leave the best of all pieces' starts in the scratch. Returns whether any is feasible."""
    tour.scratch.best_cost = inf
    for index in range(pieces.size):
        _try_start(tour, pieces, index, 0.0)
        if pieces.at[index].last > pieces.at[index].first:
            _try_start(tour, pieces, index, 1.0)
            _try_events(tour, pieces, index)
    tour.scratch.ticks += pieces.size * (8 + len(tour.vehicle.wages) + tour.vehicle.windowed)
    return tour.scratch.best_cost < inf


@inlined
def _try_events(tour: Tour, pieces: Pieces, index: int) -> None:
    vehicle, piece, grace = tour.vehicle, pieces.at[index], tour.instance.grace
    per_start, per_end = 1.0 / (piece.last - piece.first), 1.0 / (piece.late - piece.early)
    duration = piece.early - piece.first
    per_duration = 1.0 / (piece.late - piece.last - duration)
    paid = duration - unpaid_time(tour, piece)
    _try_start(tour, pieces, index, (vehicle.max_duration - grace - duration) * per_duration)
    _try_start(tour, pieces, index, (vehicle.overtime_after - paid) * per_duration)
    _try_start(tour, pieces, index, (vehicle.min_paid - paid) * per_duration)
    driving = vehicle.max_driving - grace - piece.driving
    _try_start(tour, pieces, index, driving / piece.more_driving)
    for k in range(2 if vehicle.squared_time_rate > 0.0 else 0):  # where the parabola is level
        rate = vehicle.time_rate + k * vehicle.overtime_rate + piece.more_money * per_duration
        level = -0.5 * rate / vehicle.squared_time_rate
        _try_start(tour, pieces, index, (level - duration) * per_duration)
    for k in range(len(vehicle.wages)):
        _try_start(tour, pieces, index, (vehicle.wages[k].time - piece.first) * per_start)
        _try_start(tour, pieces, index, (vehicle.wages[k].time - piece.early) * per_end)
    for k in range(vehicle.windowed):
        rest = vehicle.breaks[k]
        _try_start(tour, pieces, index, (rest.closes - piece.first) * per_start)
        _try_start(tour, pieces, index, (rest.opens - piece.early) * per_end)
        _try_start(tour, pieces, index, (rest.after - duration) * per_duration)


@inlined
def begin_piece(piece: Piece, first: float, last: float, early: float, late: float) -> None:
    """Make a piece that has no costs and no breaks."""
    piece.first, piece.last, piece.early, piece.late = first, last, early, late
    piece.money = piece.more_money = piece.driving = piece.more_driving = piece.length = 0.0
    piece.taken, piece.trail, piece.fresh = 0, -1, False


@linked
def cheapest_start_on(tour: Tour, curve: Curve, otherwise: float) -> float:
    """For a tour with its pauses, whose end is this curve: with wages, and the breaks it owes."""
    pieces, taken = tour.scratch.pieces, taken_breaks(tour, tour.pauses, tour.pause_count)
    pieces.size = curve.size - 1
    for k in range(pieces.size):
        begin_piece(pieces.at[k], curve.x[k], curve.x[k + 1], curve.y[k], curve.y[k + 1])
        pieces.at[k].taken = taken
    return tour.scratch.best_start if cheapest_start(tour, pieces) else otherwise
