"""A walk on a problem, whose state can be held against the checker."""

from collections import Counter

import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.insertion.place import insert
from tdvrp.kernels.instance import REQUIRED
from tdvrp.kernels.walk.steps import conclude
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.operators.catalogue import Operator, built_in
from tdvrp.search.config.options import Insertion
from tdvrp.search.stages.warm_start import salvage
from tdvrp.search.state.candidate import current_of, load, price_actions
from tdvrp.search.state.scales import survey
from tdvrp.search.state.timetables import as_priced
from tdvrp.search.state.translation import Translator
from tdvrp.search.state.workspace import new_walk


class Trial:
    """A walk that stands at `routes`, or at the locked stops."""

    def __init__(self, problem: Problem, routes: list[Route] | None = None, seed: int = 0) -> None:
        self.instance = pack(problem)
        self.translator = Translator(problem, self.instance)
        self.walk = new_walk(self.instance, seed)
        survey(self.walk, Insertion())
        load(self.walk, salvage(self.walk, self.translator.itineraries(routes or [])))

    @property
    def cost(self) -> float:
        """Of the tours and the optional items left out."""
        return current_of(self.walk).cost

    @property
    def tours(self) -> list[tuple[int, list[int]]]:
        """Each tour's vehicle type and actions, sorted."""
        return sorted((each.vehicle, each.actions.tolist()) for each in current_of(self.walk).tours)

    def fill(self) -> None:
        """Insert the unserved items one by one, which leaves much to improve."""
        walk = self.walk
        walk.threshold = REQUIRED
        for item in walk.solution.unserved[: walk.solution.unserved_count].tolist():
            insert(walk, item, REQUIRED)
            conclude(walk)

    def run(self, name: str, steps: int, **parameters: float) -> None:
        """Take some steps with an operator, each of which must count as work."""
        walk = self.walk
        step = Operator(name, 1.0, built_in(name), parameters).bind(walk)
        for _ in range(steps if len(walk.actions) else 0):
            before = walk.work
            walk.until = before + 1e-9
            step()
            assert walk.work > before
            if walk.solution.scratch.overflowed:
                walk.solution.scratch.grow()

    def route(self, tour) -> Route:
        """With the schedule on which the walk has priced it, which need not be the optimal one."""
        self.walk.solution.scratch.known_prices["key"] = 0  # those have no timetable
        price_actions(self.walk.trial, tour.vehicle, tour.actions)
        return as_priced(self.translator.problem, self.walk.trial.draft)

    def verify(self) -> None:
        """The checker accepts the plan at the walk's cost, and the books agree with the tours."""
        solution, candidate = self.walk.solution, current_of(self.walk)
        assert solution.touched_count == solution.noted_count == 0
        plan = evaluate(self.translator.problem, [self.route(tour) for tour in candidate.tours])
        assert not plan.violations
        assert self.translator.plan(candidate).cost <= plan.cost * (1 + 1e-9) + 1e-3
        weight = self.instance.tour_weight * solution.used
        unwanted = self.instance.penalties[~self.instance.wanted & ~self.instance.required].sum()
        expected = plan.cost + weight - unwanted
        assert candidate.cost == pytest.approx(expected, rel=1e-9, abs=1e-3)
        self._verify_items()
        taken = Counter(tour.vehicle for tour in candidate.tours)
        for vehicle in self.instance.vehicles:
            assert solution.spare[vehicle.index] == vehicle.count - taken[vehicle.index] >= 0
        assert solution.used <= solution.tour_limit

    def _verify_items(self) -> None:
        solution, instance = self.walk.solution, self.instance
        served = []
        for index in solution.order[: solution.used]:
            tour = solution.tours[index]
            for position, action in enumerate(tour.visits["action"][1 : tour.size - 1], 1):
                if action < 2 * instance.item_count:
                    assert solution.places[action].tolist() == (index, position)
                    served.append(action)
        placed = (solution.places["tour"][: 2 * instance.item_count] >= 0).nonzero()[0]
        assert sorted(served) == placed.tolist()
        unserved = solution.unserved[: solution.unserved_count].tolist()
        items = [action for action in served if action < instance.item_count]
        assert sorted(items + unserved) == instance.wanted.nonzero()[0].tolist()
        assert solution.missing == instance.required[unserved].sum()
