"""A run of one search, in this process."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from tdvrp.kernels.instance import Instance
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.observer import Observer, Standing
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Candidate, Itinerary


@dataclass(frozen=True)
class Task:
    """What to search, and for how long. At least one limit is set."""

    instance: Instance
    options: Operators
    seed: int
    time_limit: float | None
    iterations: int | None
    initial: Sequence[Itinerary] = ()


def standing_of(search: Search) -> Standing:
    """Of its best solution."""
    best = search.walk.best
    return Standing(best.missing, best.cost, best.tours)


def run_solo(task: Task, observer: Observer) -> Candidate:
    """Search until a limit is reached, or until told to stop once there is a first plan."""
    search = Search(task.instance, task.options, task.seed)
    budget, walk = Budget(task.time_limit, task.iterations), search.walk
    for _ in chain(search.run(budget, task.initial), search.finish(budget)):
        if observer.stop.is_set():
            budget.seconds = 0.0
        if observer.is_due(budget) and walk.work > 0:
            observer.observe(budget, walk.work, standing_of(search), lambda: search.best)
    observer.report(budget, walk.work, standing_of(search))
    observer.statistics.operators = search.mix.usage if search.mix else {}
    return search.best
