"""The paper's scheme without Ray: its walks take turns in this process."""

from collections.abc import Sequence

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Job, Outcome
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.budget import Limits
from tdvrp.search.gauge import Figures
from tdvrp.search.observer import Observer
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import add_usage


class _ThisProcess:
    """The `Workers` of a scheme, of which there is one."""

    repeats = True

    def __init__(self, task: Task, observer: Observer) -> None:
        self._worker = Worker(task.instance, task.options, task.seed, 0)
        self._worker.hurry = observer.stop

    def available(self) -> int:
        return 1

    def machines(self) -> list[int]:
        return [1]

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        return [self._worker.do(job, allowance) for job in jobs]


def run_in_turns(task: Task, observer: Observer, options: Parallel) -> Candidate:
    """As `run_solo`, under the scheme of the options."""
    workers, master = _ThisProcess(task, observer), MasterSearch(task.instance, task.options)
    observer.start(task.limits)
    rounds, figures, told = Rounds(task, workers, 1), Figures(task.instance), None

    def tell() -> None:
        nonlocal told
        best = rounds.best
        while rounds.trajectory:
            observer.record(rounds.trajectory.pop(0))
        if best is not told and rounds.latest:
            observer.improved(rounds.latest, lambda: best.tours)
        if observer.is_due:
            observer.observe(rounds.work, figures.of_plan(best), lambda: best.tours)
        if observer.stop.is_set():
            rounds.budget.seconds = 0.0
        told = best

    rounds.on_round = tell
    cooperate(rounds, master, options)
    tell()
    observer.report(rounds.work, figures.of_plan(rounds.best))
    add_usage(observer.statistics.operators, rounds.usage)
    return rounds.best
