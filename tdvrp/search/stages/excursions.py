"""Annealing through plans that leave a few required items out.

Where no further tour can open, most steps fail because one item finds no place, and a walk stays in
the valley in which it first served all. So such an item may stay out at a penalty, which grows
until it has pushed its way back in. The penalty at which it starts is adapted such that the walk
serves all about half of the time. An excursion that lasts too long is taken back.

Each item that pushes in disturbs the plan. That heat keeps a plan of many tours from settling, so
the more tours there are, the earlier in a cooling the excursions end.
"""

from collections.abc import Sequence

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.options import Excursions as Options
from tdvrp.search.state.candidate import Itinerary, current_of, load

_ADAPTATION, _AFTER_FAILURE = 1.02, 1.5  # factors of the penalty
_FORGETTING = 0.01  # of an item's own penalty, with each turn
_LEAST, _MOST = 0.1, 1000.0


def is_cramped(walk: Walk) -> bool:
    """Whether fewer tours come first, and all required items are served."""
    instance = walk.solution.instance
    is_simple = not (instance.plan_rules.in_force or instance.tiny)
    return instance.tour_weight > 0 and is_simple and not walk.solution.missing


def is_early(walk: Walk, options: Options) -> bool:
    """Whether the cooling is in its part with excursions."""
    return walk.step.progress * walk.solution.used <= options.tours


class ExcursionState:
    """Starts and ends a walk's excursions, and carries their penalty from cooling to cooling."""

    def __init__(self, walk: Walk, options: Options) -> None:
        self.walk, self.options, self.penalty = walk, options, options.penalty
        self.is_open = False
        self._home: Sequence[Itinerary] = ()
        self._left_at, self._tour_limit = 0.0, 0

    def open(self) -> None:
        """Let the next turns make excursions, if the walk is cramped."""
        walk, self.is_open = self.walk, self.options.iterations > 0 and is_cramped(self.walk)
        if self.is_open:
            self._tour_limit = walk.solution.tour_limit
            walk.pressure, walk.urgency = self.options.pressure * walk.scale, self.options.urgency
            walk.penalties[walk.solution.instance.required] = self.penalty * walk.scale

    def look(self) -> None:
        """Adapt the penalties before a turn, and take back an excursion that lasts too long."""
        if not is_early(self.walk, self.options):
            self.close()
        if not self.is_open:
            return
        walk, solution = self.walk, self.walk.solution
        before = self.penalty
        if solution.missing and walk.work > self._left_at + self.options.iterations:
            load(walk, self._home)
            self.penalty *= _AFTER_FAILURE
        if solution.missing:
            self.penalty *= _ADAPTATION
        else:
            self.penalty /= _ADAPTATION
            self._home, self._left_at = current_of(walk).tours, walk.work
            solution.tour_limit = solution.used
        self.penalty, required = min(max(self.penalty, _LEAST), _MOST), solution.instance.required
        own = (walk.penalties[required] - before * walk.scale) * (1.0 - _FORGETTING)
        walk.penalties[required] = self.penalty * walk.scale + own

    def close(self) -> None:
        """Stand at the last plan that has served all."""
        walk, solution = self.walk, self.walk.solution
        if self.is_open:
            walk.pressure, walk.penalties[:] = 0.0, solution.instance.penalties
            solution.tour_limit, self.is_open = self._tour_limit, False
            if solution.missing:
                load(walk, self._home)
