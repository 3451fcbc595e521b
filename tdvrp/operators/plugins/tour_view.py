"""How the evaluator's gate calls a user's own rule or cost of a tour."""

from math import inf, nan
from typing import Any

import numba

from tdvrp.kernels.tour.state import Tour
from tdvrp.model.tour_view import cost_under
from tdvrp.operators.plugins.callbacks import Callback, CompiledCallback, once_for_each
from tdvrp.operators.plugins.legs import view_of
from tdvrp.operators.plugins.part import Part, blamed_on

_PYTHON_TICKS, _COMPILED_TICKS = 2000, 40  # what a call is taken to cost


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
