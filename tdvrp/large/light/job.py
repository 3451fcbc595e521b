"""One part's light walk in one round. It needs nothing but its job, so it can run anywhere."""

from math import ceil, inf
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from tdvrp.kernels.light.lines import Line, read_line, write_line
from tdvrp.kernels.light.rings import new_rings
from tdvrp.kernels.light.state import new_light_walk
from tdvrp.kernels.light.steps import anneal
from tdvrp.kernels.random import Random
from tdvrp.large.job import Effect
from tdvrp.large.light.layout import LightLayout
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.statistics import Usage

_BATCH = 2000  # iterations between two looks at the clock


class LightJob(NamedTuple):
    """Cool the tours in `line` from `hot` to `cold`. `settings` are fields of a `LightWalk`."""

    layout: LightLayout
    line: Line
    settings: dict[str, Any]
    hot: float
    cold: float
    seed: int
    limits: Limits


def work_lightly(stop: Event, job: LightJob) -> tuple[Line, Effect]:
    """The tours at which the walk ends. Setting `stop` cuts it short."""
    budget, layout, count = Budget(*job.limits), job.layout, len(job.layout.items)
    rings = new_rings(
        np.arange(count),
        count,
        layout.sizes,
        layout.capacity,
        len(job.line.counts),
        points=np.vstack([layout.points, [0.0, 0.0]]),
        rounds=layout.rounds,
        fixed_cost=layout.fixed_cost,
    )
    read_line(rings, job.line)
    light = new_light_walk(rings, layout.friends, random=Random(state=job.seed), **job.settings)
    light.warmth = layout.warmth
    limit = inf if budget.iterations is None else budget.iterations
    while (used := budget.used(light.work)) < 1.0 and not stop.is_set():
        light.temperature = job.hot ** (1.0 - used) * job.cold**used
        anneal(light, min(light.work + min(_BATCH, limit / 8), limit), -inf, inf)
    write_line(rings, job.line)
    work = min(ceil(light.work), limit)
    usage = Usage(light.calls, light.improvements, light.gain * layout.rate, work, budget.elapsed)
    temperature = light.temperature * layout.rate * float(layout.warmth.mean())
    return job.line, Effect(work, {"strings": usage}, light.accepted, temperature)
