"""One search, in this process."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tdvrp.kernels.instance import Instance
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.gauge import Figures
from tdvrp.search.observer import Observer
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Candidate, Itinerary
from tdvrp.search.statistics import Standing, add_usage
from tdvrp.search.watch import Watch


@dataclass(frozen=True)
class Task:
    """What to search, and for how long. At least one limit is set."""

    instance: Instance
    options: Operators
    seed: int
    limits: Limits
    initial: Sequence[Itinerary] = ()
    trace: int = 0  # the iterations from one snapshot of the trajectory to the next; 0 for none


def run_solo(
    task: Task, observer: Observer, is_relieved: Callable[[Budget], bool] | None = None
) -> Candidate:
    """Search until a limit is reached, or until told to stop once there is a first plan.

    From then on it also ends if it `is_relieved`, since other workers take over.
    """
    search, figures = Search(task.instance, task.options, task.seed), Figures(task.instance)
    budget, walk = observer.start(task.limits), search.walk

    def standing() -> Standing:
        return figures.of(Standing(walk.best.missing, walk.best.cost, walk.best.tours))

    for _ in _stages(search, budget, task, observer):
        if observer.stop.is_set():
            budget.seconds = 0.0
        if observer.is_due and walk.work > 0:
            observer.observe(walk.work, standing(), lambda: search.best.tours)
            if is_relieved and is_relieved(budget):
                break
    observer.report(walk.work, standing())
    add_usage(observer.statistics.operators, search.mix.usage if search.mix else {})
    return search.best


def _stages(search: Search, budget: Budget, task: Task, observer: Observer) -> Iterator[None]:
    yield from search.construct(budget, task.initial)
    watch = Watch(search.walk, observer, task.trace) if task.trace or observer.on_best else None
    yield from search.post_optimise(budget)
    yield from search.finish(budget)
    if watch:
        raise_pending()
        watch.close()
