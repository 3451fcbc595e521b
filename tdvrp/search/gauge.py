"""Reads how a walk stands, in the figures that users know."""

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import Snapshot, Standing


class Figures:
    """Converts a search's costs to users'.

    A search leaves out what no vehicle may carry, and may add a weight for each tour.
    """

    def __init__(self, instance: Instance) -> None:
        excluded = ~instance.wanted & instance.plan_rules.counts
        self._weight = instance.tour_weight
        self._forfeited = float(instance.penalties[excluded & ~instance.required].sum())
        self._missing = int((excluded & instance.required).sum())

    def of(self, standing: Standing) -> Standing:
        """Convert a search's figures to those of the whole problem."""
        cost = standing.cost - standing.tours * self._weight + self._forfeited
        return Standing(standing.missing + self._missing, cost, standing.tours)

    def of_plan(self, plan: Candidate) -> Standing:
        """Return the whole problem's figures for a plan of its search."""
        return self.of(Standing(plan.missing, plan.cost, len(plan.tours)))


class Gauge:
    """Takes snapshots of a walk. The share of accepted steps counts from its last one."""

    def __init__(self, walk: Walk) -> None:
        self._walk, self._figures = walk, Figures(walk.solution.instance)
        self._steps, self._accepted = walk.step.number, walk.accepted

    def read(self, best: Standing | None = None) -> Snapshot:
        """Take a snapshot between two steps. `best` replaces the walk's own best plan."""
        walk, solution = self._walk, self._walk.solution
        now = Standing(solution.missing, solution.cost + solution.forfeited, solution.used)
        best = self._figures.of(
            best or Standing(walk.best.missing, walk.best.cost, walk.best.tours)
        )
        steps, accepted = walk.step.number - self._steps, walk.accepted - self._accepted
        self._steps, self._accepted = walk.step.number, walk.accepted
        return Snapshot(
            iterations=walk.work,
            current=self._figures.of(now).cost,
            best=best.cost,
            tours=best.tours,
            unserved=best.missing,
            temperature=walk.temperature,
            acceptance=accepted / max(steps, 1),
        )
