"""The ways in which a sweep's job can end, each with what it leaves in the job's folder."""

import math
import traceback
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from tdvrp.cli.terminal.messages import summary
from tdvrp.errors import InputError, OperatorError
from tdvrp.run.steps import with_paths
from tdvrp.solver.job import Job
from tdvrp.solver.record import RunRecord, RunStatus, write_record
from tdvrp.solver.results import Results

if TYPE_CHECKING:
    from tdvrp.solver.solver import Result


class Ending(float):
    """The job's cost for a sweeper, which is infinite without a plan. `code` is an exit code."""

    status: str
    news: str
    code: int

    @classmethod
    def of(cls, status: str, cost: float, news: str = "", code: int = 0) -> "Ending":
        ending = cls(cost)
        ending.status, ending.news, ending.code = status, news, code
        return ending


def written(results: Results, result: "Result", status: RunStatus) -> Ending:
    """Write a job's results. If that fails, so has the job."""
    try:
        plan = with_paths(results.search.problem, result.plan)
        results.finish(plan, result.statistics, status)
    except Exception as error:
        return failed(results.job, error)
    return Ending.of(status, plan.cost, summary(plan))


def skipped(record: RunRecord) -> Ending:
    """End a job that an earlier sweep has done."""
    return Ending.of("skipped", math.inf if record.cost is None else record.cost, "done before")


def failed(job: Job, error: BaseException) -> Ending:
    """End a job with an error, and put that into its record."""
    ending = refused(error)
    with suppress(OSError):  # the disk may be what has failed
        message = ending.news.removeprefix("FAILED: ")
        write_record(replace(job.record("failed"), error=message), job.folder)
    return ending


def refused(error: BaseException) -> Ending:
    """End a job with an error, and leave its folder alone."""
    if isinstance(error, InputError | OperatorError | OSError):
        return Ending.of("failed", math.inf, f"FAILED: {error}", code=2)
    trace = "".join(traceback.format_exception(error)).strip()
    return Ending.of("failed", math.inf, f"FAILED: {trace}", code=1)
