"""The config group `assume`: plan under other travel times or windows than the real ones."""

from dataclasses import dataclass

from tdvrp.model.problem import Problem
from tdvrp.search.config.presets import choice

_WORST_SHARE = {"worst": 1.0, "mixed": 0.5, "average": 0.0}


@dataclass(frozen=True)
class Assumptions:
    """`margin` is in minutes. See `model.assumptions` for each."""

    times: str = choice("real", *_WORST_SHARE)
    margin: float = 0.0
    caution: float = 0.0

    def applied_to(self, problem: Problem) -> Problem:
        """The problem that is solved, and that the results are about."""
        if self == Assumptions():
            return problem
        from tdvrp.model.assumptions import with_caution, with_constant_times, with_margin

        if self.times in _WORST_SHARE:
            problem = with_constant_times(problem, _WORST_SHARE[self.times])
        if self.margin:
            problem = with_margin(problem, self.margin)
        return with_caution(problem, self.caution) if self.caution else problem
