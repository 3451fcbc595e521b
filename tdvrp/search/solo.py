"""A run of one search, in this process."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tdvrp.kernels.instance import Instance
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.gauge import Standing
from tdvrp.search.observer import Observer
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Candidate, Itinerary
from tdvrp.search.watch import Watch


@dataclass(frozen=True)
class Task:
    """What to search, and for how long. At least one limit is set."""

    instance: Instance
    options: Operators
    seed: int
    time_limit: float | None
    iterations: int | None
    initial: Sequence[Itinerary] = ()
    trace: int = 0  # the iterations from one snapshot of the trajectory to the next; 0 for none


def standing_of(search: Search) -> Standing:
    """Of its best solution."""
    best = search.walk.best
    return Standing(best.missing, best.cost, best.tours)


def run_solo(task: Task, observer: Observer) -> Candidate:
    """Search until a limit is reached, or until told to stop once there is a first plan."""
    search = Search(task.instance, task.options, task.seed)
    budget, walk = Budget(task.time_limit, task.iterations), search.walk
    for _ in _stages(search, budget, task, observer):
        if observer.stop.is_set():
            budget.seconds = 0.0
        if observer.is_due(budget) and walk.work > 0:
            observer.observe(budget, walk.work, standing_of(search), lambda: search.best)
    observer.report(budget, walk.work, standing_of(search))
    observer.statistics.operators = search.mix.usage if search.mix else {}
    return search.best


def _stages(search: Search, budget: Budget, task: Task, observer: Observer) -> Iterator[None]:
    yield from search.construct(budget, task.initial)
    watch = Watch(search.walk, observer, task.trace) if task.trace or observer.on_best else None
    yield from search.post_optimise(budget)
    yield from search.finish(budget)
    if watch:
        raise_pending()
        watch.close()
