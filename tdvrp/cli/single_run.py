"""One run. Another thread reads and solves, while the main one hears signals."""

import math
import os
import threading
from concurrent.futures import Future, wait
from datetime import datetime
from typing import Any

from tdvrp.cli.compiling import begin_compiling
from tdvrp.cli.stopping import INTERRUPTED, Signals, in_background
from tdvrp.cli.terminal.display import Display
from tdvrp.cli.terminal.loading import telling
from tdvrp.cli.terminal.messages import say, say_remark, summary, warn_of_unserved
from tdvrp.model.plan import Plan
from tdvrp.parallel import crew
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Effort
from tdvrp.search.statistics import Progress
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.job import Job
from tdvrp.solver.results import Results

_HEAD_START_SECONDS = 1.0  # for reading, so that most bad files are refused before Ray starts


def run(job: Job) -> tuple[int, float]:
    """Run a job. Return the exit code, and the written plan's cost or else infinity."""
    with Signals() as signals, crew.held():
        with Display() as display:
            single = _Run(job, display, signals)
            work = in_background(single.work)
            single.start_workers()
            single.wait_for(work)
        code, plan = single.conclude(work), single.results and single.results.plan
        return code, plan.cost if plan else math.inf


def default_folder(instance: str, resume: str | None) -> str:
    """Return the folder of a run without `out`: the one that it resumes, or else a new one."""
    stem, chance = SolveConfig(instance).stem(), os.urandom(2).hex()
    return str(resume or f"outputs/{stem}-{datetime.now():%Y%m%d-%H%M%S}-{chance}")


class _Run:
    def __init__(self, job: Job, display: Display, signals: Signals) -> None:
        self.job, self.display, self.signals = job, display, signals
        self.phase = "loading"
        self.results: Results | None = None
        self.loaded = threading.Event()
        self.starting: Future[Any] | None = None

    def work(self) -> Plan:
        """Read the problem, solve it and write the results."""
        try:
            self.display.show(f"Loading {self.job.config.instance}")
            begin_compiling(self.job.config.operators)
            search = self.job.prepare(self.job.read(telling(self.display)))
            say_remark(search.problem)
            self.results = results = Results(self.job, search)
        finally:
            self.loaded.set()
        if self.signals.stop.is_set():
            raise KeyboardInterrupt
        try:
            result = search.run(self.signals.stop, self.hear, results.checkpoint)
        except Exception:
            # A service manager may signal Ray's processes too, and so take it from under us.
            if self.signals.stop.is_set() and results.plan is not None:
                return results.finish(results.plan, results.statistics, "stopped")
            if self.signals.stop.is_set() and self.phase == "starting":
                raise KeyboardInterrupt from None  # the signal has ended a wait for nodes
            raise
        self.display.show("Writing the results")
        stopped = self.signals.stop.is_set()
        return results.finish(result.plan, result.statistics, "stopped" if stopped else "done")

    def hear(self, state: Progress) -> None:
        """Show the search's progress, and note it for the run's record."""
        self.phase = state.phase
        self.display.progress(state)
        if self.results is not None:
            self.results.note(state)

    def start_workers(self) -> None:
        """Let Ray start beside the reading and compiling, but not for a file that is refused."""
        config, stop = self.job.config, self.signals.stop
        limits, scheme = Limits(config.time_limit, config.iterations), config.parallel["scheme"]
        staffing = crew.Staffing(config.workers, config.address).for_time(limits, scheme)
        if staffing.is_alone or stop.is_set():
            return
        if self.loaded.wait(_HEAD_START_SECONDS):
            if self.results is None:
                return
            if limits == Limits():
                items = len(self.results.search.problem.items)
                staffing = staffing.for_work(Effort(**config.effort).iterations(items))
        self.starting = crew.start_ahead(staffing, stop)

    def wait_for(self, work: Future[Plan]) -> None:
        """Wait until the work is done, or until a signal comes while there is nothing to save."""
        told = False
        while not wait([work], timeout=0.1).done:
            if self.signals.stop.is_set():
                if self.signals.insisted or self.phase in ("loading", "compiling"):
                    return
                if not told:
                    say("Stopping with the best plan so far. Ctrl-C again leaves at once.")
                    told = True
            elif self.starting and self.starting.done():
                self.starting.result()  # a cluster that does not answer need not wait for compiling

    def conclude(self, work: Future[Plan]) -> int:
        """Say how the run has ended, and return the exit code."""
        if work.done() and not isinstance(work.exception(), KeyboardInterrupt):
            plan = work.result()
            from tdvrp.day.changes import describe

            assert self.results is not None
            print(f"Plan: {summary(plan)}", *describe(self.results.search.problem, plan), sep="\n")
            print(f"Results are in {self.job.folder}", flush=True)
            warn_of_unserved(plan)
            return 0
        if self.results is not None and self.results.plan is not None:
            saved = summary(self.results.plan)
            say(f"Interrupted. The plan saved last ({saved}) is in {self.job.folder}")
            return 0
        say("Interrupted before there was a plan.")
        return INTERRUPTED
