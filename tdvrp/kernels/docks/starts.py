"""The starts that are tried for a tour that finds docks taken, so that it waits less for them."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.docks.calendar import last_free
from tdvrp.kernels.docks.timing import is_as_good_as_alone, loads_at_dock, try_put_offs
from tdvrp.kernels.pricing.attempts import start_for
from tdvrp.kernels.pricing.pausing import take_pauses
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
)
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour, action_at

_EARLIER_STARTS = 4
_OTHER_WINDOWS = 4  # the most starts that are tried because they meet a stop's later window


@linked
def _last_start(solution: Solution, tour: Tour, position: int, begins: float) -> float:
    """Return the last start from which the service at a position begins by this time."""
    if position == 0:
        return begins
    if len(tour.vehicle.breaks) > 0 and not take_pauses(tour, solution.bookings.alone):
        return -inf
    return start_for(tour, position, begins + action_at(tour, position).service)


@linked
def _start_to_begin(solution: Solution, tour: Tour, position: int, begins: float) -> float:
    """Return the last such start at which the loading finds a dock, or else the first start."""
    start = _last_start(solution, tour, position, begins)
    if loads_at_dock(tour):
        start = last_free(solution, int(tour.visits[0].location), start, tour.vehicle.loading)
    return max(start, tour.visits[0].earliest)


@linked
def try_start(solution: Solution, tour: Tour, start: float) -> bool:
    """Try the earliest timetable from this start on. Returns whether that is valid."""
    clear_put_offs(tour)
    tour.scratch.trial.times[0].not_before = start
    return try_put_offs(solution, tour)


@linked
def _try_waiting_at_home(solution: Solution, tour: Tour) -> None:
    """Start later than the trial timetable does, by what it waits up to its last stay that must."""
    trial, position = tour.scratch.trial, solution.bookings.last_wait
    if position > 0:
        before, latest = trial.start, trial.start + trial.slack
        start = _start_to_begin(solution, tour, position, trial.times[position].begins)
        start = _start_to_begin(solution, tour, 0, min(start, latest))
        if start > before + tour.instance.nudge:
            try_start(solution, tour, start)


@linked
def find_timetable(solution: Solution) -> None:
    """Choose the best of a few timetables: near the one that the tour has alone, or else far."""
    tour, tries = solution.bookings.timed, 0
    _try_nearby(solution)
    for position in range(1, tour.size - 1 if tour.vehicle.several_windows else 1):
        action = action_at(tour, position)
        for row in range(action.first_window + 1, action.first_window + action.window_count):
            if tour.vehicle.fixed_start or tries == _OTHER_WINDOWS:
                return
            if is_as_good_as_alone(solution, tour.scratch.chosen.rank):
                return
            start = _last_start(solution, tour, position, tour.instance.windows[row].opens)
            if tour.visits[0].earliest < start <= action_at(tour, 0).closes:
                tries += 1
                if try_start(solution, tour, start):
                    _try_waiting_at_home(solution, tour)


@inlined
def _try_nearby(solution: Solution) -> None:
    """Try the timetable that the tour has alone, and then earlier starts, until none waits."""
    bookings, tour = solution.bookings, solution.bookings.timed
    trial, vehicle = tour.scratch.trial, tour.vehicle
    clear_put_offs(tour)
    for position in range(tour.size if vehicle.puts_off else 0):
        trial.times[position].not_before = bookings.alone.times[position].not_before
    start = trial.times[0].not_before = bookings.alone.start
    fits = try_put_offs(solution, tour)
    for turn in range(0 if vehicle.fixed_start else _EARLIER_STARTS + 1):
        position, wanted = bookings.first_wait, bookings.first_wanted
        if fits and not is_as_good_as_alone(solution, tour.scratch.chosen.rank):
            _try_waiting_at_home(solution, tour)
        if is_as_good_as_alone(solution, tour.scratch.chosen.rank) or position < 0:
            return
        earlier = _start_to_begin(solution, tour, position, wanted)
        if turn == _EARLIER_STARTS or not earlier < start - tour.instance.nudge:
            return
        start, fits = earlier, try_start(solution, tour, earlier)
