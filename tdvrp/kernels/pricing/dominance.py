"""Drop the pieces, or the ends of them, that cannot be part of a tour's best schedule."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.starts import narrow, share_of, unpaid_time
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.tour.scratch import Piece
from tdvrp.kernels.tour.state import Tour

CROWD = 400
"""Where being later can pay, an earlier and cheaper piece need not be the better one. It displaces
the other all the same among more pieces than this; the price is then that of a valid schedule,
though perhaps not of the best."""

_GONE = -inf  # as a piece's `last`


@inlined
def _is_as_good(rival: Piece, piece: Piece, start: float) -> bool:
    theirs, ours = share_of(rival, start), share_of(piece, start)
    clock = rival.early + theirs * (rival.late - rival.early)
    money = rival.money + theirs * rival.more_money
    in_time = clock <= piece.early + ours * (piece.late - piece.early) + 1e-9
    return in_time and money <= piece.money + ours * piece.more_money + 1e-12


@inlined
def _trim(piece: Piece, rival: Piece) -> None:
    """Cut off an end of `piece` at which `rival` is as early and as cheap."""
    first, last = max(piece.first, rival.first), min(piece.last, rival.last)
    if first > last or rival.taken != piece.taken or rival.length > piece.length + 1e-9:
        return
    if not (_is_as_good(rival, piece, first) and _is_as_good(rival, piece, last)):
        return
    if first == piece.first and last == piece.last:
        piece.last = _GONE
    elif first == piece.first:
        narrow(piece, share_of(piece, last), 1.0)
        piece.first = last
    elif last == piece.last:
        narrow(piece, 0.0, share_of(piece, first))
        piece.last = first


@inlined
def _drop_missed_breaks(tour: Tour, piece: Piece) -> None:
    """Keep only the starts that are too late to owe a break which the piece has passed."""
    margin, shortest = tour.instance.nudge, min(piece.early - piece.first, piece.late - piece.last)
    for k in range(tour.vehicle.windowed):
        rest = tour.vehicle.breaks[k]
        passed = piece.early > rest.closes + margin or piece.taken & rest.precedes != 0
        if passed and not piece.taken >> k & 1 and shortest > rest.after + margin:
            if piece.last < rest.due_until - margin:
                piece.last = _GONE
                return
            if piece.first < rest.closes - margin:
                narrow(piece, share_of(piece, rest.closes - margin), 1.0)


@inlined
def _is_too_dear(tour: Tour, piece: Piece, to_come: float) -> bool:
    """Whether it must cost more than the chosen timetable, with this much work to come."""
    vehicle = tour.vehicle
    duration = min(piece.early - piece.first, piece.late - piece.last) + to_come
    unpaid = unpaid_time(tour, piece)
    cost = running_cost(vehicle, duration, unpaid, tour.length) + piece.money
    cost += min(piece.more_money, 0.0)
    return duration > vehicle.max_duration or cost > tour.scratch.chosen.rank + 1e-9 * abs(cost)


@inlined
def _sort_by_start(tour: Tour) -> None:
    """Sort the pieces by their first start, with Shell's method: they come as a few sorted runs."""
    at, size = tour.scratch.pieces.at, tour.scratch.pieces.size
    aside, stride = tour.scratch.next_pieces.at, 1
    while 3 * stride + 1 < size:
        stride = 3 * stride + 1
    while stride > 0:
        for index in range(stride, size):
            aside[0], k = at[index], index
            while k >= stride and at[k - stride].first > aside[0].first:
                at[k], k = at[k - stride], k - stride
            at[k] = aside[0]
        tour.scratch.ticks += 2 * size
        stride //= 3


@inlined
def _compact(tour: Tour) -> None:
    pieces, kept = tour.scratch.pieces, 0
    for index in range(pieces.size):
        if pieces.at[index].last > _GONE:
            pieces.at[kept] = pieces.at[index]
            kept += 1
    pieces.size = kept


@linked
def drop_hopeless(tour: Tour, to_come: float) -> None:
    """Drop the pieces that have missed a break that is due, or cannot beat the chosen timetable."""
    pieces = tour.scratch.pieces
    for index in range(pieces.size):
        _drop_missed_breaks(tour, pieces.at[index])
        if pieces.at[index].last > _GONE and _is_too_dear(tour, pieces.at[index], to_come):
            pieces.at[index].last = _GONE
    tour.scratch.ticks += pieces.size * (4 + tour.vehicle.windowed)
    _compact(tour)


@linked
def drop_dominated(tour: Tour) -> None:
    """Cut off what other pieces beat. Only those with common starts are compared."""
    pieces = tour.scratch.pieces
    if not tour.vehicle.monotone and pieces.size <= CROWD:
        return
    tour.scratch.cut_short |= not tour.vehicle.monotone
    _sort_by_start(tour)
    for index in range(pieces.size):
        piece, other = pieces.at[index], index + 1
        while other < pieces.size and pieces.at[other].first <= piece.last:
            _trim(pieces.at[other], piece)
            _trim(piece, pieces.at[other])
            other += 1
        tour.scratch.ticks += 4 * (other - index)
    _compact(tour)
