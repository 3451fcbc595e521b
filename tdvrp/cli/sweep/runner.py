"""`tdvrp solve -m`: jobs run on Ray, while this process alone reads problems and writes results."""

import math
import shlex
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import wait
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from tdvrp.analysis.record import Record, write_record
from tdvrp.cli.config import composition
from tdvrp.cli.run.folder_lock import sole_writer
from tdvrp.cli.run.job import Job
from tdvrp.cli.run.results import Results, with_paths
from tdvrp.cli.run.stopping import INTERRUPTED, Signals, in_background
from tdvrp.cli.sweep import jobs as sweep_jobs
from tdvrp.cli.terminal.messages import count, say, summary
from tdvrp.cores import usable_cores
from tdvrp.errors import InputError, OperatorError
from tdvrp.parallel.runtime import ray_runtime

if TYPE_CHECKING:
    from tdvrp.parallel.ray.batch import Batch

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 20.0  # for running jobs to hand in their plans after a signal


class _Stopped(BaseException):
    """Passes through Hydra's sweeper, which would otherwise ask for more jobs."""


def sweep(composer: composition.Composer, overrides: list[str]) -> int:
    with Signals() as signals, ExitStack() as stack:
        runner = Sweep(stack, signals)
        try:
            composer.hydra.multirun(composer.name, runner, overrides, with_log_configuration=False)
        except _Stopped:
            say("Interrupted. The same command goes on with the jobs that are not done.")
            runner.conclude()
            return INTERRUPTED
        return runner.conclude()


class Sweep:
    """Hydra's task function. Ray starts with the first job that needs it, and ends with `stack`."""

    def __init__(self, stack: ExitStack, signals: Signals) -> None:
        self.stack, self.signals = stack, signals
        self.batch: Batch[Results] | None = None
        self.shipper = sweep_jobs.Shipper()
        self.jobs: dict[Path, Job] = {}
        self.costs: dict[Path, float] = {}
        self.tally: Counter[str] = Counter()
        self.folder = Path()
        self.own_fault = False
        self.locks: dict[Path, ExitStack] = {}

    def __call__(self, composed: DictConfig) -> float:
        """One job, for Hydra's basic launcher."""
        return self.run_all([DictConfig({**composed, "hydra": HydraConfig.get()})])[0]

    def run_all(self, composed: Sequence[DictConfig]) -> list[float]:
        """Each job's cost, which is infinite if it failed."""
        self.folder = Path(composed[0].hydra.sweep.dir)
        jobs = [sweep_jobs.job_of(each) for each in composed]
        fresh = [job for job in jobs if self._is_new(job)]
        say(f"{count(len(fresh), 'job')} in {self.folder}")
        sweep_jobs.warn_of_idle_schemes(list(self.jobs.values()))
        sweep_jobs.announce(fresh)
        prepared = sweep_jobs.prepare_all(fresh)
        while True:
            reading = in_background(lambda: next(prepared, None))
            while not reading.done():
                self._collect(0.0)
                wait([reading], _POLL_SECONDS)
            if (pair := reading.result()) is None:
                break
            self._take(*pair)
        while self.batch is not None and len(self.batch):
            self._collect(_POLL_SECONDS)
        return [self.costs[job.folder] for job in jobs]

    def conclude(self) -> int:
        tally = ", ".join(f"{number} {status}" for status, number in self.tally.items())
        waiting = len(self.jobs) - self.tally.total()
        print(f"Jobs: {tally or 'none ended'}{f', {waiting} not run' if waiting else ''}")
        print(f"For a table: tdvrp table {shlex.quote(str(self.folder))}")
        if self.tally["failed"]:
            return 1 if self.own_fault else 2
        return 0 if self.tally.total() else INTERRUPTED

    def _is_new(self, job: Job) -> bool:
        first = self.jobs.setdefault(job.folder, job)
        if first.config != job.config:
            raise InputError(f"hydra.sweep.subdir: different jobs would share {job.folder}")
        return first is job

    def _take(self, job: Job, prepared: sweep_jobs.Prepared) -> None:
        if isinstance(prepared, Record):
            self._ended(job, "skipped", prepared.cost, "done before")
        elif isinstance(prepared, Exception):
            self._failed(job, prepared)
        elif self._locked(job):
            batch, needs = self._running_batch(), sweep_jobs.needs_of(prepared.search)
            while self.signals.stop.is_set() or not batch.has_room(needs):
                self._collect(_POLL_SECONDS)
            batch.start(prepared, needs, *self.shipper.call(prepared.search, batch.share))

    def _locked(self, job: Job) -> bool:
        """Take the job's folder until it has ended. One that another run holds is left alone."""
        lock = self.locks[job.folder] = self.stack.enter_context(ExitStack())
        try:
            lock.enter_context(sole_writer(job.folder))
        except InputError as error:
            self._ended(job, "failed", None, f"FAILED: {error}")
            return False
        return True

    def _running_batch(self) -> "Batch[Results]":
        if self.batch is None:
            configs = [job.config for job in self.jobs.values()]
            address = configs[0].address
            if any(config.address != address for config in configs):
                raise InputError("address: all jobs of a sweep run on the same cluster")
            largest = max(config.workers or 1 for config in configs)
            cpus = largest if address else max(largest, usable_cores())
            say("Starting Ray. The first jobs on a machine also compile the kernels.")
            try:
                self.stack.enter_context(ray_runtime(cpus, address, self.signals.stop))
            except SystemExit:  # while it starts, Ray answers SIGTERM in this way
                raise _Stopped from None
            except InputError:
                if self.signals.stop.is_set():  # the signal has ended a wait for nodes
                    raise _Stopped from None
                raise
            from tdvrp.parallel.ray.batch import Batch

            self.batch = self.stack.enter_context(closing(Batch()))
        return self.batch

    def _collect(self, timeout: float) -> None:
        """Write what has finished. After a signal, wind the sweep up."""
        if self.signals.stop.is_set():
            self._wind_up()
        elif self.batch is not None:
            for results, outcome in self.batch.finished(timeout):
                self._write(results, outcome)

    def _wind_up(self) -> None:
        if self.batch is not None:
            say("Stopping with the best plans so far. Ctrl-C again leaves at once.")
            self.batch.stop()
            deadline = time.monotonic() + _GRACE_SECONDS
            while len(self.batch) and time.monotonic() < deadline and not self.signals.insisted:
                for results, outcome in self.batch.finished(_POLL_SECONDS):
                    if not isinstance(outcome, BaseException):
                        self._write(results, outcome)
        raise _Stopped

    def _write(self, results: Results, outcome: Any) -> None:
        if isinstance(outcome, BaseException):
            self._failed(results.job, outcome)
            return
        result, status = outcome
        try:
            plan = results.finish(
                with_paths(results.search.problem, result.plan), result.statistics, status
            )
        except Exception as error:
            self._failed(results.job, error)
        else:
            self._ended(results.job, status, plan.cost, summary(plan))

    def _failed(self, job: Job, error: BaseException) -> None:
        expected = isinstance(error, InputError | OperatorError | OSError)
        self.own_fault |= not expected
        message = str(error) if expected else sweep_jobs.trace(error)
        write_record(replace(job.record("failed"), error=message), job.folder)
        self._ended(job, "failed", None, f"FAILED: {message}")

    def _ended(self, job: Job, status: str, cost: float | None, news: str) -> None:
        self.costs[job.folder] = math.inf if cost is None else cost
        self.tally[status] += 1
        self.locks.pop(job.folder, ExitStack()).close()
        say(f"[{len(self.costs)}/{len(self.jobs)}] {job.folder.name}: {news}")
