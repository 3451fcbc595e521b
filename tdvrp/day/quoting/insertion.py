"""The cheapest way to add one item to a route whose other stops keep their order."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from math import inf

from tdvrp.checker.timing.visits import SERVICES, services
from tdvrp.day.pricing import Pricer
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Problem, Step, Window
from tdvrp.model.rules.stock import can_reload

Placing = Sequence[tuple[int, Sequence[Step]]]
"""New steps, each run of them with the position in the route before which it goes."""


class Insertions:
    """Prices every place in a route, which may be empty, for each of the items `candidates`."""

    def __init__(
        self, problem: Problem, route: Route, candidates: Sequence[int], turns: range | None
    ) -> None:
        self._turns = turns
        self._problem, self._vehicle = problem, problem.vehicles[route.vehicle]
        self._work = [Step(s.action, s.index) for s in route.steps if s.action != "break"]
        served = {step.index for step in self._work if step.action in SERVICES}
        self.pricer = Pricer(problem, route.vehicle, served.union(candidates))
        self._actions = self.pricer.actions(self._work)
        self._cost = self.pricer.cost(self._actions) if self._work else 0.0
        spans = [self._span(step) for step in self._work]
        self._earliest = list(
            accumulate((s[0] for s in spans), max, initial=self._vehicle.shift[0])
        )
        closes = (span[1] for span in reversed(spans))
        self._latest = list(accumulate(closes, min, initial=self._vehicle.shift[1]))[::-1]

    def cheapest(self, index: int) -> tuple[float, list[Step]]:
        """What the item adds to the cost at best, and the steps with it: infinity if none fit."""
        new = [*services(self._problem, index), *[Step("reload")] * can_reload(self._vehicle)]
        numbers = dict(zip(new, self.pricer.actions(new), strict=True))
        least, best = inf, None
        for placing in self._placings(index) if self._cost < inf else ():
            actions = list(self._actions)
            for position, steps in reversed(placing):
                actions[position:position] = [numbers[step] for step in steps]
            if (cost := self.pricer.cost(actions) - self._cost) < least:
                least, best = cost, placing
        steps = list(self._work)
        for position, run in reversed(best or ()):
            steps[position:position] = run
        return least, steps

    def route(self, steps: Sequence[Step]) -> Route | None:
        return self.pricer.route(steps)

    def _placings(self, index: int) -> Iterator[Placing]:
        """An item that is only picked up or only delivered may also get a trip of its own."""
        steps, reload = services(self._problem, index), Step("reload")
        gaps = [self._gaps(step) for step in steps]
        for positions in product(*gaps):
            if positions[0] <= positions[-1]:
                yield [(position, [step]) for position, step in zip(positions, steps, strict=True)]
        if len(steps) == 1 and can_reload(self._vehicle):
            for position in gaps[0]:
                if self._work[position : position + 1] in ([], [reload]):
                    yield [(position, [reload, *steps])]
                elif position == 0:
                    yield [(position, [*steps, reload])]

    def _gaps(self, step: Step) -> list[int]:
        """The positions that the windows of the stops before and after do not rule out."""
        opens, closes = self._span(step)
        positions = range(len(self._vehicle.first_stops), len(self._work) + 1)
        positions = positions if self._turns is None else [k for k in positions if k in self._turns]
        return [k for k in positions if self._earliest[k] <= closes and opens <= self._latest[k]]

    def _span(self, step: Step) -> Window:
        """The first and the last time at which a step can start."""
        if step.action not in SERVICES:
            return -inf, inf
        item: Item = self._problem.items[step.index]
        windows = item.pickup_window if step.action == "pickup" else item.delivery_window
        opens = min((opens for opens, _ in windows), default=-inf)
        closes = max((closes for _, closes in windows), default=inf)
        return opens, closes + item.max_late + self._problem.tolerance
