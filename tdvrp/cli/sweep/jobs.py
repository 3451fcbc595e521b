"""A sweep's jobs: which are left to do, what each needs, and how it travels to a node."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Travel
from tdvrp.parallel.needs import Needs
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.job import Job, ReadyJob
from tdvrp.solver.record import FILE, RunRecord, RunStatus, read_record, write_record
from tdvrp.solver.restarting import PLAN_FILE
from tdvrp.solver.results import Results
from tdvrp.warning import warn

if TYPE_CHECKING:
    from tdvrp.solver.solver import Result

Prepared = Results | RunRecord | Exception
"""A job that is ready, the record of one that is done, or why it cannot run."""

_WORKER_BYTES = 400 << 20
_ON_DEMAND_BYTES = 200_000  # for each location
_COPIES_OF_TRAVEL = 2  # packing makes one, and shares another with the workers


def record_as_waiting(jobs: Sequence[Job]) -> None:
    """Give each new job a record, so that a table shows those that never ran."""
    for job in jobs:
        if not (job.folder / FILE).exists():
            write_record(job.record("waiting"), job.folder)


def warn_of_idle_schemes(jobs: Sequence[Job]) -> None:
    """Warn if jobs of one worker choose a scheme that has no effect on one worker."""
    alone = [job.config.parallel for job in jobs if job.config.workers == 1]
    alone = [each for each in alone if each["scheme"] != "paper"]
    if any(each != alone[0] or each["scheme"] != "auto" for each in alone):
        message = "`parallel` has no effect on jobs with one worker; give workers=2 or more"
        warn(message)


def prepare_all(jobs: Sequence[Job]) -> Iterator[tuple[Job, Prepared]]:
    """Read each problem once, and only as its jobs come up."""
    by_instance: dict[tuple[str | None, ...], list[Job]] = {}
    for job in jobs:
        config = job.config
        by_instance.setdefault((config.instance, config.rounding, config.map), []).append(job)
    for group in by_instance.values():
        yield from zip(group, _prepare(group), strict=True)


def _prepare(jobs: Sequence[Job]) -> Iterator[Prepared]:
    try:
        problem = jobs[0].read()
    except Exception as error:
        yield from [error] * len(jobs)
        return
    for job in jobs:
        try:
            results = Results(job, job.prepare(problem))
            yield _done_before(results) or results
        except Exception as error:
            yield error


def _done_before(results: Results) -> RunRecord | None:
    folder, now = results.job.folder, results.record
    with suppress(InputError):
        before = read_record(folder)
        same = (before.fingerprint, before.inputs) == (now.fingerprint, now.inputs)
        if same and before.status == "done" and (folder / PLAN_FILE).exists():
            return before
    return None


def needs_of(search: ReadyJob) -> Needs:
    """Estimate the CPUs and the memory that a job needs."""
    problem, workers = search.problem, search.config.workers or 1
    travels = {problem.travel_of(vehicle) for vehicle in problem.vehicles}
    size = sum(map(_travel_bytes, travels))
    return Needs(workers, workers * _WORKER_BYTES + _COPIES_OF_TRAVEL * size)


def _travel_bytes(travel: Travel) -> int:
    if travel.source is not None:
        return _ON_DEMAND_BYTES * travel.size
    return _bytes(travel) + 8 * travel.size**2


def _bytes(value: object) -> int:
    if is_dataclass(value):
        return sum(_bytes(getattr(value, field.name)) for field in fields(value))
    return value.nbytes if isinstance(value, np.ndarray) else 0


class JobCalls:
    """Turns searches into calls that read no file. Jobs in a row share their problem."""

    def __init__(self) -> None:
        self._problem: Problem | None = None
        self._shared: Any = None

    def call(self, search: ReadyJob, share: Callable[[Problem], Any]) -> tuple[Any, ...]:
        """Return a function and the arguments with which it runs the job in another process."""
        if search.problem is not self._problem:
            self._problem, self._shared = search.problem, share(replace(search.problem, roads=None))
        return _run, self._shared, replace(search.config, address=None), search.initial


def _run(
    stop: threading.Event, problem: Problem, config: SolveConfig, initial: Plan | None
) -> "tuple[Result, RunStatus]":
    search = ReadyJob(config, problem, initial)
    result = search.run(stop)
    return result, "stopped" if stop.is_set() else "done"
