"""Trials with one tour less, in the course of a cooling.

Where tours have a fixed cost but do not rank first, a tour can go once annealing has shortened the
others enough to take its work. A trial then dissolves the smallest tour, and puts its items under
the pressure that `dissolving` describes while the temperature falls on. If they do not come in at
a promising pace, the walk goes back to where the trial began, and waits before the next.
"""

from dataclasses import dataclass

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.options import Dissolving
from tdvrp.search.stages import dissolving
from tdvrp.search.state.candidate import Candidate, current_of, load, standing_at

# These are shares of the cooling.
_LOOK = 0.01  # from one look at the tours' work to the next
_REST = 0.15  # after a failure
_OVERDUE = 0.25  # without a trial; then one is made whatever the work, as other rules may bind
_GRACE = 0.07  # from then on, the items that are out must become fewer
_LAST_START, _LAST_END = 0.8, 0.93

_PACE = 2.5  # they must fall as this power of the time,
_FEWEST = 16  # from at least so many
_STAKE = 0.025  # where a fixed cost is twice this share of the plan's, the grace is twice as long
_DEAREST = 2.0  # a trial may raise the cost by this many fixed costs, which cooling may win back


@dataclass
class _Trial:
    home: Candidate
    tour_limit: int
    began: float
    first_out: int
    fewest_out: int


class Trials:
    """Starts and ends the trials of one cooling."""

    def __init__(self, walk: Walk, options: Dissolving) -> None:
        self.walk, self.options = walk, options
        self._trial: _Trial | None = None
        self._due, self._overdue, self._spent = 0.0, _OVERDUE, 0.0

    def look(self) -> None:
        """Before a turn, judge the trial under way, or start one if it is due."""
        now = self.walk.step.progress
        if self._trial:
            self._judge(self._trial, now)
        if not self._trial and self._due <= now < _LAST_START and self._spent < self.options.share:
            self._due = now + _LOOK
            is_ripe = now >= self._overdue or dissolving.has_time_to_spare(self.walk)
            if is_ripe and dissolving.has_tour_to_spare(self.walk):
                self._start(now)

    def close(self) -> None:
        """Take back the trial under way, if there is one."""
        if self._trial:
            self._end(self._trial, succeeded=False)

    def _start(self, now: float) -> None:
        walk, solution = self.walk, self.walk.solution
        home, limit = current_of(walk), solution.tour_limit
        if dissolving.serves_what_fits(walk) and dissolving.dissolve(walk, 1):
            out = solution.missing - home.missing
            self._trial = _Trial(home, limit, now, max(out, _FEWEST), out)
            dissolving.press(walk, self.options)

    def _judge(self, trial: _Trial, now: float) -> None:
        solution, home = self.walk.solution, trial.home
        shortfall, cost = standing_at(solution, ()).rank
        fixed = max(each.fixed_cost for each in solution.instance.vehicles)
        trial.fewest_out = min(trial.fewest_out, solution.missing - home.missing)
        waited = now - trial.began
        grace = _GRACE * min(max(fixed / (_STAKE * home.cost), 1.0), 2.0)
        is_slow = max(trial.fewest_out, 1) * (waited / grace) ** _PACE > trial.first_out
        if shortfall <= home.rank[0] and cost < home.cost + _DEAREST * fixed:
            self._end(trial, succeeded=True)
            self._due = now
            self._overdue = now if waited < _LOOK else now + _OVERDUE
        elif (waited > grace and is_slow) or waited > self.options.patience or now > _LAST_END:
            self._end(trial, succeeded=False)
            self._due, self._overdue, self._spent = now + _REST, 1.0, self._spent + waited

    def _end(self, trial: _Trial, succeeded: bool) -> None:
        dissolving.lift_pressure(self.walk)
        self.walk.solution.tour_limit, self._trial = trial.tour_limit, None
        if not succeeded:
            load(self.walk, trial.home.tours)
