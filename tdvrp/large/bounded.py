"""A problem whose arcs are computed on demand, but which is small enough to be searched whole."""

from collections.abc import Sequence

import numpy as np

from tdvrp.large.legs import knowing_legs, with_travels
from tdvrp.large.outline import Outline
from tdvrp.large.schedules import itineraries, plan_of
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.travel.subsets import between
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.state.translation import Translator


class BoundedTranslator(Translator):
    """Its instance has upper bounds for far arcs. Its plans are timed on the exact ones."""

    def __init__(self, problem: Problem, initial: Sequence[Route]) -> None:
        self._outline, places = Outline(problem), np.arange(problem.travel.size)
        known = knowing_legs(self._outline, itineraries(self._outline, initial)).problem
        super().__init__(problem, pack(with_travels(known, lambda own: between(own, places))))

    def plan(self, candidate: Candidate) -> Plan:
        """The candidate as the checker times and prices it."""
        reload = 2 * self._outline.count
        tours = [
            tour._replace(actions=np.minimum(tour.actions, reload)) for tour in candidate.tours
        ]
        return plan_of(self._outline, tours)
