"""The actor that plays a scheme's rounds, and tells its supervisor how they go."""

import threading
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tdvrp.kernels.compiler.link import link_all
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.remote_workers import RemoteWorkers, WorkerHandle
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.search.budget import Limits
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import Snapshot, Usage

_REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class Report:
    """Figures are sums since `begin`. `best`, `lost`, `notices` and `trajectory` are told once."""

    best: Candidate | None = None
    work: float = 0.0
    usage: Mapping[str, Usage] = field(default_factory=dict)
    rounds: int = 0
    searching_seconds: float = 0.0  # of all workers
    coordinating_seconds: float = 0.0
    clashes: float = 0.0  # the share of their shared steps that workers had to undo
    lost: tuple[int, ...] = ()
    notices: tuple[str, ...] = ()
    done: bool = False
    error: BaseException | None = None
    latest: Snapshot | None = None
    trajectory: tuple[Snapshot, ...] = ()


class _Stopped(Exception):
    pass


class Coordinator:
    """The rounds run on a thread of their own, so that no worker waits for the supervisor."""

    def prepare(self, task: Task, options: Parallel) -> None:
        """All that comes before the clock starts."""
        link_all()
        self._task, self._options = task, options
        self._master = MasterSearch(task.instance, task.options)
        self._latest, self._losses_told = Report(), 0
        self._told: Candidate | None = None
        self._urgent, self._stop = threading.Event(), False

    def begin(
        self,
        workers: Mapping[int, WorkerHandle],
        limits: Limits,
        resumed: Candidate | None,
    ) -> None:
        """Start a run with these limits, perhaps from where another coordinator left off."""
        task = replace(self._task, limits=limits)
        self._workers = RemoteWorkers(workers, limits.iterations is not None, self._check)
        self._rounds = Rounds(task, self._workers, len(workers))
        self._rounds.on_round = self._publish
        threading.Thread(target=self._run, args=(resumed,), daemon=True).start()

    def rest(self) -> bool:
        """Forget the run, if it is over. Returns whether it is."""
        is_over = "_latest" in vars(self) and self._latest.done
        if is_over:
            vars(self).clear()
        return is_over

    def add(self, number: int, worker: WorkerHandle) -> None:
        """Take on a new worker, perhaps for a lost one."""
        self._workers.add(number, worker)

    def report(self, stop: bool) -> Report:
        """Answers after a short while, or at once with the first plan and at the end."""
        self._stop = stop
        self._urgent.wait(_REPORT_SECONDS)
        self._urgent.clear()
        latest, lost = self._latest, tuple(self._workers.lost[self._losses_told :])
        news = None if latest.best is self._told else latest.best
        self._told, self._losses_told = latest.best, self._losses_told + len(lost)
        waiting = self._rounds.notices
        notices = tuple(waiting.pop(0) for _ in range(len(waiting)))
        traced = self._rounds.trajectory
        trajectory = tuple(traced.pop(0) for _ in range(len(traced)))
        return replace(latest, best=news, lost=lost, notices=notices, trajectory=trajectory)

    def _run(self, resumed: Candidate | None) -> None:
        error = None
        try:
            cooperate(self._rounds, self._master, self._options, resumed)
        except _Stopped:
            pass
        except Exception as raised:
            error = raised
            if not hasattr(error, "__notes__"):
                error.add_note(traceback.format_exc())
        self._publish(done=True, error=error)

    def _check(self) -> None:
        if self._stop and self._latest.best is not None:
            raise _Stopped

    def _publish(self, done: bool = False, error: BaseException | None = None) -> None:
        rounds, is_first = self._rounds, self._latest.best is None
        has_plan = rounds.best.missing <= rounds.task.instance.item_count
        self._latest = Report(
            best=rounds.best if has_plan else None,
            work=rounds.work,
            usage=dict(rounds.usage),
            rounds=rounds.count,
            searching_seconds=rounds.searching_seconds,
            coordinating_seconds=rounds.budget.elapsed - self._workers.waiting_seconds,
            clashes=rounds.clashes,
            done=done,
            error=error,
            latest=rounds.latest,
        )
        if done or is_first:
            self._urgent.set()
