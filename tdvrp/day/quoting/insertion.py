"""The cheapest way to add one item to a route whose other stops keep their order."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import inf

import numpy as np

from tdvrp.checker.timing.visits import SERVICES, services
from tdvrp.day.pricing import Pricer
from tdvrp.day.quoting.openings import LeastCosts
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step
from tdvrp.model.rules.stock import can_reload
from tdvrp.model.step import PLACED

Placing = Sequence[tuple[int, Sequence[Step]]]
"""New steps, each run of them with the position in the route before which it goes."""


class Insertions:
    """Prices the places in a route, which may be empty, for each of the alike items `candidates`.

    Only the positions in `turns` are open. Without `bounds`, each of those is priced.
    """

    def __init__(
        self,
        problem: Problem,
        route: Route,
        candidates: Sequence[int],
        turns: range | None = None,
        bounds: LeastCosts | None = None,
    ) -> None:
        self._problem, self._index, self._candidates = problem, route.vehicle, candidates
        self._work = [step for step in route.steps if step.action not in PLACED]
        first = len(problem.vehicles[route.vehicle].first_stops)
        self._open = [k for k in range(first, len(self._work) + 1) if turns is None or k in turns]
        zeros = np.zeros((len(candidates), len(self._work) + 1))
        self._bounds = bounds or LeastCosts([zeros, zeros], zeros)
        self.least = self._bounds.least().tolist()

    @cached_property
    def pricer(self) -> Pricer:
        """What prices this route with any of the candidates."""
        served = {step.index for step in self._work if step.action in SERVICES}
        return Pricer(self._problem, self._index, served.union(self._candidates), self._work)

    def cheapest(self, form: int, limit: float = inf) -> tuple[float, list[Step]] | None:
        """Return what a candidate adds at best and the steps with it, if that is below `limit`."""
        placings = sorted(self._placings(form, limit), key=lambda pair: pair[0])
        if not placings or self._before[1] == inf:
            return None
        (old, paid), best = self._before, None
        new = [*services(self._problem, self._candidates[form]), *[Step("reload")] * self._reloads]
        numbers = dict(zip(new, self.pricer.actions(new), strict=True))
        for bound, placing in placings:
            if bound > limit:
                break
            actions = list(old)
            for position, steps in reversed(placing):
                actions[position:position] = [numbers[step] for step in steps]
            if (cost := self.pricer.cost(actions) - paid) < limit:
                limit, best = cost, placing
        steps = list(self._work)
        for position, run in reversed(best or ()):
            steps[position:position] = run
        return None if best is None else (limit, steps)

    @cached_property
    def _before(self) -> tuple[list[int], float]:
        """The route's actions and its cost."""
        actions = self.pricer.actions(self._work)
        return actions, self.pricer.cost(actions) if actions else 0.0

    @property
    def _reloads(self) -> bool:
        return can_reload(self._problem.vehicles[self._index])

    def _placings(self, form: int, limit: float) -> Iterator[tuple[float, Placing]]:
        """Yield placings with their bounds. An item with one stop may get a trip of its own."""
        steps, reload = services(self._problem, self._candidates[form]), Step("reload")
        rows = [each[form].tolist() for each in self._bounds.steps[: len(steps)]]
        gaps = [
            [(k, row[k]) for k in self._open if row[k] <= limit and row[k] < inf] for row in rows
        ]
        for chosen in product(*gaps):
            if chosen[0][0] <= chosen[-1][0]:
                placing = [(k, [step]) for (k, _), step in zip(chosen, steps, strict=True)]
                yield max(bound for _, bound in chosen), placing
        row = self._bounds.own_trip[form].tolist()
        for position in self._open if len(steps) == 1 and self._reloads else ():
            if row[position] > limit or row[position] == inf:
                continue
            if self._work[position : position + 1] in ([], [reload]):
                yield row[position], [(position, [reload, *steps])]
            elif position == 0:
                yield row[position], [(position, [*steps, reload])]
