"""Runs a sweep's jobs side by side, while this process alone reads problems and writes results.

Jobs of one worker each on this machine get plain processes. All others run on Ray.
"""

import time
from collections.abc import Sequence
from concurrent.futures import wait
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra.core.utils import JobReturn
from hydra.types import HydraContext
from omegaconf import DictConfig

from tdvrp.cli.compiling import begin_compiling
from tdvrp.cli.stopping import Signals, in_background
from tdvrp.cli.sweep import endings
from tdvrp.cli.sweep import jobs as sweep_jobs
from tdvrp.cli.sweep.callbacks import JobCallbacks, job_return
from tdvrp.cli.sweep.composing import JobComposer
from tdvrp.cli.terminal.messages import count, say
from tdvrp.cores import usable_cores
from tdvrp.errors import InputError
from tdvrp.parallel.local_batch import LocalBatch
from tdvrp.parallel.ray.startup import is_running
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import Job
from tdvrp.solver.record import RunRecord
from tdvrp.solver.results import Results

if TYPE_CHECKING:
    from tdvrp.parallel.ray.batch import Batch

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 20.0  # for running jobs to hand in their plans after a signal


class Stopped(BaseException):
    """Passes through Hydra's sweeper, which would otherwise ask for more jobs."""


class Sweep:
    """The task function of tdvrp's launcher. What runs the jobs ends with `stack`."""

    callbacks: JobCallbacks

    def __init__(self, stack: ExitStack, signals: Signals) -> None:
        self.stack, self.signals = stack, signals
        self.batch: Batch[Results] | LocalBatch[Results] | None = None
        self.calls = sweep_jobs.JobCalls()
        self.jobs: dict[Path, Job] = {}
        self.numbers: dict[Path, int] = {}
        self.endings: dict[Path, endings.Ending] = {}
        self.unwritten: list[tuple[Results, Any]] = []
        self.locks: dict[Path, ExitStack] = {}

    def __call__(self, composed: DictConfig) -> None:
        raise InputError("this sweeper runs its jobs itself; give hydra/launcher=basic")

    def expect(self, *_: object) -> None:
        """Do nothing: `run_all` composes all jobs, and so checks them, before it starts one."""

    def run_all(
        self, context: HydraContext, master: DictConfig, batch: Sequence[Sequence[str]], first: int
    ) -> list[JobReturn]:
        """Run a job for each list of overrides. They are numbered from `first`."""
        composer = JobComposer(context.config_loader, master)
        self.callbacks = JobCallbacks(context, composer, self)
        jobs = []
        for number, overrides in enumerate(batch, first):
            self._collect(0.0)
            jobs.append(composer.job(overrides, number))
            self.numbers.setdefault(jobs[-1].folder, number)
        fresh = [job for job in jobs if self._is_new(job)]
        say(f"{count(len(fresh), 'job')} in {master.hydra.sweep.dir}")
        sweep_jobs.warn_of_idle_schemes(list(self.jobs.values()))
        sweep_jobs.record_as_waiting(fresh)
        self._run(fresh)
        return [job_return(job.overrides, self.endings[job.folder]) for job in jobs]

    def _run(self, jobs: Sequence[Job]) -> None:
        prepared = sweep_jobs.prepare_all(jobs)
        while True:
            reading = in_background(lambda: next(prepared, None))
            while not wait([reading], _POLL_SECONDS).done:
                self._collect(0.0)
            if (pair := reading.result()) is None:
                break
            self._take(*pair)
            self._collect(0.0)
        while self.batch is not None and len(self.batch):
            self._collect(_POLL_SECONDS)

    def _is_new(self, job: Job) -> bool:
        first = self.jobs.setdefault(job.folder, job)
        if first.config != job.config:
            raise InputError(f"hydra.sweep.subdir: different jobs would share {job.folder}")
        return first is job

    def _take(self, job: Job, prepared: sweep_jobs.Prepared) -> None:
        if self.signals.stop.is_set():
            self._wind_up()
        if isinstance(prepared, Results):
            batch, needs = self._batch_for(job), sweep_jobs.needs_of(prepared.search)
            while self.signals.stop.is_set() or not batch.has_room(needs):
                self._collect(0.0)
                if not batch.has_room(needs):  # a free core gets its job before any is written
                    self.unwritten += batch.finished(_POLL_SECONDS)
        self.callbacks.started(job, self.numbers[job.folder])
        lock = self.locks[job.folder] = self.stack.enter_context(ExitStack())
        if isinstance(prepared, RunRecord):
            return self._ended(job, endings.skipped(prepared))
        try:
            lock.enter_context(sole_writer(job.folder))
        except InputError as error:
            return self._ended(job, endings.refused(error))
        if isinstance(prepared, Exception):
            return self._ended(job, endings.failed(job, prepared))
        batch.start(prepared, needs, *self.calls.call(prepared.search, batch.share))

    def _batch_for(self, job: Job) -> "Batch[Results] | LocalBatch[Results]":
        if isinstance(self.batch, LocalBatch) and job.config.workers != 1:  # a sweeper's new idea
            while len(self.batch):
                self._collect(_POLL_SECONDS)
            self.batch.close()
            self.batch = None
        if self.batch is None:
            configs = [each.config for each in self.jobs.values()]
            address, largest = configs[0].address, max(each.workers or 1 for each in configs)
            if any(config.address != address for config in configs):
                raise InputError("address: all jobs of a sweep run on the same cluster")
            say("Starting the workers")
            if address is None:
                begin_compiling(job.config.operators)
            if largest == 1 and address is None and not is_running():
                self.batch = LocalBatch(usable_cores())
            else:
                self.batch = self._on_ray(largest, address)
            self.stack.enter_context(closing(self.batch))
        return self.batch

    def _on_ray(self, largest: int, address: str | None) -> "Batch[Results]":
        cpus = largest if address else max(largest, usable_cores())
        try:
            self.stack.enter_context(ray_runtime(cpus, address, self.signals.stop))
        except SystemExit:  # while it starts, Ray answers SIGTERM in this way
            raise Stopped from None
        except InputError:
            if self.signals.stop.is_set():  # the signal has ended a wait for nodes
                raise Stopped from None
            raise
        from tdvrp.parallel.ray.batch import Batch

        return Batch()

    def _collect(self, timeout: float) -> None:
        """Write what has finished. After a signal, wind the sweep up."""
        while self.unwritten:
            self._write(*self.unwritten.pop(0))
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
        raise Stopped

    def _write(self, results: Results, outcome: Any) -> None:
        if isinstance(outcome, BaseException):
            self._ended(results.job, endings.failed(results.job, outcome))
        else:
            self._ended(results.job, endings.written(results, *outcome))

    def _ended(self, job: Job, ending: endings.Ending) -> None:
        self.endings[job.folder] = ending
        self.locks.pop(job.folder).close()
        say(f"[{len(self.endings)}/{len(self.jobs)}] {job.folder.name}: {ending.news}")
        self.callbacks.ended(job, ending)
