"""Among the timetables of a tour that cost the same, take the one with the most time to spare.

The cheapest start often reaches some stop in the last second of its window, while an earlier one
costs next to nothing more. A tour's time to spare is the least by which a service begins before
its window closes, or the tour ends before its shift does. Only returned plans need this.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.pausing import lift_breaks
from tdvrp.kernels.pricing.pieces import schedule_optimally
from tdvrp.kernels.pricing.starts import list_shares, rank_at, start_at
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
    copy_timetable,
    drive_timetable,
    follow_trail,
    price_timetable,
)
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import window_row
from tdvrp.kernels.updates.timing import allow_lateness


@linked
def leave_time_to_spare(tour: Tour, same_cost: float, same_time: float) -> None:
    """Choose the timetable of a tour that has just been priced optimally, and set its start.

    It may be dearer by `same_cost`. Times that differ by up to `same_time` count as equal, and then
    the shorter tour wins. The tour's times are out of date afterwards.
    """
    scratch, trial, chosen = tour.scratch, tour.scratch.trial, tour.scratch.chosen
    if not tour.vehicle.scheduled:
        chosen.start, chosen.pause_count = tour.start, 0
    copy_timetable(tour, chosen, trial)
    spare, pauses = _drive(tour), trial.pause_count
    if spare == -inf:
        return
    copy_timetable(tour, trial, chosen)
    ceiling = chosen.rank = chosen.rank + same_cost
    limit = scratch.ticks + 2 * scratch.allowance
    lift_breaks(tour)
    allow_lateness(tour)
    schedule_optimally(tour)
    for index in range(scratch.pieces.size):
        piece = scratch.pieces.at[index]
        for k in range(list_shares(tour, piece) if scratch.ticks < limit else 0):
            if rank_at(tour, scratch.pieces, index, scratch.shares[k]) > ceiling:
                continue
            if not follow_trail(tour, piece.trail, is_loading(tour)) or trial.pause_count > pauses:
                continue
            trial.start = start_at(piece, scratch.shares[k])
            other = _drive(tour)
            is_shorter = trial.end - trial.start < chosen.end - chosen.start - same_time
            is_better = other > spare + same_time or (is_shorter and other > spare - same_time)
            if is_better and trial.rank <= ceiling:
                copy_timetable(tour, trial, chosen)
                spare, tour.start = max(spare, other), trial.start


@linked
def _drive(tour: Tour) -> float:
    """Drive and price the trial timetable. Returns its time to spare, or -inf if it is invalid."""
    trial = tour.scratch.trial
    clear_put_offs(tour)
    if not drive_timetable(tour):
        return -inf
    price_timetable(tour)
    spare = inf if trial.cost < inf else -inf
    for position in range(1, tour.size):
        spare = min(spare, _slack(tour, position, trial.times[position].begins))
    return spare


@inlined
def _slack(tour: Tour, position: int, begins: float) -> float:
    """Return the time left in a visit's window. One that is a single moment does not count."""
    instance, action = tour.instance, action_at(tour, position)
    opens, closes = action.opens, action.closes
    if action.window_count > 0:
        window = instance.windows[window_row(instance, action, begins - instance.slip)]
        opens, closes = window.opens, window.deadline
    return closes - begins if closes > opens + instance.nudge else inf
