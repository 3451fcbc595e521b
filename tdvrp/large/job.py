"""The search of one part in one round. It needs nothing but its job, so it can run anywhere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from threading import Event
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.insertion.place import cost_alone
from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Problem
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.search import Search
from tdvrp.search.stages import dissolving
from tdvrp.search.state.candidate import Itinerary, current_of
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
class Job:
    """Its limits are `seconds` and `iterations`. To build a plan it may take `most_seconds`."""

    problem: Problem
    tours: Sequence[Itinerary]
    options: Operators
    stage: Stage
    seed: int
    seconds: float | None
    iterations: int | None
    most_seconds: float | None


class Outcome(NamedTuple):
    """`hopeless` lists the required items that none of the part's vehicles can serve alone."""

    tours: Sequence[Itinerary]
    hopeless: Sequence[int]
    work: float
    usage: dict[str, Usage]


def work_on(stop: Event, job: Job) -> Outcome:
    """Verify and complete the job's tours, and improve them. Setting `stop` cuts that short."""
    budget, building = Budget(job.seconds, job.iterations), Budget(job.most_seconds, job.iterations)
    once = replace(job.options.construction, starts=1)
    instance = pack(job.problem)
    search = Search(instance, replace(job.options, construction=once), job.seed)
    for _ in _stages(search, job, budget, building):
        if stop.is_set():
            budget.seconds = building.seconds = 0.0
    walk, best = search.walk, search.best
    current = current_of(walk)
    found = best if job.stage.settles or current.rank[0] > best.rank[0] else current
    out = instance.required.copy()
    for tour in found.tours:
        out[tour.actions[tour.actions < len(out)]] = False
    hopeless = [
        item
        for item in np.flatnonzero(out).tolist()
        if not any(v.carries[item] and cost_alone(walk, v, item) < inf for v in instance.vehicles)
    ]
    tours = [tour._replace(cost=tour.cost - instance.tour_weight) for tour in found.tours]
    return Outcome(tours, hopeless, walk.work, search.mix.usage if search.mix else {})


def _stages(search: Search, job: Job, budget: Budget, building: Budget) -> Iterator[None]:
    walk, stage = search.walk, job.stage
    yield from search.construct(building, job.tours)
    if (stage.dissolves or walk.solution.missing) and dissolving.is_promising(walk):
        yield from search.dissolve(budget, _DISSOLVING_SHARE)
    yield from search.anneal(budget, 1.0, stage.hot, stage.cold)
    if stage.settles:
        yield from search.finish(building)
