"""The `Solver`: it owns what is slow to make, so that only its first call waits for that."""

import atexit
import os
import threading
import weakref
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.parallel import crew
from tdvrp.roads.keeping.maps import Maps
from tdvrp.search.config.presets import checked
from tdvrp.search.observer import Observer
from tdvrp.search.statistics import Progress, Snapshot, Statistics
from tdvrp.warning import collected

Routes = Sequence[Any] | Mapping[str, Any]
Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker, how the search went, and what the user should hear of."""

    plan: Plan
    statistics: Statistics
    warnings: Sequence[str] = ()


class Solver:
    """Reads, solves and checks problems, and keeps kernels, maps and workers until it is closed.

    `workers` and `address` hold for each run that gives neither; the workers start at once, in the
    background. Several threads may call it at once: runs on one worker go side by side, and runs on
    several take turns. Warnings come with each result, and with `show_warnings` also go through
    Python's `warnings`.
    """

    def __init__(
        self, workers: int | None = None, address: str | None = None, *, show_warnings: bool = False
    ) -> None:
        self._staffing, self._show = {"workers": workers, "address": address}, show_warnings
        self._warnings: weakref.WeakKeyDictionary[Problem, list[str]] = weakref.WeakKeyDictionary()
        self._maps, self._held = Maps(), ExitStack()
        self._held.callback(self._maps.clear)
        self._held.enter_context(crew.held())
        atexit.register(self.close)
        if checked(workers, int | None, "workers") and address is None:
            crew.start_ahead(crew.Staffing(workers), threading.Event())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the maps, and end the workers, unless another solver still holds them."""
        atexit.unregister(self.close)
        self._held.close()

    def read(
        self,
        source: Source,
        *,
        rounding: str | None = None,
        map: str | os.PathLike[str] | None = None,
        folder: str | os.PathLike[str] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> Problem:
        """Read a problem as `tdvrp.read` does. `progress` hears what is being read or prepared."""
        from tdvrp.formats.detect import read_problem

        with collected(self._show) as warnings, self._maps.used():
            problem = read_problem(
                source, progress, rounding=rounding, map_file=map, folder=folder and Path(folder)
            )
        self._warnings[problem] = warnings
        return problem

    def warnings_of(self, problem: Problem) -> Sequence[str]:
        """What `read` had to say of a problem. Each of its results repeats that."""
        return tuple(self._warnings.get(problem, ()))

    def solve(
        self,
        problem: Problem,
        *,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Plan], None] | None = None,
        stop: threading.Event | None = None,
        on_best: Callable[[Snapshot, Callable[[], Plan]], None] | None = None,
        trace: int | None = None,
        on_trace: Callable[[Snapshot], None] | None = None,
        **keywords: Any,
    ) -> Result:
        """Plan tours for a problem. The keywords are those of `tdvrp.solve`."""
        from tdvrp.model.validation.problem import validate
        from tdvrp.run.chain import run
        from tdvrp.run.request import Request

        trace = checked(trace, int | None, "trace") or 0
        if on_trace and not trace:
            raise InputError("on_trace needs `trace`, the iterations from one call to the next")
        if all(keywords.get(key) is None for key in self._staffing):
            keywords |= self._staffing
        routes = keywords.pop("initial") if _is_routes(keywords.get("initial")) else None
        request = Request.of(**keywords)
        observer = Observer(
            progress, checkpoint, stop or threading.Event(), on_best, trace, on_trace
        )
        with collected(self._show) as warnings:
            validate(problem)
            if routes is not None:
                request = replace(request, initial=_plan_of(problem, routes, earlier=True))
            plan = run(problem, request, observer)
        return Result(plan, observer.statistics, (*self.warnings_of(problem), *warnings))

    def check(self, problem: Problem, plan: Plan | Routes, *, retime: bool = False) -> Result:
        """Have the checker time a plan afresh, as `tdvrp.check` does."""
        from tdvrp.day.checking import check

        with collected(self._show) as warnings:
            if isinstance(plan, Plan):
                timed = check(problem, plan, retime=retime)
            else:
                timed = _plan_of(problem, plan)
        return Result(timed, Statistics(), (*self.warnings_of(problem), *warnings))


def _is_routes(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


def _plan_of(problem: Problem, routes: Routes, earlier: bool = False) -> Plan:
    from tdvrp.formats.plans.lists import plan_of

    return plan_of(problem, routes, earlier)
