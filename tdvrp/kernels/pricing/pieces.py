"""The exact price of a tour with breaks, several windows, or costs that depend on the time of day.

Such a tour is not first in, first out, and leaving earlier to wait may pay. So its arrival time
function is kept as a set of linear pieces over all feasible starts, each with the costs that ride
along and the breaks it has taken. Where a break can be taken, a piece goes on both ways.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.stages import stage_break, stage_drive, stage_service, stage_steps
from tdvrp.kernels.pricing.starts import cheapest_start, clock_at
from tdvrp.kernels.tour.scratch import Piece, Pieces, Scratch
from tdvrp.kernels.tour.state import Tour, action_at

CROWD = 48
"""Where being later can pay, an earlier and cheaper piece need not be the better one. It displaces
the other all the same among more pieces than this; the price is then that of a valid schedule,
though perhaps not of the best."""


@linked
def _pass(scratch: Scratch, source: Pieces, count: int, target: Pieces, rest: int) -> None:
    """Append what the staged segments make of the first `count` pieces that may take `rest`."""
    for index in range(count):
        piece = source.at[index]
        if rest >= 0 and piece.taken >> rest:
            continue
        rise = piece.late - piece.early
        pace = (piece.last - piece.first) / rise if rise > 0.0 else 0.0
        for k in range(scratch.segment_count):
            segment = scratch.segments[k]
            if segment.after >= piece.late:
                break
            if segment.until < piece.early:
                continue
            if target.size == len(target.at):
                scratch.overflowed = True
                return
            target.at[target.size] = piece
            part = target.at[target.size]
            target.size += 1
            early, late = max(piece.early, segment.after), min(piece.late, segment.until)
            part.first = piece.first + pace * (early - piece.early)
            part.last = max(part.first, piece.last - pace * (piece.late - late))
            part.early = segment.value + segment.slope * (early - segment.origin)
            part.late = segment.value + segment.slope * (late - segment.origin)
            part.money += segment.money
            part.length += segment.length
    scratch.ticks += 4 + 2 * count


@inlined
def _advance(scratch: Scratch) -> None:
    source, target = scratch.pieces, scratch.next_pieces
    target.size = 0
    _pass(scratch, source, source.size, target, -1)
    scratch.pieces, scratch.next_pieces = target, source


@inlined
def _clock_range(pieces: Pieces) -> tuple[float, float]:
    early, late = inf, -inf
    for index in range(pieces.size):
        early, late = min(early, pieces.at[index].early), max(late, pieces.at[index].late)
    return early, late


@inlined
def _trim(piece: Piece, rival: Piece) -> None:
    """Cut off an end of `piece` at which `rival` is as early and as cheap."""
    first, last = max(piece.first, rival.first), min(piece.last, rival.last)
    if first > last or rival.taken != piece.taken:
        return
    if rival.money > piece.money or rival.length > piece.length + 1e-9:
        return
    early, late = clock_at(piece, first), clock_at(piece, last)
    if clock_at(rival, first) > early + 1e-9 or clock_at(rival, last) > late + 1e-9:
        return
    if first == piece.first and last == piece.last:
        piece.last = -inf
    elif first == piece.first:
        piece.first, piece.early = last, late
    elif last == piece.last:
        piece.last, piece.late = first, early


@linked
def _prune(tour: Tour) -> None:
    """Drop the pieces that have missed a break that is due, and those that others dominate."""
    pieces, breaks = tour.scratch.pieces, tour.vehicle.breaks
    for index in range(pieces.size):
        piece = pieces.at[index]
        shortest = min(piece.early - piece.first, piece.late - piece.last)
        for k in range(len(breaks)):
            margin, closes = tour.instance.nudge, breaks[k].closes
            missed = piece.last < closes - margin and piece.early > closes + margin
            if missed and not piece.taken >> k & 1 and shortest > breaks[k].after + margin:
                piece.last = -inf
    kept = 0
    for index in range(pieces.size - 1, -1, -1):
        for other in range(pieces.size if tour.vehicle.monotone or pieces.size > CROWD else 0):
            if other != index:
                _trim(pieces.at[index], pieces.at[other])
    for index in range(pieces.size):
        if pieces.at[index].last > -inf:
            pieces.at[kept] = pieces.at[index]
            kept += 1
    tour.scratch.ticks += pieces.size * pieces.size // 4
    pieces.size = kept


@linked
def _offer_breaks(tour: Tour, position: int, ahead: bool) -> None:
    """Add the pieces that take breaks just ahead of the service at a position, or just after."""
    scratch, pieces, before = tour.scratch, tour.scratch.pieces, tour.scratch.pieces.size
    deadline = tour.visits[position if ahead else position + 1].latest + tour.instance.nudge
    for index in range(len(tour.vehicle.breaks)):
        rest = tour.vehicle.breaks[index]
        if rest.opens + rest.duration > deadline:
            continue
        count = pieces.size
        stage_break(tour, index)
        _pass(scratch, pieces, count, pieces, index)
        if scratch.trail_size + pieces.size - count > len(scratch.trail):
            scratch.overflowed, pieces.size = True, 0
        for k in range(count, pieces.size):
            piece, step = pieces.at[k], scratch.trail[scratch.trail_size]
            step.index, step.position, step.ahead = index, position, ahead
            step.previous, piece.trail = piece.trail, scratch.trail_size
            piece.taken |= 1 << index
            scratch.trail_size += 1
    if pieces.size > before:
        _prune(tour)


@linked
def price_by_pieces(tour: Tour) -> float:
    """The least cost. Sets the tour's start, and `best_trail` in its scratch to the breaks."""
    scratch, network, origin = tour.scratch, tour.vehicle.network, tour.visits[0]
    overflowed_before, scratch.overflowed = scratch.overflowed, False
    scratch.pieces.size, scratch.trail_size = 1, 0
    piece = scratch.pieces.at[0]
    piece.first = piece.early = origin.earliest
    piece.last = piece.late = max(origin.earliest, origin.latest)
    piece.money, piece.length, piece.taken, piece.trail = 0.0, 0.0, 0, -1
    if tour.vehicle.fixed_start:
        piece.first = piece.last = action_at(tour, 0).opens
        piece.late = piece.early
    for position in range(1, tour.size):
        if stage_steps(tour, position - 1, network.tolls, True):
            _advance(scratch)
        if stage_steps(tour, position - 1, network.length_steps, False):
            _advance(scratch)
        early, late = _clock_range(scratch.pieces)
        if early == inf:
            break
        stage_drive(tour, position - 1, early, late)
        _advance(scratch)
        may_rest = len(tour.vehicle.breaks) > 0 and position < tour.size - 1
        if may_rest:
            _offer_breaks(tour, position, True)
        stage_service(tour, position)
        _advance(scratch)
        if may_rest:
            _offer_breaks(tour, position, False)
    cost = inf if scratch.overflowed else cheapest_start(tour, scratch.pieces)
    scratch.overflowed |= overflowed_before
    return cost
