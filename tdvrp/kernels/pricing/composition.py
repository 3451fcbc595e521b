"""Compose a tour's arrival time function, leg by leg and stop by stop (paper, section 3.2).

A curve maps the tour's start to the clock so far. It stays short: it covers the feasible starts
alone, and of those that wait for the same window only the latest, since cost rises with duration.
It counts as constant before its first breakpoint. Each function reads one curve and writes another,
whose room the caller has checked with `has_room`.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Action, Instance
from tdvrp.kernels.tour.legs import trace_leg
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import ready_at
from tdvrp.kernels.travel.arcs import Curve, append


@inlined
def has_room(curve: Curve, arc: Curve, action: Action) -> bool:
    """Whether a buffer like the curve's can take it after this arc and this action."""
    return curve.size + arc.size + 3 * action.window_count + 2 <= len(curve.x)


@inlined
def follow(curve: Curve, arc: Curve, out: Curve) -> None:
    """Compose `arc` after `curve`, where the arc's domain is the curve's image (Proposition 2)."""
    xs, ys, leaves, arrives = curve.x, curve.y, arc.x, arc.y
    out.x[0], out.y[0] = xs[0], arrives[0]
    size, k = 1, 1
    slope = _slope(arc, k)
    for point in range(1, curve.size):
        while k < arc.size - 1 and leaves[k] < ys[point]:
            share = (leaves[k] - ys[point - 1]) / (ys[point] - ys[point - 1])
            out.x[size] = xs[point - 1] + share * (xs[point] - xs[point - 1])
            out.y[size] = arrives[k]
            size, k = size + 1, k + 1
            slope = _slope(arc, k)
        out.x[size] = xs[point]
        out.y[size] = min(arrives[k - 1] + slope * (ys[point] - leaves[k - 1]), arrives[k])
        size += 1
    out.size = size


@inlined
def _slope(curve: Curve, k: int) -> float:
    """Return the slope up to breakpoint k; 0 for a step, whose lower value counts."""
    width = curve.x[k] - curve.x[k - 1]
    return (curve.y[k] - curve.y[k - 1]) / width if width > 0.0 else 0.0


@inlined
def _start_for(curve: Curve, k: int, clock: float) -> float:
    """Where the segment that ends at breakpoint k reaches a value."""
    share = (clock - curve.y[k - 1]) / (curve.y[k] - curve.y[k - 1])
    return curve.x[k - 1] + share * (curve.x[k] - curve.x[k - 1])


@inlined
def _add_window(curve: Curve, opens: float, closes: float, duration: float, out: Curve) -> None:
    """Append the starts that are served in one window, which opens before it closes."""
    k = 0
    while k < curve.size and curve.y[k] < opens:
        k += 1
    if k > 0:
        append(out, _start_for(curve, k, opens) if k < curve.size else curve.x[k - 1], opens)
        out.y[out.size - 1] += duration
    while k < curve.size and curve.y[k] <= closes:
        append(out, curve.x[k], curve.y[k] + duration)
        k += 1
    if 0 < k < curve.size:
        append(out, _start_for(curve, k, closes), closes + duration)


@inlined
def serve(
    instance: Instance, curve: Curve, action: Action, ready: float, deadline: float, out: Curve
) -> None:
    """Add a service that cannot begin before `ready`. Starts that pass `deadline` are dropped.

    The first start must be in time. The last window is left to the deadline to close.
    """
    out.size = 0
    if action.window_count < 2:
        _add_window(curve, max(action.opens, ready), deadline, action.service, out)
    else:
        _serve_in_windows(instance, curve, action, deadline, out)


@linked
def _add_later_window(
    curve: Curve, opens: float, closes: float, duration: float, out: Curve
) -> None:
    if out.size > 0:  # those that have just missed the window before
        append(out, out.x[out.size - 1], opens + duration)
    _add_window(curve, opens, closes, duration, out)


@inlined
def _serve_in_windows(
    instance: Instance, curve: Curve, action: Action, deadline: float, out: Curve
) -> None:
    last, reaches = action.first_window + action.window_count - 1, curve.y[curve.size - 1]
    for row in range(action.first_window, last + 1):
        window = instance.windows[row]
        is_final = row == last or min(reaches, deadline) <= window.closes + instance.slip
        closes = deadline if is_final else window.closes
        if is_final or curve.y[0] <= closes:
            _add_later_window(curve, window.opens, max(closes, window.opens), action.service, out)
        if is_final:
            return


@linked
def _pause(tour: Tour, first: int, gap: int, ahead: bool) -> int:
    """Pass `scratch.curve` through the pauses from `first` on at one end of a gap."""
    scratch = tour.scratch
    while first < tour.pause_count:
        pause, out = tour.pauses[first], scratch.next_curve
        if pause.gap != gap or (pause.ahead and not ahead):
            break
        out.size = 0
        _add_window(scratch.curve, pause.opens, inf, pause.duration, out)
        scratch.curve, scratch.next_curve, first = out, scratch.curve, first + 1
    return first


@linked
def compose(tour: Tour, early: float, late: float) -> bool:
    """Put into `scratch.curve` the tour's end for the starts from `early` to `late`.

    All of them must be in time. The curve has a single point if the last start is the best, because
    all wait for the same window; that point's value is then that of the earliest schedule.
    """
    scratch, pause = tour.scratch, 0
    scratch.curve.size = 0
    append(scratch.curve, early, early)
    append(scratch.curve, late, late)
    for position in range(1, tour.size):
        pauses = pause < tour.pause_count and tour.pauses[pause].gap == position - 1
        if pauses:
            pause = _pause(tour, pause, position - 1, False)
        curve, spare, action = scratch.curve, scratch.next_curve, action_at(tour, position)
        trace_leg(tour, position - 1, curve.y[0], curve.y[curve.size - 1])
        if not has_room(curve, scratch.arc, action):
            scratch.overflowed = True
            return False
        follow(curve, scratch.arc, spare)
        if pauses:
            scratch.curve, scratch.next_curve = spare, curve
            pause = _pause(tour, pause, position - 1, True)
            scratch.curve, scratch.next_curve = curve, spare = scratch.next_curve, scratch.curve
        serve(tour.instance, spare, action, ready_at(tour, position), inf, curve)
        scratch.ticks += 4 + curve.size // 2
        if curve.size == 1:
            curve.x[0], curve.y[0] = late, tour.visits[tour.size - 1].earliest
            break
    return True


@inlined
def quickest_point(curve: Curve) -> int:
    """The first breakpoint with the least duration."""
    best = 0
    for k in range(1, curve.size):
        if curve.y[k] - curve.x[k] < curve.y[best] - curve.x[best]:
            best = k
    return best
