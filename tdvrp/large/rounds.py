"""Solve a large problem in rounds. Each round cuts the plan anew, and searches every part once.

No two parts share an item or a vehicle, so their results always fit together. The first round
builds a plan, or verifies and mends one that it is given. The others are one long annealing: in
each, every part goes on cooling from the temperature at which the round before has ended.
"""

from collections.abc import Iterator, Sequence
from math import ceil, sqrt

import numpy as np

from tdvrp.decomposition.cutting import Region, cut
from tdvrp.decomposition.outline import UNLIMITED, Flags
from tdvrp.decomposition.unserved import positions_for
from tdvrp.large.job import Stage
from tdvrp.large.legs import knowing_legs
from tdvrp.large.light.rounds import anneal_lightly
from tdvrp.large.outline import ON_MAPS, ProblemOutline
from tdvrp.large.savings import savings_tours
from tdvrp.large.searches import PartSearches
from tdvrp.large.whole_plan import WholePlan
from tdvrp.model.travel.matrices import Floats
from tdvrp.search.state.candidate import Itinerary

PART_STOPS = 800
"""The stops of a part, unless its tours are long."""
_MAP_PART_STOPS = 400
_PART_TOURS = 12
_MOST_PART_STOPS = 4000
_BUILDING_SHARE = 0.04  # of a run
_MOST_TIERS = 4
_ROUND_ITERATIONS, _ROUND_SECONDS = 5.0, 4e-5  # r rounds need r * r times this for each stop
_AMPLE_ITERATIONS = 2000  # for each stop; with fewer, a run begins cooler
_USUAL_PACE = 20_000  # iterations a second


def run_rounds(searches: PartSearches, is_light: bool, is_new: bool) -> None:
    """Spend the budget on the plan. There is a whole plan even if that takes longer.

    A plain problem `is_light`. If its plan `is_new`, that is the savings method's, and holds.
    """
    plan = searches.plan
    if not (is_light and is_new and (plan.tour_of >= 0).all()):
        _build(searches)
    if is_light and (plan.tour_of >= 0).all():
        anneal_lightly(searches)
    else:
        _anneal(searches)


def _anneal(searches: PartSearches) -> None:
    plan, acceptance, count = searches.plan, searches.options.acceptance, _count_rounds(searches)
    ample = _expected_iterations(searches) / _AMPLE_ITERATIONS
    for stage, until in searches.cooling(acceptance.hot, acceptance.cold, ample, count):
        positions = positions_for(plan, plan.left_out(), searches.random)
        searches.search_each(_parts(searches, plan.tour_of < 0, positions), stage, until)
        _mend(searches)


def _parts(searches: PartSearches, offered: Flags, positions: Floats) -> list[Region]:
    plan = searches.plan
    count = plan.outline.stops[offered | (plan.tour_of >= 0)].sum() / _part_stops(searches)
    return cut(plan, offered, positions, max(round(count), 1), searches.random)


def first_plan(outline: ProblemOutline, initial: Sequence[Itinerary]) -> WholePlan:
    """The initial tours, or else those of the savings method where that is fit."""
    return WholePlan(outline, initial or savings_tours(outline))


def verify_on_exact_legs(searches: PartSearches) -> None:
    """Mend the best plan until it holds with the exact times of all its legs.

    Longer times are safe for most rules, but `max_wait` or a user's objects to an early arrival.
    """
    best, known = searches.best, None
    while known != (tours := {tour.actions.tobytes() for tour in best.tours}):
        known = tours
        searches.plan = WholePlan(knowing_legs(searches.plan.outline, best.tours), best.tours)
        best.rank = None
        _mend(searches)


def _build(searches: PartSearches) -> None:
    plan, cold = searches.plan, searches.options.acceptance.cold
    tiers = list(_tiers(plan))
    for done, tier in enumerate(tiers, 1):
        parts = _parts(searches, tier, plan.outline.positions)
        until = _BUILDING_SHARE * done / len(tiers)
        searches.search_each(parts, Stage(cold, cold, False, True), until, building=tier)
    _mend(searches)


def _tiers(plan: WholePlan) -> Iterator[Flags]:
    """The unserved items in the order in which they get vehicles, if those can run out."""
    outline, unserved = plan.outline, plan.tour_of < 0
    if (outline.fleet == UNLIMITED).all() or not unserved.any():
        yield unserved
        return
    ranks = np.where(outline.required, outline.priorities, outline.priorities.min() - 1)
    levels = np.unique(ranks[unserved])[::-1]
    for some in np.array_split(levels, min(len(levels), _MOST_TIERS)):
        yield unserved & np.isin(ranks, some)


def _mend(searches: PartSearches) -> None:
    """Where mending a tour has cost a group an item, take the rest of that group out as well."""
    plan = searches.plan
    plan.drop_broken_groups()
    while plan.unverified:
        parts = _parts(searches, plan.tour_of < 0, plan.outline.positions)
        searches.search_each(parts, Stage(0.0, 0.0, False, True), until=0.0)
        plan.drop_broken_groups()
    searches.best.look_at(plan)


def _expected_iterations(searches: PartSearches) -> float:
    """For each stop. Under a time limit, from the operators' pace while the plan was built."""
    budget, usage = searches.budget, searches.observer.statistics.operators.values()
    seconds = sum(each.seconds for each in usage)
    pace = sum(each.work for each in usage) / seconds if seconds else _USUAL_PACE
    iterations = pace * (budget.seconds or 0.0) if budget.iterations is None else budget.iterations
    return float(iterations * searches.workers.count / searches.plan.outline.stops.sum())


def _count_rounds(searches: PartSearches) -> int:
    """More rounds move the borders more often, and each has its cost in setting up the parts."""
    budget = searches.budget
    effort = searches.workers.count / searches.plan.outline.stops.sum()
    effort /= ON_MAPS if searches.plan.outline.problem.travel.source else 1.0
    if budget.iterations is not None:
        return ceil(sqrt(effort * budget.iterations / _ROUND_ITERATIONS))
    return ceil(sqrt(effort * (budget.seconds or 0.0) / _ROUND_SECONDS))


def _part_stops(searches: PartSearches) -> float:
    """Enough for a dozen tours. Where that would leave workers idle, for half as many."""
    plan, stops = searches.plan, searches.plan.outline.stops
    tour = stops[plan.tour_of >= 0].sum() / max(len(plan.tours), 1)
    least = _MAP_PART_STOPS if plan.outline.problem.travel.source else PART_STOPS
    usual = min(max(least, _PART_TOURS * tour), _MOST_PART_STOPS)
    waves = ceil(stops.sum() / usual / searches.workers.count)
    return float(max(stops.sum() / (waves * searches.workers.count), usual / 2))
