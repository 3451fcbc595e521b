"""Spell out a tour that has been driven, as users' rules and operators see it."""

from math import inf, nan

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.instance import CHARGE
from tdvrp.kernels.pricing.timetable import drive_timetable, driving_time
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.travel.arcs import is_free, length, parking, step_value
from tdvrp.model.packing.fleet import SIZE_UNIT
from tdvrp.model.tour_view import DECIMALS, RELOAD, Legs, TourView


@linked
def drive_as_priced(tour: Tour) -> None:
    """Fill in the trial timetable with the times that the last price of this tour stands for."""
    trial, chosen, is_scheduled = tour.scratch.trial, tour.scratch.chosen, tour.vehicle.scheduled
    trial.start, trial.pause_count = tour.start, chosen.pause_count if is_scheduled else 0
    for k in range(trial.pause_count):
        trial.pauses[k] = chosen.pauses[k]
    puts_off = is_scheduled and len(tour.vehicle.ride_limits) > 0
    for position in range(tour.size):
        trial.times[position].not_before = chosen.times[position].not_before if puts_off else -inf
    drive_timetable(tour)


@allocating
def view_of(tour: Tour, timed: bool) -> TourView:
    """Describe a tour, if `timed` with the times of the timetable on trial."""
    count, trial, vehicle = tour.size - 2, tour.scratch.trial, tour.vehicle
    numbers, times = np.empty((3, count), np.int64), np.full((2, count), nan)
    for k in range(count):
        visit = tour.visits[k + 1]
        item = vehicle.actions[visit.action].item
        numbers[0, k] = visit.action if item >= 0 else RELOAD
        numbers[1, k], numbers[2, k] = item, visit.location
        if timed:
            times[0, k] = round(trial.times[k + 1].begins, DECIMALS)
            times[1, k] = round(trial.times[k + 1].ends, DECIMALS)
    start = round(trial.start, DECIMALS) if timed else nan
    end = round(trial.end, DECIMALS) if timed else nan
    legs, breaks = _legs_of(tour, timed), _breaks_of(tour, trial.pause_count if timed else 0)
    if tour.charges > 0:
        kept, legs = _without_charges(tour, legs)
        numbers, times = _columns(numbers, kept), _columns(times, kept)
    stops = numbers[0], numbers[1], numbers[2], legs.loads[1:], times[0], times[1]
    return TourView(vehicle.index, *stops, start, end, legs, breaks)


@allocating
def _without_charges(tour: Tour, legs: Legs) -> tuple[np.ndarray, Legs]:
    """Return the rows of the stops that are no charges, and the legs that join those."""
    count = tour.size - 2 - tour.charges
    kept, figures, row = np.empty(count + 1, np.int64), np.zeros((4, count + 1)), 0
    loads, has_left = np.empty((count + 1, legs.loads.shape[1])), False
    for gap in range(tour.size - 1):
        drives = legs.arrivals[gap] > legs.departures[gap]
        if action_at(tour, gap).kind != CHARGE or (drives and not has_left):
            figures[0, row], figures[1, row] = legs.departures[gap], legs.arrivals[gap]
        if drives:
            figures[1, row], has_left = legs.arrivals[gap], True
        figures[2, row] = round(figures[2, row] + legs.driving[gap], DECIMALS)
        figures[3, row] += legs.km[gap]
        if action_at(tour, gap + 1).kind != CHARGE:
            for dimension in range(loads.shape[1]):
                loads[row, dimension] = legs.loads[gap, dimension]
            kept[row], row, has_left = gap, row + 1, False
    return kept[:count], Legs(figures[0], figures[1], figures[2], figures[3], loads)


@allocating
def _columns(table: np.ndarray, kept: np.ndarray) -> np.ndarray:
    chosen = np.empty((len(table), len(kept)), table.dtype)
    for row in range(len(table)):
        for k in range(len(kept)):
            chosen[row, k] = table[row, kept[k]]
    return chosen


@allocating
def _legs_of(tour: Tour, timed: bool) -> Legs:
    network, trial, pause = tour.vehicle.network, tour.scratch.trial, 0
    figures, is_stepped = np.full((4, tour.size - 1), nan), len(network.length_steps.offsets) > 0
    for gap in range(tour.size - 1):
        here, there = tour.visits[gap].location, tour.visits[gap + 1].location
        if timed:
            clock = departs = trial.times[gap].departs
            driving = done = 0.0
            while pause < trial.pause_count and trial.pauses[pause].gap == gap:
                taken, pause = trial.pauses[pause], pause + 1
                if taken.into > 0.0 and not taken.ahead:
                    driving += taken.begins - clock
                    clock, done = taken.begins + taken.duration, taken.into
            rest = (1.0 - done) * driving_time(tour, gap, clock)
            arrives = clock + rest + parking(network, here, there)
            if arrives <= departs:
                departs = arrives = trial.times[gap].ends
            figures[0, gap], figures[1, gap] = round(departs, DECIMALS), round(arrives, DECIMALS)
            figures[2, gap] = round(driving + rest, DECIMALS)
        if network.measured and not is_stepped:
            figures[3, gap] = 0.0 if is_free(network, here, there) else length(network, here, there)
        elif network.measured and timed:
            departs = trial.times[gap].departs
            figures[3, gap] = step_value(network, network.length_steps, here, there, departs)
    return Legs(figures[0], figures[1], figures[2], figures[3], loads_of(tour))


@allocating
def loads_of(tour: Tour) -> np.ndarray:
    """Return what is aboard after the start and after each stop, by dimension."""
    sizes, loads = tour.instance.sizes, np.empty((tour.size - 1, len(tour.total)))
    for dimension in range(loads.shape[1]):
        aboard = tour.total[dimension]
        for position in range(len(loads)):
            if tour.vehicle.tracks_loads:
                aboard = tour.load[position, dimension]
            elif position > 0 and action_at(tour, position).kind != CHARGE:
                aboard -= sizes[tour.visits[position].action, dimension]
            loads[position, dimension] = aboard / SIZE_UNIT
    return loads


@allocating
def _breaks_of(tour: Tour, count: int) -> np.ndarray:
    pauses = tour.scratch.trial.pauses
    first = 1 if count > 0 and pauses[0].rest == LOADING else 0
    breaks = np.empty((count - first, 2))
    for k in range(first, count):
        breaks[k - first, 0] = round(pauses[k].begins, DECIMALS)
        breaks[k - first, 1] = round(pauses[k].begins + pauses[k].duration, DECIMALS)
    return breaks
