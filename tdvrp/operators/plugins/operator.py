"""A user's `step` function as an operator of the mix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numba
from numba.extending import is_jitted

from tdvrp.errors import OperatorError
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.catalogue import Operator
from tdvrp.operators.plugins.loading import blamed_on
from tdvrp.operators.plugins.proposal import begin_step, end_step, new_proposal
from tdvrp.operators.plugins.review import BrokenProposalError, put_in_place, review
from tdvrp.operators.plugins.view import PlanView

_COMPILED_STEPS = 16  # in a batch. Their time is unknown, and limits are checked between batches.


@dataclass(frozen=True)
class PluginOperator(Operator):
    """`file` is the name by which the user knows `module`."""

    file: str

    @property
    def iterates(self) -> bool:
        return False

    def applies(self, instance: Instance) -> bool:
        return True

    def compile(self) -> None:
        """Compile a Numba step now, before any time limit runs."""
        step, arguments = self.module.step, self._arguments()
        if is_jitted(step):
            with blamed_on(self.file):
                step.compile((PlanView._numba_type_, *map(numba.typeof, arguments)))

    def bind(self, walk: Walk) -> Callable[[], None]:
        return partial(self._run, PlanView(state=new_proposal(walk)), self._arguments())

    def _arguments(self) -> tuple[Any, ...]:
        declared = getattr(self.module, "Parameters", None)
        return (declared(**self.parameters),) if declared else ()

    def _run(self, plan: PlanView, arguments: tuple[Any, ...]) -> None:
        step, proposal = self.module.step, plan.state
        for _ in range(_COMPILED_STEPS if is_jitted(step) else 1):
            if not begin_step(proposal):
                return
            with blamed_on(self.file):
                result = step(plan, *arguments)
            if result is not None:
                raise OperatorError(
                    f"{self.file}: step must return nothing, and call plan.replace_tour"
                )
            try:
                drafts = review(proposal) if proposal.tour_count or proposal.released_count else []
            except BrokenProposalError as error:
                raise OperatorError(f"{self.file}: step proposed a broken plan: {error}") from None
            end_step(proposal, put_in_place(proposal, drafts))
