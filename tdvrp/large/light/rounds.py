"""Anneal a plain plan in rounds. Each cuts it anew into one part for each worker.

A part needs no matrix, so it can be of any size, and one worker takes the plan whole.
"""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any

import numpy as np

from tdvrp.decomposition.cutting import Region, cut
from tdvrp.decomposition.outline import Indices
from tdvrp.kernels.light.lines import Line
from tdvrp.kernels.light.steps import HEAT
from tdvrp.large.light.job import LightJob, work_lightly
from tdvrp.large.light.layout import LightLayout, layout_of
from tdvrp.large.outline import ProblemOutline
from tdvrp.large.searches import PartSearches
from tdvrp.search.budget import Limits
from tdvrp.search.config.light import light_shape
from tdvrp.search.state.candidate import Itinerary

Cooling = tuple[float, float]

_ROUND_ITERATIONS = 8  # for each stop
_LEAST_ROUND, _FEWEST_ROUNDS = 2_000, 10  # iterations of one worker; in a run
_LEAST_SECONDS = 0.1  # of a round
_AMPLE_ITERATIONS = 50  # for each stop; with fewer, a run begins cooler
_PART_TOURS = 4  # at least, on average
_FIRST_SHARE = 0.01  # of a run, for a cold round that shows how many iterations it will have


def anneal_lightly(searches: PartSearches) -> None:
    """Spend the budget on the plan, which serves all items within the capacity."""
    plan, best, acceptance = searches.plan, searches.best, searches.options.acceptance
    _replace(searches, list(plan.tours), [tour.actions for tour in plan.tours.values()])
    best.look_at(plan)
    if searches.used() >= 1.0 or plan.outline.count < 2:
        return
    layout, cold = layout_of(plan.outline), max(HEAT * acceptance.cold, 1e-9)
    began, work = searches.used(), best.work
    _play(searches, layout, (cold, cold), began + _FIRST_SHARE * (1.0 - began))
    expected = (best.work - work) / _FIRST_SHARE
    ample = expected * searches.workers.count / plan.outline.count / _AMPLE_ITERATIONS
    count = _count_rounds(searches, expected)
    for stage, until in searches.cooling(HEAT * acceptance.hot, cold, ample, count):
        _play(searches, layout, (stage.hot, stage.cold), until)


def _count_rounds(searches: PartSearches, iterations: float) -> int:
    """As many as leave their set-up a small share of the time."""
    budget, stops = searches.budget, searches.plan.outline.count / searches.workers.count
    count = iterations / max(_ROUND_ITERATIONS * stops, _LEAST_ROUND)
    if budget.iterations is None and budget.seconds is not None:
        count = min(count, budget.seconds / _LEAST_SECONDS)
    return max(round(count), _FEWEST_ROUNDS if searches.workers.count > 1 else 1)


def _play(searches: PartSearches, layout: LightLayout, heat: Cooling, until: float) -> None:
    """One round, which ends at this share of the budget."""
    plan, budget, best, workers = searches.plan, searches.budget, searches.best, searches.workers
    count = min(workers.count, max(len(plan.tours) // _PART_TOURS, 1))
    parts = cut(plan, plan.tour_of < 0, plan.outline.positions, count, searches.random)
    parts = [part for part in parts if len(part.items) > 1]
    given, settings = list(_arrays(searches, layout, parts)), _settings(searches)
    iterations = budget.iterations and max(ceil(until * budget.iterations - best.work), 1)
    seconds = budget.seconds and max(until * budget.seconds - budget.elapsed, 0.0)
    if budget.iterations is not None and budget.seconds is not None:
        seconds = max(budget.seconds - budget.elapsed, 0.0)
    for own, line in given:
        job = LightJob(
            own,
            line,
            settings,
            *heat,
            int(searches.random.integers(2**62)),
            Limits(seconds, iterations),
        )
        workers.give(work_lightly, job)
    for part, (own, _) in zip(parts, given, strict=True):
        line, effect = workers.take()
        ends = np.cumsum(line.counts[line.counts > 0])[:-1]
        _replace(searches, part.tours.tolist(), np.split(own.items[line.stops], ends))
        best.count(effect, len(parts))
    best.look_at(plan)


def _arrays(
    searches: PartSearches, layout: LightLayout, parts: Sequence[Region]
) -> Iterator[tuple[LightLayout, Line]]:
    """Each part has room for a few more tours, as far as the fleet goes, and for an empty one."""
    plan, number = searches.plan, np.argsort(layout.items)
    stop_of = np.empty_like(number)
    for k, part in enumerate(parts):
        own = layout.part(np.sort(number[part.items]))
        stop_of[own.items] = np.arange(len(own.items))
        tours = [plan.tours[tour].actions for tour in part.tours.tolist()]
        spare = min((plan.spare[0] + k) // len(parts), len(tours) // 8 + 4)
        counts = np.pad([len(tour) for tour in tours], (0, spare + 1))
        yield own, Line(stops=stop_of[np.concatenate(tours)], counts=counts)


def _settings(searches: PartSearches) -> dict[str, Any]:
    insertion = searches.options.insertion
    own = {"reach": ceil(insertion.reach / 2), "blink": insertion.blink}
    return {**(light_shape(searches.options) or {}), **own, "locality": insertion.locality}


def _replace(searches: PartSearches, numbers: Sequence[int], tours: Sequence[np.ndarray]) -> None:
    plan = searches.plan
    for number in numbers:
        plan.remove(number)
    for tour, cost in zip(tours, _costs(plan.outline, tours).tolist(), strict=True):
        plan.add(Itinerary(0, tour.astype(np.int32), cost))


def _costs(outline: ProblemOutline, tours: Sequence[Indices]) -> np.ndarray:
    problem = outline.problem
    vehicle, times = problem.vehicles[0], problem.travel.times
    assert times is not None
    items, firsts = np.concatenate(tours), np.cumsum([0, *map(len, tours[:-1])])
    places = outline.places[items, 0]
    before = np.roll(places, 1)
    lasts, before[firsts] = np.roll(before[firsts], -1), vehicle.start
    way = np.add.reduceat(times[before, places], firsts) + times[lasts, vehicle.start]
    hours = (way + np.add.reduceat(outline.services[items], firsts)) / problem.hour
    return vehicle.fixed_cost + vehicle.cost_per_km * way + vehicle.cost_per_hour * hours
