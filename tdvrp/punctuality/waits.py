"""Which stops of a plan wait for those of other tours on a day with delays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heapreplace
from math import inf

import numpy as np

from tdvrp.checker.rules.plan.docks import stays_in
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.plan import Tour
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Floats

At = tuple[int, int]
"""The positions of a tour in its plan, and of a stop in that tour."""


class Waits:
    """Partners start together, a link's `min` is kept, and each dock is used in the planned order.

    Whoever simulates notes when each of the `stops` `starts`, or first could, and when it `ends`.
    """

    def __init__(self, problem: Problem, tours: Sequence[Tour]) -> None:
        self.starts: dict[At, Floats] = {}
        self.ends: dict[At, Floats] = {}
        self._partners: dict[At, set[At]] = {}
        self._after: dict[At, list[tuple[At, float]]] = defaultdict(list)
        self._behind = dict(_turns_at_docks(problem, tours))
        for first, then, least, most in _links(problem, tours):
            self._after[then].append((first, least))
            if most == 0:
                team = self._partners.get(first, {first}) | self._partners.get(then, {then})
                self._partners |= dict.fromkeys(team, team)
        awaited = (first for each in self._after.values() for first, _ in each)
        self.stops = {*self._after, *awaited, *self._behind, *self._behind.values()}
        self.tours = {tour for tour, _ in self.stops}

    def until(self, stop: At) -> Floats:
        """Return until when a stop must wait on each day, once those before it have been noted."""
        times = [self.starts[stop]]
        for at in self._partners.get(stop, [stop]):
            times += [self.starts[at]] if at in self.starts else []
            times += [self.starts[k] + lag for k, lag in self._after[at] if k in self.starts]
            times += [self.ends[self._behind[at]]] if self._behind.get(at) in self.ends else []
        return np.asarray(np.max(times, axis=0))


def _links(problem: Problem, tours: Sequence[Tour]) -> Iterator[tuple[At, At, float, float]]:
    made = {
        (stop.action, stop.item): (number, position)
        for number, tour in enumerate(tours if stop_links(problem) else ())
        for position, stop in enumerate(tour.stops)
        if stop.outcome != "failed"
    }
    for link in stop_links(problem):
        first, then = (made.get((step.action, problem.items[step.index].id)) for step in link[:2])
        if first and then:
            yield first, then, link.min, link.max


def _turns_at_docks(problem: Problem, tours: Sequence[Tour]) -> Iterator[tuple[At, At]]:
    """Yield each stay with the one before it at its dock, which is the one that is free first."""
    docks: dict[int, list[tuple[float, At]]] = {}
    for number, stay in sorted(stays_in(problem, tours), key=lambda pair: pair[1].begins):
        times = [(stop.start, stop.departure) for stop in tours[number].stops]
        at = number, times.index((stay.begins, stay.ends))
        count = min(problem.locations[stay.place].docks or 1, len(tours))
        free = docks.setdefault(stay.place, [(-inf, at)] * count)
        if (before := heapreplace(free, (stay.ends, at)))[0] > -inf:
            yield at, before[1]
