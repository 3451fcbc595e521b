"""The optimal schedule of a tour with breaks, or with costs that depend on the time of day.

Such a tour is not first in, first out, and leaving earlier to wait may pay. So its arrival time
function is kept as a set of linear pieces over all feasible starts, each with the costs that ride
along and the breaks it has taken. Where a break can be taken, a piece goes on both ways. This takes
tens of times longer than the quick scheduler, and so is kept for plans that are returned.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD
from tdvrp.kernels.pricing.dominance import drop_dominated, drop_hopeless
from tdvrp.kernels.pricing.stages import stage_break, stage_drive, stage_service, stage_steps
from tdvrp.kernels.pricing.starts import begin_piece, cheapest_start, narrow
from tdvrp.kernels.rules.cargo.break_loads import is_light_enough
from tdvrp.kernels.rules.clock.breaks import HAS_MOVED
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.tour.scratch import Pieces, Scratch
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.travel.arcs import parking


@linked
def _pass(scratch: Scratch, source: Pieces, count: int, target: Pieces, barred: int) -> None:
    """Append what the staged segments make of the first `count` pieces without `barred` breaks."""
    for index in range(count):
        piece = source.at[index]
        if piece.taken & barred:
            continue
        rise = piece.late - piece.early
        for k in range(_first_segment(scratch, piece.early), scratch.segment_count):
            segment = scratch.segments[k]
            if segment.after >= piece.late:
                break
            if target.size == len(target.at):
                scratch.overflowed = True
                return
            target.at[target.size] = piece
            part = target.at[target.size]
            target.size += 1
            early, late = max(piece.early, segment.after), min(piece.late, segment.until)
            if rise > 0.0:
                narrow(part, (early - piece.early) / rise, (late - piece.early) / rise)
            part.early = segment.value + segment.slope * (early - segment.origin)
            part.late = segment.value + segment.slope * (late - segment.origin)
            part.money += segment.money + segment.money_slope * (early - segment.origin)
            part.more_money += segment.money_slope * (late - early)
            part.length += segment.length
    scratch.ticks += 4 + 6 * count


@inlined
def _first_segment(scratch: Scratch, clock: float) -> int:
    """The first that does not end before this time."""
    low, high = 0, scratch.segment_count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if scratch.segments[middle].until < clock else (low, middle)
    return low


@inlined
def _advance(scratch: Scratch) -> None:
    source, target = scratch.pieces, scratch.next_pieces
    target.size = 0
    _pass(scratch, source, source.size, target, 0)
    scratch.pieces, scratch.next_pieces = target, source


@inlined
def _clock_range(pieces: Pieces) -> tuple[float, float]:
    early, late = inf, -inf
    for index in range(pieces.size):
        early, late = min(early, pieces.at[index].early), max(late, pieces.at[index].late)
    return early, late


@inlined
def _count_driving(pieces: Pieces, sign: float, parks: float) -> None:
    """Take the clock off before a leg, and add it on after."""
    for index in range(pieces.size):
        piece = pieces.at[index]
        piece.driving += sign * piece.early - parks
        piece.more_driving += sign * (piece.late - piece.early)


@linked
def _drive(tour: Tour, gap: int) -> None:
    scratch, network = tour.scratch, tour.vehicle.network
    if stage_steps(tour, gap, network.tolls, True):
        _advance(scratch)
    if stage_steps(tour, gap, network.length_steps, False):
        _advance(scratch)
    early, late = _clock_range(scratch.pieces)
    if early < inf:
        here, there = tour.visits[gap].location, tour.visits[gap + 1].location
        _count_driving(scratch.pieces, -1.0, 0.0)
        stage_drive(tour, gap, early, late)
        _advance(scratch)
        _count_driving(scratch.pieces, 1.0, parking(network, here, there))


@linked
def _offer_windowed(tour: Tour, index: int, gap: int, ahead: bool) -> None:
    """Add the pieces that take a break, in each of its windows."""
    scratch, pieces, rest = tour.scratch, tour.scratch.pieces, tour.vehicle.breaks[index]
    for row in range(rest.first_window, rest.first_window + rest.window_count):
        window, count = tour.vehicle.break_windows[row], pieces.size
        if window.opens + rest.duration > tour.visits[gap + 1].latest + tour.instance.nudge:
            return
        stage_break(tour, index, row)
        _pass(scratch, pieces, count, pieces, 1 << index | rest.precedes)
        for k in range(count, pieces.size):
            pieces.at[k].taken |= 1 << index
            pieces.at[k].fresh = True
        drop_hopeless(tour, scratch.bounds[gap + 1])
        _extend_trails(tour, index, window.opens, window.closes, gap, ahead)


@inlined
def _may_rest(tour: Tour, index: int, gap: int, is_empty: bool) -> bool:
    is_allowed = is_empty or not tour.vehicle.breaks[index].empty
    return is_allowed and is_light_enough(tour, index, gap, False)


@linked
def _offer_breaks(tour: Tour, gap: int, ahead: bool, is_empty: bool) -> None:
    """Add the pieces that take breaks at one end of a gap."""
    for index in range(tour.vehicle.windowed):
        if _may_rest(tour, index, gap, is_empty):
            _offer_windowed(tour, index, gap, ahead)
            for outer in range(index):  # one whose window surrounds this one's may follow it
                may_follow = not tour.vehicle.breaks[outer].precedes >> index & 1
                if may_follow and _may_rest(tour, outer, gap, is_empty):
                    _offer_windowed(tour, outer, gap, ahead)
    for index in range(tour.vehicle.unmoved, len(tour.vehicle.breaks)):
        if _may_rest(tour, index, gap, is_empty):
            _offer_moved(tour, index, gap, ahead)


@linked
def _offer_moved(tour: Tour, index: int, gap: int, ahead: bool) -> None:
    """Add the pieces that take a moved break, for the starts from which that is soon enough."""
    pieces, rest = tour.scratch.pieces, tour.vehicle.breaks[index]
    for k in range(pieces.size if tour.visits[tour.size - 1].earliest <= rest.due_until else 0):
        piece = pieces.at[k]
        first, last = piece.early - piece.first - rest.after, piece.late - piece.last - rest.after
        if piece.taken & HAS_MOVED or piece.last < rest.due_from or min(first, last) > 0.0:
            continue
        if pieces.size == len(pieces.at):
            tour.scratch.overflowed = True
            return
        pieces.at[pieces.size] = piece
        new, pieces.size = pieces.at[pieces.size], pieces.size + 1
        due = first / (first - last) if max(first, last) > 0.0 else 0.0
        narrow(new, due if first > 0.0 else 0.0, due if last > 0.0 else 1.0)
        new.early, new.late = new.early + rest.duration, new.late + rest.duration
        new.money, new.taken, new.fresh = new.money + rest.deterrent, new.taken | HAS_MOVED, True
        if not rest.paid:
            new.money -= rest.duration * tour.vehicle.time_rate
    _extend_trails(tour, index, -inf, inf, gap, ahead)


@inlined
def _extend_trails(
    tour: Tour, rest: int, opens: float, closes: float, gap: int, ahead: bool
) -> None:
    """Note the break of the pieces that have just taken one. Those with one past share a step."""
    scratch, pieces, first = tour.scratch, tour.scratch.pieces, tour.scratch.trail_size
    for k in range(pieces.size):
        piece, last = pieces.at[k], scratch.trail_size - 1
        if not piece.fresh:
            continue
        if last < first or scratch.trail[last].previous != piece.trail:
            if scratch.trail_size == len(scratch.trail):
                scratch.overflowed, pieces.size = True, 0
                return
            step, last = scratch.trail[last + 1], last + 1
            step.rest, step.gap, step.ahead, step.into = rest, gap, ahead, 0.0
            step.opens, step.closes = opens, closes
            step.previous, scratch.trail_size = piece.trail, last + 1
        piece.trail, piece.fresh = last, False


@inlined
def _set_out(tour: Tour) -> None:
    """Make the first piece, and put the least work from each arrival on in `scratch.bounds`."""
    scratch, visits, vehicle = tour.scratch, tour.visits, tour.vehicle
    early, late = visits[0].earliest, max(visits[0].earliest, visits[0].latest)
    first, last, loading = early, late, vehicle.loading if is_loading(tour) else 0.0
    if vehicle.fixed_start:
        first, last, late = action_at(tour, 0).opens, action_at(tour, 0).opens, early
    scratch.pieces.size, scratch.trail_size = 1, 0
    begin_piece(scratch.pieces.at[0], first, last, early + loading, late + loading)
    to_come = scratch.bounds[tour.size - 1] = 0.0
    for position in range(tour.size - 2, 0, -1):
        to_come += vehicle.network.least[visits[position].location, visits[position + 1].location]
        to_come = scratch.bounds[position] = to_come + action_at(tour, position).service


@linked
def schedule_optimally(tour: Tour) -> bool:
    """Leave in the scratch the best start and its breaks, unless the chosen timetable is cheaper.

    The tour's times must be those of its windows alone. It gives up after `scratch.allowance`.
    """
    scratch, limit = tour.scratch, tour.scratch.ticks + tour.scratch.allowance
    _set_out(tour)
    collected = pairs = 0
    for position in range(1, tour.size):
        is_stop, kind = position < tour.size - 1, action_at(tour, position).kind
        _drive(tour, position - 1)
        if is_stop:
            _offer_breaks(tour, position - 1, True, collected + pairs == 0)
        drop_hopeless(tour, scratch.bounds[position])
        stage_service(tour, position)
        _advance(scratch)
        collected = 0 if kind == RELOAD else collected + int(kind == COLLECT)
        pairs += int(kind == PICKUP) - int(kind == DELIVERY)
        if is_stop:
            _offer_breaks(tour, position, False, collected + pairs == 0)
        if tour.vehicle.windowed > 0:
            drop_dominated(tour)
        if scratch.ticks > limit or scratch.overflowed:
            scratch.pieces.size, scratch.cut_short = 0, True
        if scratch.pieces.size == 0:
            break
    return cheapest_start(tour, scratch.pieces)
