"""A search of a large problem, part by part."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tdvrp.kernels.compiler.link import link_all
from tdvrp.large.legs import itineraries, knowing_legs
from tdvrp.large.light.fitness import goes_lightly
from tdvrp.large.outline import ON_MAPS, ProblemOutline
from tdvrp.large.rounds import first_plan, run_rounds, verify_on_exact_legs
from tdvrp.large.schedules import plan_of
from tdvrp.large.searches import PartSearches
from tdvrp.large.workers import Cooperating, hired
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.run.request import Request
from tdvrp.search.observer import Observer, Tours

_SAVING_SECONDS = 1e-4  # for each stop: a guess, until a checkpoint has been timed


class InParts:
    """An `Engine`."""

    def __init__(self, problem: Problem, initial: Sequence[Route], request: Request) -> None:
        self._outline, self._request = ProblemOutline(problem), request
        self._initial = itineraries(self._outline, initial)
        link_all()

    def search(self, observer: Observer) -> Tours:
        """Spend the limits, and return the best tours."""
        outline, request, initial = self._outline, self._request, self._initial
        problem, options = outline.problem, replace(request.options, rules={})
        observer.saving_seconds = _SAVING_SECONDS * outline.stops.sum()
        observer.saving_seconds *= ON_MAPS if problem.roads else 1.0
        random = np.random.default_rng([abs(request.seed), request.seed < 0])
        with hired(request.staffing, request.parallel, options, observer) as workers:
            is_light = goes_lightly(problem, options) and not isinstance(workers, Cooperating)
            budget = observer.start(request.limits)
            observer.report(0.0, None)
            plan = first_plan(knowing_legs(outline, initial), initial)
            searches = PartSearches(
                plan, options, request.shrink, budget, workers, observer, random
            )
            run_rounds(searches, is_light, is_new=not initial)
            if problem.travel.source and request.needs_exact_times:
                verify_on_exact_legs(searches)
            return searches.best.close()

    def plan_of(self, tours: Tours) -> Plan:
        """The checked plan of these tours."""
        return plan_of(self._outline, tours)
