"""What a caller asks of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from tdvrp.errors import InputError
from tdvrp.model.docks import scarce_docks
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.rules.waits import limits_waiting
from tdvrp.model.tour_view import is_timed
from tdvrp.model.week.drivers import limits_hours
from tdvrp.parallel.crew import Staffing
from tdvrp.parallel.options import Parallel
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.parts import embed_files, for_problem
from tdvrp.search.config.presets import checked, resolve

Preset = str | Mapping[str, Any]

SUREST = 0.995
"""The greatest `on_time`. The simulated days cannot tell greater chances apart."""


@dataclass(frozen=True)
class Request:
    """The keywords of `tdvrp.solve` that decide its plan."""

    limits: Limits
    effort: Effort
    options: Operators
    parallel: Parallel
    staffing: Staffing
    seed: int = 0
    initial: Plan | None = None
    shrink: float = 0.0
    on_time: float | None = None
    needs_exact_times: bool = False  # a rule looks at times, which bounds of arcs would mislead

    @staticmethod
    def of(
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        effort: Preset = "default",
        seed: int = 0,
        workers: int | None = None,
        operators: Preset = "default",
        parallel: Preset = "default",
        address: str | None = None,
        initial: Plan | None = None,
        shrink: float = 0.0,
        on_time: float | None = None,
    ) -> "Request":
        """Check the keywords, and resolve the presets."""
        seconds = checked(time_limit, float | None, "time_limit")
        if (workers := checked(workers, int | None, "workers")) == 0:
            raise InputError("workers=0: expected at least 1")
        if initial is not None and not isinstance(initial, Plan):
            raise InputError(f"initial={initial!r}: expected a Plan, such as `read_plan` returns")
        on_time = checked(on_time, float | None, "on_time")
        if on_time is not None and not 0 < on_time <= SUREST:
            raise InputError(
                f"on_time={on_time:g}: expected a chance such as 0.95, at most {SUREST}"
            )
        return Request(
            limits=Limits(seconds, checked(iterations, int | None, "iterations")),
            effort=resolve(Effort, "effort", effort),
            options=embed_files(resolve(Operators, "operators", operators)),
            parallel=embed_files(resolve(Parallel, "parallel", parallel), "parallel"),
            staffing=Staffing(workers, address),
            seed=checked(seed, int, "seed"),
            initial=initial,
            shrink=checked(shrink, float | None, "shrink") or 0.0,
            on_time=on_time,
        )

    def set_up_for(self, problem: Problem) -> "Request":
        """The request whose parts know the problem, and whose rules are that problem's."""
        options = replace(
            for_problem(replace(self.options, rules={}), problem), rules=problem.rules
        )
        request = replace(self, options=options, parallel=for_problem(self.parallel, problem))
        goes_by_times = limits_waiting(problem.vehicles) or limits_hours(problem.vehicles)
        if goes_by_times or scarce_docks(problem) or any(map(is_timed, problem.rules.values())):
            return replace(request, shrink=0.0, needs_exact_times=True)
        return request

    def limited_for(self, problem: Problem) -> "Request":
        """The request with a limit, by default its effort's, and workers that pay within it."""
        if self.limits != Limits():
            return replace(self, staffing=self.staffing.for_time(self.limits, self.parallel.scheme))
        iterations, options = self.effort.iterations(len(problem.items)), self.options
        return replace(
            self,
            limits=Limits(None, iterations),
            options=self.effort.bounding(options),
            staffing=self.staffing.for_work(iterations),
        )
