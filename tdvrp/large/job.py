"""The search of one part in one round. It needs nothing but its job, so it can run anywhere."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from threading import Event
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.insertion.new_tours import cost_alone
from tdvrp.kernels.instance import Instance
from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Problem
from tdvrp.model.travel.shrink import shrink
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.parts import for_problem
from tdvrp.search.observer import Observer
from tdvrp.search.search import Search
from tdvrp.search.solo import Task
from tdvrp.search.stages import dissolving
from tdvrp.search.state.candidate import Candidate, Itinerary, current_of
from tdvrp.search.statistics import Usage

_DISSOLVING_SHARE = 0.5  # of a job


class Stage(NamedTuple):
    """What a round asks of its parts: to cool from `hot` to `cold`, after dissolving tours or not.

    A part hands back its best plan if it `settles`, and otherwise the one that it stands at.
    """

    hot: float
    cold: float
    dissolves: bool
    settles: bool


@dataclass(frozen=True)
class PartJob:
    """To build a plan, it may take `most_seconds` instead of the seconds of its `limits`.

    `outside` is what the rest of the plan costs, and `best` what the best whole plan does.
    """

    problem: Problem
    tours: Sequence[Itinerary]
    options: Operators
    stage: Stage
    seed: int
    shrink: float = 0.0
    limits: Limits = Limits()
    most_seconds: float | None = None
    outside: float = 0.0
    best: float = inf

    def task(self) -> Task:
        """Pack the part. When the run is to stop is for its whole plan to decide."""
        options = for_problem(self.options, self.problem)
        options = replace(
            options,
            construction=replace(options.construction, starts=1),
            stopping=replace(options.stopping, criterion=None),
            rules=self.problem.rules,
        )
        instance = pack(shrink(self.problem, self.shrink), options.has_own_steps)
        return Task(instance, options, self.seed, self.limits, self.tours)


class Effect(NamedTuple):
    """What a search has done: its iterations, the steps that it kept, and its last temperature."""

    work: float
    usage: Mapping[str, Usage]
    accepted: int = 0
    temperature: float = 0.0


class PartOutcome(NamedTuple):
    """`hopeless` lists the required items that none of the part's vehicles can serve alone."""

    tours: Sequence[Itinerary]
    hopeless: Sequence[int]
    effect: Effect


def work_on(stop: Event, job: PartJob) -> PartOutcome:
    """Verify and complete the job's tours, and improve them. Setting `stop` cuts that short."""
    budget, building = Budget(*job.limits), Budget(job.most_seconds, job.limits.iterations)
    task = job.task()
    instance, search = task.instance, Search(task.instance, task.options, job.seed)
    walk = search.walk
    walk.outside, walk.known_best = job.outside, job.best
    for _ in _stages(search, job, budget, building):
        if stop.is_set():
            budget.seconds = building.seconds = 0.0
    best, current = search.best, current_of(walk)
    found = best if job.stage.settles or current.rank[0] > best.rank[0] else current
    out = instance.required.copy()
    for tour in found.tours:
        out[tour.actions[tour.actions < len(out)]] = False
    hopeless = [
        item
        for item in np.flatnonzero(out).tolist()
        if not any(v.carries[item] and cost_alone(walk, v, item) < inf for v in instance.vehicles)
    ]
    usage = search.mix.usage if search.mix else {}
    effect = Effect(walk.work, usage, walk.accepted, walk.temperature)
    return PartOutcome(_unweighted(task, found), hopeless, effect)


def work_together(
    stop: Event, job: PartJob, search: Callable[[Task, Observer], Candidate]
) -> PartOutcome:
    """Have a `search` of several workers cool the job's tours through its stage."""
    task, observer = job.task(), Observer(stop=stop)
    cooling = replace(task.options.acceptance, hot=job.stage.hot, cold=job.stage.cold)
    best = search(replace(task, options=replace(task.options, acceptance=cooling)), observer)
    effect = Effect(observer.statistics.iterations, observer.statistics.operators)
    return PartOutcome(_unweighted(task, best), (), effect)


def _unweighted(task: Task, plan: Candidate) -> list[Itinerary]:
    """Return the tours with costs that add up to the plan's, without weights and penalties."""
    instance = task.instance
    tours = [tour._replace(cost=tour.cost - instance.tour_weight) for tour in plan.tours]
    if tours and instance.plan_rules.week.prices_drivers:
        tours[0] = tours[0]._replace(cost=tours[0].cost + _cost_of_drivers(instance, tours))
    return tours


def _cost_of_drivers(instance: Instance, tours: Sequence[Itinerary]) -> float:
    rules, count = instance.plan_rules, instance.item_count
    groups = (rules.group[tour.actions[tour.actions < count]].tolist() for tour in tours)
    seen = {(g, rules.week.driver[t.vehicle]) for t in tours for g in next(groups) if g >= 0}
    drivers = Counter(group for group, _ in seen)
    return float(sum(rules.week.driver_price[g] * (n - 1) for g, n in drivers.items() if n > 1))


def _stages(search: Search, job: PartJob, budget: Budget, building: Budget) -> Iterator[None]:
    walk, stage = search.walk, job.stage
    yield from search.construct(building, job.tours)
    if (stage.dissolves or walk.solution.missing) and dissolving.is_promising(walk):
        yield from search.dissolve(budget, _DISSOLVING_SHARE)
    yield from search.anneal(budget, 1.0, stage.hot, stage.cold)
    if stage.settles:
        yield from search.finish(building)
