"""One run. Another thread reads and solves, while the main one starts Ray and hears signals."""

import math
import threading
from concurrent.futures import Future, wait
from contextlib import ExitStack

from tdvrp.cli.stopping import INTERRUPTED, Signals, in_background
from tdvrp.cli.terminal.display import Display
from tdvrp.cli.terminal.loading import telling
from tdvrp.cli.terminal.messages import say, say_remark, summary, warn_of_unserved
from tdvrp.cores import usable_cores
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.search.config.options import Effort
from tdvrp.search.statistics import Progress
from tdvrp.solver.job import Job
from tdvrp.solver.results import Results

_HEAD_START_SECONDS = 1.0  # for reading, so that most bad files are refused before Ray starts
_LONG_ITERATIONS = 100_000


def run(job: Job) -> tuple[int, float]:
    """The exit code, and the cost of the plan that was written, which is infinite without one."""
    with Signals() as signals, ExitStack() as ray:
        with Display() as display:
            single = _Run(job, display, signals)
            work = in_background(single.work)
            single.start_ray(ray)
            single.wait_for(work)
        code, plan = single.conclude(work), single.results and single.results.plan
        return code, plan.cost if plan else math.inf


class _Run:
    def __init__(self, job: Job, display: Display, signals: Signals) -> None:
        self.job, self.display, self.signals = job, display, signals
        self.phase = "loading"
        self.results: Results | None = None
        self.loaded, self.ray_ready = threading.Event(), threading.Event()

    def work(self) -> Plan:
        try:
            self.display.show(f"Loading {self.job.config.instance}")
            search = self.job.prepare(self.job.read(telling(self.display)))
            say_remark(search.problem)
            self.results = results = Results(self.job, search)
        finally:
            self.loaded.set()
        self.hear(Progress("compiling"))
        search.compile()
        self.ray_ready.wait()
        if self.signals.stop.is_set():
            raise KeyboardInterrupt
        try:
            result = search.run(self.signals.stop, self.hear, results.checkpoint)
        except Exception:
            # A service manager may signal Ray's processes too, and so take it from under us.
            if self.signals.stop.is_set() and results.plan is not None:
                return results.finish(results.plan, results.statistics, "stopped")
            raise
        self.display.show("Writing the results")
        stopped = self.signals.stop.is_set()
        return results.finish(result.plan, result.statistics, "stopped" if stopped else "done")

    def hear(self, state: Progress) -> None:
        self.phase = state.phase
        self.display.progress(state)
        if self.results is not None:
            self.results.note(state)

    def start_ray(self, stack: ExitStack) -> None:
        """Ahead of `solve`, which would start it only after loading and compiling."""
        config = self.job.config
        workers = config.workers or (1 if config.address else usable_cores())
        if (workers > 1 or config.address) and self._is_worth_ray():
            from tdvrp.parallel.runtime import ray_runtime

            try:
                stack.enter_context(ray_runtime(workers, config.address, self.signals.stop))
            except SystemExit:  # while it starts, Ray answers SIGTERM in this way
                self.signals.stop.set()
            except InputError:
                if not self.signals.stop.is_set():  # else the signal has ended a wait for nodes
                    raise
        self.ray_ready.set()

    def _is_worth_ray(self) -> bool:
        """Not for a file that is refused, or a problem that `solve` may keep to one worker."""
        config = self.job.config
        if not self.loaded.wait(_HEAD_START_SECONDS):
            return not self.signals.stop.is_set()
        if self.results is None:
            return False
        asked = (config.workers, config.address, config.time_limit, config.iterations)
        work = Effort(**config.effort).iterations(len(self.results.search.problem.items))
        return any(each is not None for each in asked) or work > _LONG_ITERATIONS

    def wait_for(self, work: Future[Plan]) -> None:
        """Until the work is done, or a signal finds it with nothing to save."""
        told = False
        while not wait([work], timeout=0.1).done:
            if self.signals.stop.is_set():
                if self.signals.insisted or self.phase in ("loading", "compiling"):
                    return
                if not told:
                    say("Stopping with the best plan so far. Ctrl-C again leaves at once.")
                    told = True

    def conclude(self, work: Future[Plan]) -> int:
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
