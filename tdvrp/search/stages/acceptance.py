"""The temperature of a walk, and the criterion by which it accepts steps."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf, isnan, nan
from typing import Any, NamedTuple, Protocol

import numpy as np

from tdvrp.errors import OperatorError
from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.walk.criteria import Step, annealing, descent, threshold
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.callbacks import Callback, CompiledCallback, once_for_each
from tdvrp.operators.plugins.part import Part, blamed_on
from tdvrp.search.config.options import Acceptance
from tdvrp.search.config.plugins import Role, load_part

_SUPPLE_STOPS = 20
_CRITERIA = {"annealing": annealing, "threshold": threshold, "descent": descent}


class AcceptanceCriterion(Protocol):
    """A function will do, and one that is compiled with Numba runs with no Python between steps."""

    def __call__(self, step: Step) -> float:
        """Return by how much the step may raise the cost. It passes if it stays below that."""


class _BuiltIn(NamedTuple):
    address: int


def criterion_of(options: Acceptance) -> _BuiltIn | Callback | CompiledCallback:
    """Load the criterion. The result must outlive any walk that has its address."""
    if isinstance(options.criterion, str) and options.criterion in _CRITERIA:
        return _BuiltIn(address_of(_CRITERIA[options.criterion]))
    role = Role("accept", ("step",), _CRITERIA)
    part = load_part(options.criterion, role, "operators.acceptance.criterion")
    return _compiled(part) if part.is_compiled else _in_python(part)  # type: ignore[no-any-return]


def _in_python(criterion: Part) -> Callback:
    def ask(step: Step) -> float:
        try:
            answer = criterion(step)
        except OperatorError as error:
            if not isinstance(error.__cause__, IndexError):
                raise
            size = f"step.memory has {len(step.memory):,} numbers: see operators.acceptance.memory"
            raise OperatorError(f"{error} ({size})") from error.__cause__
        is_number = isinstance(answer, int | float | np.number) and not isinstance(answer, bool)
        if not is_number or isnan(answer):
            raise OperatorError(
                f"{criterion.label}: expected by how much the cost may rise, not {answer!r:.60}"
            )
        return float(answer)

    return Callback(ask, -inf)


@once_for_each
def _compiled(criterion: Part) -> CompiledCallback:
    import numba

    function, arguments = criterion.function, criterion.arguments

    @numba.njit
    def ask(step: Any) -> float:
        answer = function(step, *arguments)
        return nan if isinstance(answer, bool) else float(answer)

    with blamed_on(criterion.label, criterion.path):
        return CompiledCallback(ask, Step, _in_python(criterion))


def cool(walk: Walk, hot: float, cold: float, progress: float) -> None:
    """Set the temperature that lies `progress` of the way from `hot` to `cold`, geometrically."""
    cold = max(min(cold, hot), 1e-4 * hot)
    walk.temperature = _unit(walk) * hot ** (1.0 - progress) * cold**progress
    walk.step.progress = progress


@contextmanager
def descending(walk: Walk) -> Iterator[None]:
    """Within this block the walk accepts only steps that save something."""
    usual, walk.criterion = walk.criterion, address_of(descent)
    try:
        yield
    finally:
        walk.criterion = usual


def _unit(walk: Walk) -> float:
    """Return the unit of temperatures, in money.

    Pairs tie distant parts of a long tour together, which then takes more heat to reshape.
    """
    stops, solution = len(walk.actions), walk.solution
    paired = max(stops / solution.instance.item_count - 1.0, 0.0)
    length = min(max(stops / max(solution.used, 1) / _SUPPLE_STOPS, 1.0), walk.stiffness)
    return walk.scale * length**paired
