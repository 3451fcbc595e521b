"""A plan in which every stop is on time with a given chance.

How much time a stop needs to spare depends on the tour that leads to it, so planning goes in
rounds. After each search the plan is simulated, and each item gets the margin that would have
covered its delay. The next search keeps clear of those margins. The later searches are short and
cold, so that they mend the plan rather than make a new one with new risks.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.day.checking import check
from tdvrp.errors import InputError
from tdvrp.model.objective import shortfall
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.wording import listing
from tdvrp.punctuality.margins import with_margins
from tdvrp.punctuality.rounds import Rounds
from tdvrp.punctuality.simulation import Simulation
from tdvrp.warning import warn

SUREST = 0.995
"""The simulated days cannot tell greater chances apart."""


class _Review(NamedTuple):
    """A plan, the margin that each item needs in it, and the chances that are too high."""

    plan: Plan
    margins: dict[str, float]
    risks: dict[str, float]


def plan_on_time(
    problem: Problem,
    on_time: float,
    solve: Callable[..., Any],
    rounds: Rounds,
    initial: Plan | None = None,
    checkpoint: Callable[[Plan], None] | None = None,
) -> Plan:
    """The cheapest plan of all rounds that is sure enough, or else the nearest, with a warning.

    `solve` is `tdvrp.solve`, with the keywords that are the same in all rounds.
    """
    if not 0 < on_time <= SUREST:
        raise InputError(f"on_time={on_time:g}: expected a chance such as 0.95, at most {SUREST}")
    if problem.status is None:
        problem = replace(problem, roads=None)  # so that no round looks for paths
    elif problem.status.plan is None:
        problem = replace(problem, status=replace(problem.status, plan=initial))
    save = checkpoint and (lambda plan: checkpoint(_repriced(problem, plan)))
    cautious, price, best = problem, None, None
    margins: dict[str, float] = {}
    for keywords in rounds:
        result = solve(cautious, initial=initial, checkpoint=save, **keywords)
        initial = result.plan
        plan = result.plan if cautious is problem else _repriced(problem, result.plan)
        review = _review(problem, plan, on_time)
        best = min(best or review, review, key=lambda each: _rank(problem, each, on_time))
        rounds.best = best.plan
        rounds.count(result.statistics)
        price = price or max((tour.cost for tour in plan.tours), default=0.0) or 1.0
        margins |= {item: max(need, margins.get(item, 0)) for item, need in review.margins.items()}
        cautious = with_margins(problem, margins, price)
    assert best is not None
    _warn(best.risks, on_time)
    return best.plan


def _repriced(problem: Problem, plan: Plan) -> Plan:
    """A plan of the problem with margins, with the same starts but the real times and costs."""
    if problem.status is None:
        return evaluate(problem, routes_of(problem, plan))
    return check(problem, check(problem, plan))  # the first also objects to the costs claimed


def _review(problem: Problem, plan: Plan, on_time: float) -> _Review:
    review, simulation = _Review(plan, {}, {}), Simulation(problem, plan.now)
    for tour in plan.tours:
        for stop, outlook in zip(tour.stops, simulation.drive(tour), strict=True):
            if outlook is None or stop.item is None or stop.window is None:
                continue
            need = float(np.quantile(outlook.delays, on_time, method="higher"))
            if outlook.chance > 1 - on_time + 1e-9:
                review.risks[stop.item] = max(outlook.chance, review.risks.get(stop.item, 0.0))
                need = max(1.05 * need, stop.window[1] - stop.arrival) + problem.hour / 360
            review.margins[stop.item] = max(need, review.margins.get(stop.item, 1e-3))
    return review


def _rank(problem: Problem, review: _Review, on_time: float) -> tuple[Any, ...]:
    """Serving the required items comes before being on time, and that before tours and costs."""
    plan, excess = review.plan, sum(chance - (1 - on_time) for chance in review.risks.values())
    tours = len(plan.tours) if problem.tours_first else 0
    return bool(plan.violations), shortfall(problem, plan), round(excess, 9), tours, plan.cost


def _warn(risks: dict[str, float], on_time: float) -> None:
    if risks:
        worst = sorted(risks, key=risks.__getitem__, reverse=True)
        names = listing(f"{item} ({risks[item]:.1%})" for item in worst)
        message = (
            f"on_time={on_time:g} is not reached. These items have a higher chance of being late: "
            f"{names}. A longer search, more vehicles or wider windows may help"
        )
        warn(message)
