"""Solve a large problem in rounds. Each round cuts the plan anew, and searches every part once.

No two parts share an item or a vehicle, so their results always fit together. The first round
builds a plan, or verifies and mends one that it is given. The others are one long annealing: in
each, every part goes on cooling from the temperature at which the round before has ended.
"""

from collections.abc import Iterator, Sequence
from math import ceil, sqrt

import numpy as np

from tdvrp.large.cutting import cut
from tdvrp.large.dealing import Dealer
from tdvrp.large.job import Stage
from tdvrp.large.light.rounds import anneal_lightly
from tdvrp.large.outline import ON_MAPS, UNLIMITED, Flags, Outline
from tdvrp.large.savings import savings_tours
from tdvrp.large.strays import positions_for
from tdvrp.large.whole_plan import WholePlan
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


def run_rounds(dealer: Dealer, random: np.random.Generator, is_light: bool, is_new: bool) -> None:
    """Spend the dealer's budget on its plan. There is a whole plan even if that takes longer.

    A plain problem `is_light`. If its plan `is_new`, that is the savings method's, and holds.
    """
    plan = dealer.plan
    if not (is_light and is_new and (plan.tour_of >= 0).all()):
        _build(dealer, random)
    if is_light and (plan.tour_of >= 0).all():
        anneal_lightly(dealer, random)
    else:
        _anneal(dealer, random)


def _anneal(dealer: Dealer, random: np.random.Generator) -> None:
    plan, acceptance, count = dealer.plan, dealer.options.acceptance, _count_rounds(dealer)
    hot = acceptance.hot * min(_expected_iterations(dealer) / _AMPLE_ITERATIONS, 1.0) ** 0.7
    heat = np.geomspace(max(hot, acceptance.cold, 1e-9), max(acceptance.cold, 1e-9), count + 1)
    for done in range(count):
        if (used := dealer.used()) >= 1.0 or dealer.is_impatient():
            break
        stage = Stage(heat[done], heat[done + 1], done < count / 2, settles=done == count - 1)
        positions = positions_for(plan, dealer.carriers, random)
        parts = cut(plan, plan.tour_of < 0, positions, _part_stops(dealer), random)
        dealer.deal(parts, stage, until=used + (1.0 - used) / (count - done))
        _mend(dealer, random)


def first_plan(outline: Outline, initial: Sequence[Itinerary]) -> WholePlan:
    """The initial tours, or else those of the savings method where that is fit."""
    return WholePlan(outline, initial or savings_tours(outline))


def _build(dealer: Dealer, random: np.random.Generator) -> None:
    plan, cold = dealer.plan, dealer.options.acceptance.cold
    tiers = list(_tiers(plan))
    for done, tier in enumerate(tiers, 1):
        parts = cut(plan, tier, plan.outline.positions, _part_stops(dealer), random)
        until = _BUILDING_SHARE * done / len(tiers)
        dealer.deal(parts, Stage(cold, cold, False, True), until, building=tier)
    _mend(dealer, random)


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


def _mend(dealer: Dealer, random: np.random.Generator) -> None:
    """Where mending a tour has cost a group an item, take the rest of that group out as well."""
    plan = dealer.plan
    plan.drop_broken_groups()
    while plan.unverified:
        parts = cut(plan, plan.tour_of < 0, plan.outline.positions, _part_stops(dealer), random)
        dealer.deal(parts, Stage(0.0, 0.0, False, True), until=0.0)
        plan.drop_broken_groups()
    dealer.reporter.look_at(plan, dealer.budget)


def _expected_iterations(dealer: Dealer) -> float:
    """For each stop. Under a time limit, from the operators' pace while the plan was built."""
    budget, usage = dealer.budget, dealer.reporter.statistics.operators.values()
    seconds = sum(each.seconds for each in usage)
    pace = sum(each.work for each in usage) / seconds if seconds else _USUAL_PACE
    iterations = pace * (budget.seconds or 0.0) if budget.iterations is None else budget.iterations
    return float(iterations * dealer.workers.count / dealer.plan.outline.stops.sum())


def _count_rounds(dealer: Dealer) -> int:
    """More rounds move the borders more often, and each has its cost in setting up the parts."""
    budget = dealer.budget
    effort = dealer.workers.count / dealer.plan.outline.stops.sum()
    effort /= ON_MAPS if dealer.plan.outline.problem.travel.source else 1.0
    if budget.iterations is not None:
        return ceil(sqrt(effort * budget.iterations / _ROUND_ITERATIONS))
    return ceil(sqrt(effort * (budget.seconds or 0.0) / _ROUND_SECONDS))


def _part_stops(dealer: Dealer) -> float:
    """Enough for a dozen tours. Where that would leave workers idle, for half as many."""
    plan, stops = dealer.plan, dealer.plan.outline.stops
    tour = stops[plan.tour_of >= 0].sum() / max(len(plan.tours), 1)
    least = _MAP_PART_STOPS if plan.outline.problem.travel.source else PART_STOPS
    usual = min(max(least, _PART_TOURS * tour), _MOST_PART_STOPS)
    waves = ceil(stops.sum() / usual / dealer.workers.count)
    return float(max(stops.sum() / (waves * dealer.workers.count), usual / 2))
