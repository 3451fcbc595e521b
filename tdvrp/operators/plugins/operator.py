"""A function that takes a `PlanView`, or a destroy and a repair function, as an operator.

If all of them are compiled, so is the loop over their steps.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numba
from numba.core.errors import NumbaExperimentalFeatureWarning

from tdvrp.errors import OperatorError
from tdvrp.kernels.compiler.link import link_all
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.edits import end_step
from tdvrp.operators.plugins.part import Part, blame, blamed_on
from tdvrp.operators.plugins.proposal import begin_step, new_proposal
from tdvrp.operators.plugins.review import BrokenProposalError, fault_of
from tdvrp.operators.plugins.view import PlanView

_COMPILED_STEPS = 256  # in a batch. Their time is unknown, and limits are checked between batches.
_NO_RESULT = "{}: a step must return nothing, and change the plan through its methods"


@numba.njit(nogil=True)
def _take_steps(plan: Any, most: int, first: Any, its: Any, repair: Any, repairs: Any) -> None:
    """Take up to `most` steps. `its` and `repairs` are the two functions' further arguments."""
    for _ in range(most):
        if not begin_step(plan.state):
            return
        first(plan, *its)
        if repair is not None and plan.apply():
            plan.state.repairing = True
            repair(plan, *repairs)
        plan.apply()
        end_step(plan.state)


@dataclass(frozen=True)
class PluginOperator:
    """An operator of a user's functions. `first` takes the whole step if `repair` is None."""

    name: str
    weight: float
    first: Part
    repair: Part | None = None

    @property
    def iterates(self) -> bool:
        """A pair's step is one iteration. Other steps are also charged for their ticks."""
        return self.repair is not None

    def applies(self, instance: Instance) -> bool:
        """Return True: a user's operator runs on every problem."""
        return True

    def bind(self, walk: Walk) -> Callable[[], None]:
        """A function that runs it on this walk until `walk.until`, or for a short while."""
        plan = PlanView(state=new_proposal(walk))
        plan.state.iterates = self.iterates
        return partial(self.supervise, self.compile(), plan)

    def compile(self) -> Callable[[PlanView], None]:
        """A batch of its steps. Call this once before any time limit runs."""
        first, repair = self.first, self.repair
        types = [kind for part in (first, repair) for kind in _compiled(part)]
        arguments = first.arguments, repair.arguments if repair else ()
        if not first.is_compiled or (repair and not repair.is_compiled):
            functions = without_result(first), repair and without_result(repair)
            loop, most = _take_steps.py_func, 1
        else:
            functions = first.function, repair and repair.function
            loop = _take_steps.compile((PlanView._numba_type_, numba.int64, *types))
            most = _COMPILED_STEPS
        return lambda plan: loop(plan, most, functions[0], arguments[0], functions[1], arguments[1])

    def supervise(self, steps: Callable[[PlanView], None], plan: PlanView) -> None:
        """If a step fails, undo it and say whose fault that is."""
        try:
            steps(plan)
        except (Exception, SystemExit) as error:
            undo(plan.state.solution)
            part = self.repair if self.repair and plan.state.repairing else self.first
            if isinstance(error, BrokenProposalError):
                message = f"{part.label}: it proposed a broken plan: {fault_of(plan.state)}"
                raise OperatorError(message) from None
            if isinstance(error, OperatorError):
                raise
            raise blame(error, part.label, part.path) from error


def without_result(part: Part) -> Callable[..., None]:
    """The part's function, for Python to call. To return tours in place of proposing is a fault."""

    def checked(*arguments: Any) -> None:
        if part.function(*arguments) is not None:
            raise OperatorError(_NO_RESULT.format(part.label))

    return checked


def _compiled(part: Part | None) -> tuple[Any, Any]:
    """Compile a part. Returns the Numba types of its function and of its further arguments.

    The loop takes the function by its address, so it is not optimised again for each partner.
    """
    if part is None or not part.is_compiled:
        return numba.types.none, numba.typeof(())
    link_all()
    function: Any = part.function
    with blamed_on(part.label, part.path):
        further = numba.typeof(part.arguments)
        given = (PlanView._numba_type_, *further)
        if given not in function.overloads:
            function.compile(given)
    signature = function.overloads[given].signature
    if signature.return_type != numba.types.none:
        raise OperatorError(_NO_RESULT.format(part.label))
    if any(isinstance(kind, numba.types.BaseNamedTuple) for kind in further):
        # Numba takes two function types for one if their tuples' classes have the same name.
        return numba.typeof(function), further
    with warnings.catch_warnings(action="ignore", category=NumbaExperimentalFeatureWarning):
        return numba.types.FunctionType(signature), further
