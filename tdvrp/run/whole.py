"""A search of the whole problem, on one worker or several."""

from collections.abc import Sequence
from functools import partial

from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.travel.shrink import shrink
from tdvrp.parallel.crew import run_together
from tdvrp.run.request import Request
from tdvrp.search.observer import Observer, Tours
from tdvrp.search.solo import Task, run_solo
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.state.translation import Translator


class Whole:
    """An `Engine`. Where arcs are computed on demand, it searches on bounds of the far ones."""

    def __init__(self, problem: Problem, initial: Sequence[Route], request: Request) -> None:
        self._request, self._outline = request, None
        if problem.travel.source and not request.needs_exact_times:
            from tdvrp.large.legs import with_bounded_arcs
            from tdvrp.large.outline import ProblemOutline

            self._outline = ProblemOutline(problem)
            problem = with_bounded_arcs(self._outline, initial)
        packed = partial(pack, for_own_steps=request.options.has_own_steps)
        self._translator = translator = Translator(problem, packed(problem))
        instance = (
            packed(shrink(problem, request.shrink)) if request.shrink else translator.instance
        )
        tours = translator.itineraries(initial)
        self._task = instance, request.options, request.seed, request.limits, tours

    def search(self, observer: Observer) -> Tours:
        """Spend the limits, and return the best tours."""
        task, request = Task(*self._task, observer.trace), self._request
        if not request.staffing.is_alone:
            return run_together(task, observer, request.parallel, request.staffing).tours
        if request.parallel.scheme == "paper":
            from tdvrp.bonntour.one_worker import run_in_turns

            return run_in_turns(task, observer, request.parallel).tours
        return run_solo(task, observer).tours

    def plan_of(self, tours: Tours) -> Plan:
        """The checked plan of these tours, on the exact arcs."""
        if self._outline is None:
            return self._translator.plan(Candidate(tours, 0.0, 0))
        from tdvrp.large.schedules import plan_of

        return plan_of(self._outline, tours)
