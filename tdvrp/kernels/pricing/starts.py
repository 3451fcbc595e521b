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
    """Return the unpaid time of the breaks that a piece has taken."""
    total = 0.0
    for k in range(tour.vehicle.windowed):
        rest = tour.vehicle.breaks[k]
        total += rest.duration if piece.taken >> k & 1 and not rest.paid else 0.0
    return total


@inlined
def start_at(piece: Piece, share: float) -> float:
    """Return the start that lies `share` of the way along a piece."""
    return piece.first + share * (piece.last - piece.first)


@linked
def rank_at(tour: Tour, pieces: Pieces, index: int, share: float) -> float:
    """Return the rank of the start at a share of a piece; infinite if it breaks a rule."""
    vehicle, piece = tour.vehicle, pieces.at[index]
    start, end = start_at(piece, share), piece.early + share * (piece.late - piece.early)
    if end - start > vehicle.max_duration or piece.length > vehicle.max_length:
        return inf
    if piece.driving + share * piece.more_driving > vehicle.max_driving:
        return inf
    if owes_break(tour, piece.taken, start, end):
        return inf
    cost = running_cost(vehicle, end - start, unpaid_time(tour, piece), piece.length)
    return cost + (piece.money + share * piece.more_money + wages_between(vehicle, start, end))


@linked
def cheapest_start(tour: Tour, pieces: Pieces) -> bool:
    """Leave the best of all pieces' starts in the scratch. Returns whether any is feasible."""
    scratch = tour.scratch
    scratch.best_cost = inf
    for index in range(pieces.size):
        piece = pieces.at[index]
        for k in range(list_shares(tour, piece)):
            rank = rank_at(tour, pieces, index, scratch.shares[k])
            if rank < inf and rank < scratch.best_cost - 1e-11 * rank:
                scratch.best_cost, scratch.best_trail = rank, piece.trail
                scratch.best_start = start_at(piece, scratch.shares[k])
    scratch.ticks += pieces.size * (8 + len(tour.vehicle.wages) + tour.vehicle.windowed)
    return scratch.best_cost < inf


@inlined
def _note(tour: Tour, count: int, share: float) -> int:
    tour.scratch.shares[count] = share
    return count + int(0.0 <= share <= 1.0)


@inlined
def list_shares(tour: Tour, piece: Piece) -> int:
    """Put a piece's ends and events into `scratch.shares`, and return their number."""
    vehicle, grace, count = tour.vehicle, tour.instance.grace, _note(tour, 0, 0.0)
    if piece.last <= piece.first:
        return count
    per_start, per_end = 1.0 / (piece.last - piece.first), 1.0 / (piece.late - piece.early)
    duration = piece.early - piece.first
    per_duration = 1.0 / (piece.late - piece.last - duration)
    paid = duration - unpaid_time(tour, piece)
    count = _note(tour, count, 1.0)
    count = _note(tour, count, (vehicle.max_duration - grace - duration) * per_duration)
    count = _note(tour, count, (vehicle.overtime_after - paid) * per_duration)
    count = _note(tour, count, (vehicle.min_paid - paid) * per_duration)
    count = _note(tour, count, (vehicle.max_driving - grace - piece.driving) / piece.more_driving)
    for k in range(2 if vehicle.squared_time_rate > 0.0 else 0):  # where the parabola is level
        rate = vehicle.time_rate + k * vehicle.overtime_rate + piece.more_money * per_duration
        level = -0.5 * rate / vehicle.squared_time_rate
        count = _note(tour, count, (level - duration) * per_duration)
    for k in range(len(vehicle.wages)):
        count = _note(tour, count, (vehicle.wages[k].time - piece.first) * per_start)
        count = _note(tour, count, (vehicle.wages[k].time - piece.early) * per_end)
    for k in range(vehicle.windowed):
        rest = vehicle.breaks[k]
        count = _note(tour, count, (rest.closes - piece.first) * per_start)
        count = _note(tour, count, (rest.opens - piece.early) * per_end)
        count = _note(tour, count, (rest.after - duration) * per_duration)
    return count


@inlined
def begin_piece(piece: Piece, first: float, last: float, early: float, late: float) -> None:
    """Make a piece that has no costs and no breaks."""
    piece.first, piece.last, piece.early, piece.late = first, last, early, late
    piece.money = piece.more_money = piece.driving = piece.more_driving = piece.length = 0.0
    piece.taken, piece.trail, piece.fresh = 0, -1, False


@linked
def cheapest_start_on(tour: Tour, curve: Curve, otherwise: float) -> float:
    """Return the cheapest start of a paused tour whose end is this curve, or else `otherwise`."""
    pieces, taken = tour.scratch.pieces, taken_breaks(tour, tour.pauses, tour.pause_count)
    pieces.size = curve.size - 1
    for k in range(pieces.size):
        begin_piece(pieces.at[k], curve.x[k], curve.x[k + 1], curve.y[k], curve.y[k + 1])
        pieces.at[k].taken = taken
    return tour.scratch.best_start if cheapest_start(tour, pieces) else otherwise
