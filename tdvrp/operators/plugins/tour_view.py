"""How the evaluator's gate calls a user's own rule or cost of a tour."""

from math import inf, nan
from typing import Any

import numba
import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.kernels.tour.state import Tour
from tdvrp.model.packing.fleet import SIZE_UNIT
from tdvrp.model.tour_view import DECIMALS, RELOAD, TourView, cost_under
from tdvrp.operators.plugins.callbacks import Callback, CompiledCallback, once_for_each
from tdvrp.operators.plugins.part import Part, blamed_on

_PYTHON_TICKS, _COMPILED_TICKS = 2000, 40  # what a call is taken to cost


@allocating
def view_of(tour: Tour, timed: bool) -> TourView:
    """Describe a tour to a user's rule, with the times of the timetable on trial."""
    count, trial, vehicle = tour.size - 2, tour.scratch.trial, tour.vehicle
    numbers, times = np.empty((3, count), np.int64), np.full((2, count), nan)
    loads = np.empty((count, len(vehicle.capacity)))
    for k in range(count):
        visit = tour.visits[k + 1]
        item = vehicle.actions[visit.action].item
        numbers[0, k] = visit.action if item >= 0 else RELOAD
        numbers[1, k], numbers[2, k] = item, visit.location
        for dimension in range(loads.shape[1]):
            loads[k, dimension] = tour.load[k + 1, dimension] / SIZE_UNIT
        if timed:
            times[0, k] = round(trial.times[k + 1].begins, DECIMALS)
            times[1, k] = round(trial.times[k + 1].ends, DECIMALS)
    start = round(trial.start, DECIMALS) if timed else nan
    end = round(trial.end, DECIMALS) if timed else nan
    return TourView(
        vehicle.index, numbers[0], numbers[1], numbers[2], loads, times[0], times[1], start, end
    )


def callback_for(rule: Part, timed: bool) -> Callback | CompiledCallback:
    """What the gate calls."""
    if rule.is_compiled:
        return _compiled(rule, timed)  # type: ignore[no-any-return]
    return _in_python(rule, timed)


def _in_python(rule: Part, timed: bool) -> Callback:
    def cost(tour: Tour) -> float:
        tour.scratch.ticks += _PYTHON_TICKS
        return cost_under(rule, view_of(tour, timed))

    view_of.compile((Tour._numba_type_, numba.boolean))  # type: ignore[attr-defined]
    return Callback(cost, inf)


@once_for_each
def _compiled(rule: Part, timed: bool) -> CompiledCallback:
    function, arguments = rule.function, rule.arguments

    @numba.njit
    def cost(tour: Any) -> float:
        tour.scratch.ticks += _COMPILED_TICKS
        answer = function(view_of(tour, timed), *arguments)
        return nan if isinstance(answer, bool) or answer < 0 else float(answer)

    with blamed_on(rule.label, rule.path):
        return CompiledCallback(cost, Tour, _in_python(rule, timed))
