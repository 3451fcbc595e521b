"""The caller's side of a run: it keeps the clock and the best plan, and outlives every actor."""

from time import monotonic
from typing import Any

import ray

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray import silence
from tdvrp.parallel.ray.actors import Actors
from tdvrp.parallel.ray.coordinator import Report
from tdvrp.parallel.ray.idle import IdleActors
from tdvrp.parallel.ray.joining import cluster_cpus
from tdvrp.parallel.ray.remote_workers import cause_of
from tdvrp.search.budget import Limits
from tdvrp.search.gauge import Figures
from tdvrp.search.observer import Observer
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import Snapshot, add_usage
from tdvrp.warning import warn

_POLL_SECONDS = 0.02
_OVERTIME_SECONDS, _OVERTIME_SHARE = 0.12, 0.01  # for the last round to come in
_STOPPING_SECONDS = 1.0
STALLED_SECONDS = 120.0
"""After a death, how long a run may go without any work done."""


class Supervisor:
    """Use it inside `ray_runtime`. After `run`, `report` is the coordinator's last.

    A run that `grows` gives a worker to each CPU that the cluster gains.
    """

    def __init__(
        self,
        task: Task,
        observer: Observer,
        options: Parallel,
        idle: IdleActors,
        grows: bool = False,
    ) -> None:
        self.task, self.observer, self.grows = task, observer, grows
        self.actors = Actors(task, options, idle, self._warn)
        self._figures = Figures(task.instance)
        self.report = Report()
        self._best: Candidate | None = None
        self._earlier_work = 0.0  # under coordinators that have died
        self._stopped_at: float | None = None
        self._has_hurried = False
        self._stalled_at: float | None = None

    def run(self, workers: int) -> Candidate:
        """Search until a limit is reached or the observer is told to stop, and there is a plan."""
        observer = self.observer
        try:
            self.actors.start(workers)
            self._budget = observer.start(self.task.limits)
            self._supervise()
        except Exception:
            if self._best and observer.checkpoint:
                observer.checkpoint(observer.plan_of(self._best.tours))
            raise
        finally:
            self.actors.close(are_sound=self.report.done and self._stalled_at is None)
        assert self._best is not None
        self._retire_report()
        observer.report(self._earlier_work, self._figures.of_plan(self._best))
        return self._best

    def _supervise(self) -> None:
        ready = None
        while True:
            try:
                if ready is None or self._await(ready)[0]:
                    self._follow()
                return
            except ray.exceptions.RayTaskError as error:
                raise cause_of(error) from None
            except ray.exceptions.RayError:
                self._retire_report()
                self.report = Report()
                ready = self.actors.replace_coordinator()

    def _follow(self) -> None:
        """Give the coordinator what is left of the limits, and hear it until the end."""
        seconds, iterations = self.task.limits
        coordinator = self.actors.coordinator
        coordinator.begin.remote(
            self.actors.workers,
            Limits(
                seconds and max(seconds - self._budget.elapsed, 0.0),
                iterations and iterations - round(self._earlier_work),
            ),
            self._best,
        )
        while not self.report.done:
            answered, report = self._await(coordinator.report.remote(self.observer.stop.is_set()))
            if not answered:
                return
            self._take(report)

    def _take(self, report: Report) -> None:
        if report.work > self.report.work:
            self._stalled_at = None
        self.report = report
        if report.best and (self._best is None or report.best.rank < self._best.rank):
            self._best = best = report.best
            if report.latest:
                self.observer.improved(self._since_the_start(report.latest), lambda: best.tours)
        for snapshot in report.trajectory:
            self.observer.record(self._since_the_start(snapshot))
        if report.error:
            raise report.error
        for number in report.lost:
            self.actors.replace_worker(number)
        for notice in report.notices:
            warn(notice, RuntimeWarning)
        if self.grows:
            for number in range(len(self.actors.workers), cluster_cpus()):
                self.actors.add_worker(number)
        if not report.done:
            self._observe()

    def _since_the_start(self, snapshot: Snapshot) -> Snapshot:
        return snapshot._replace(iterations=self._earlier_work + snapshot.iterations)

    def _observe(self) -> None:
        if (best := self._best) and self.observer.is_due:
            work = self._earlier_work + self.report.work
            self.observer.observe(work, self._figures.of_plan(best), lambda: best.tours)

    def _await(self, call: Any) -> tuple[bool, Any]:
        """Whether a call ends before the run must, and its value."""
        while not ray.wait([call], timeout=_POLL_SECONDS)[0]:
            silence.listen()
            if self._must_end():
                return False, None
        return True, ray.get(call)

    def _must_end(self) -> bool:
        now, seconds = monotonic(), self.task.limits.seconds
        if self._stalled_at is not None and now - self._stalled_at > STALLED_SECONDS:
            message = f"no worker has had a CPU for {STALLED_SECONDS:.0f} s"
            if self._best is None:
                raise RuntimeError(message)
            self._warn(f"{message}; the run ends with the best plan so far")
            return True
        if self._best is None:
            if self.observer.stop.is_set() and not self._has_hurried:
                self._has_hurried = True
                self.actors.hurry()
            return False
        if self.observer.stop.is_set():
            self._stopped_at = self._stopped_at or now
            if now - self._stopped_at > _STOPPING_SECONDS:
                return True
        if seconds is None:
            return False
        return self._budget.elapsed > seconds + max(_OVERTIME_SECONDS, _OVERTIME_SHARE * seconds)

    def _retire_report(self) -> None:
        self._earlier_work += self.report.work
        add_usage(self.observer.statistics.operators, self.report.usage)

    def _warn(self, message: str) -> None:
        self._stalled_at = self._stalled_at or monotonic()
        when = f"after {self._budget.elapsed:.1f} s"
        warn(f"{when}, {message}", RuntimeWarning)
