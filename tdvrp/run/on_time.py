"""A plan in which every stop is on time with a given chance.

How much time a stop needs to spare depends on the tour that leads to it, so planning goes in
rounds. After each search the plan is simulated, and each item gets the margin that would have
covered its delay. The next search keeps clear of those margins. The later searches are short and
cold, so that they mend the plan rather than make a new one with new risks.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.day.checking import check
from tdvrp.model.objective import rank
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.shares.names import split_part
from tdvrp.model.wording import listing
from tdvrp.parallel.crew import Staffing
from tdvrp.punctuality.margins import with_margins
from tdvrp.punctuality.simulation import Simulation
from tdvrp.run.request import Request
from tdvrp.run.steps import Back
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.observer import Observer
from tdvrp.warning import warn


class _Round(NamedTuple):
    """Its share of the limits, and of the way from the search's cold to its hot temperature."""

    share: float
    heat: float


_MAIN = _Round(0.6, 1.0)
_ROUNDS = [_Round(0.05, 1.0), _Round(0.1, 1.0), _MAIN, _Round(0.1, 0.3)]
_ROUNDS += [_Round(share, 0.0) for share in (0.05, 0.03, 0.02, 0.02, 0.01, 0.01, 0.005, 0.005)]


class _Review(NamedTuple):
    """A plan, the margin that each item needs in it, and the chances that are too high."""

    plan: Plan
    margins: dict[str, float]
    risks: dict[str, float]


def plan_on_time(
    problem: Problem,
    request: Request,
    observer: Observer,
    search: Callable[[Problem, Request, Observer, Back], Plan],
) -> Plan:
    """The cheapest plan of all rounds that is sure enough, or else the nearest, with a warning."""
    request, on_time = request.limited_for(problem), request.on_time or 0.0
    observer.limits = request.limits
    if problem.status is None:
        problem = replace(problem, roads=None)  # so that no round looks for paths
    back = partial(_repriced, problem)
    cautious, initial, price, best = problem, request.initial, None, None
    margins: dict[str, float] = {}
    for this in _requests(request, observer):
        initial = search(cautious, replace(this, initial=initial), observer, back)
        plan = initial if cautious is problem else back(initial)
        review = _review(problem, plan, on_time)
        best = min(best or review, review, key=lambda each: _rank(problem, each, on_time))
        observer.hold(best.plan)
        price = price or max((tour.cost for tour in plan.tours), default=0.0) or 1.0
        margins |= {item: max(need, margins.get(item, 0)) for item, need in review.margins.items()}
        cautious = with_margins(problem, margins, price)
    assert best is not None
    _warn(best.risks, on_time)
    return best.plan


def _requests(request: Request, observer: Observer) -> Iterator[Request]:
    """One for each round, with its share of the limits. Only the main one uses all workers."""
    (seconds, iterations), statistics = request.limits, observer.statistics
    for number, this in enumerate(_ROUNDS):
        share = this.share / sum(each.share for each in _ROUNDS[number:])
        limits = Limits(
            seconds and share * (seconds - statistics.seconds),
            iterations and round(this.share * iterations),
        )
        staffing = request.staffing if this is _MAIN else Staffing(1)
        options = _cooled(request.options, this.heat)
        yield replace(request, limits=limits, staffing=staffing, options=options)
        if observer.stop.is_set() or (seconds is not None and statistics.seconds >= seconds):
            return


def _cooled(options: Operators, heat: float) -> Operators:
    if heat == 1:
        return options
    hot = options.acceptance.hot**heat * options.acceptance.cold ** (1 - heat)
    return replace(
        options,
        acceptance=replace(options.acceptance, hot=hot),
        dissolving=replace(options.dissolving, share=0.0, reheat=hot),
        cycles=replace(options.cycles, most=0),
    )


def _repriced(problem: Problem, plan: Plan) -> Plan:
    """A plan of the problem with margins, with the same starts but the real times and costs."""
    if problem.status is None:
        problem = as_cut(problem, plan)
        return evaluate(problem, routes_of(problem, plan))
    return check(problem, check(problem, plan))  # the first also objects to the costs claimed


def _review(problem: Problem, plan: Plan, on_time: float) -> _Review:
    review, simulation = _Review(plan, {}, {}), Simulation(as_cut(problem, plan), plan.now)
    for tour, outlooks in zip(plan.tours, simulation.drive(plan.tours), strict=True):
        for stop, outlook in zip(tour.stops, outlooks, strict=True):
            if outlook is None or stop.item is None or stop.window is None:
                continue
            need = float(np.quantile(outlook.delays, on_time, method="higher"))
            if outlook.chance > 1 - on_time + 1e-9:
                review.risks[stop.item] = max(outlook.chance, review.risks.get(stop.item, 0.0))
                need = max(1.05 * need, stop.window[1] - stop.arrival) + problem.hour / 360
            name = stop.item if stop.share is None else split_part(stop.item)[0]
            review.margins[name] = max(need, review.margins.get(name, 1e-3))
    return review


def _rank(problem: Problem, review: _Review, on_time: float) -> tuple[Any, ...]:
    """Serving the required items comes before being on time, and that before tours and costs."""
    plan, excess = review.plan, sum(chance - (1 - on_time) for chance in review.risks.values())
    shortfall, *rest = rank(problem, plan)
    return bool(plan.violations), shortfall, round(excess, 9), *rest


def _warn(risks: dict[str, float], on_time: float) -> None:
    if risks:
        worst = sorted(risks, key=risks.__getitem__, reverse=True)
        names = listing(f"{item} ({risks[item]:.1%})" for item in worst)
        message = (
            f"on_time={on_time:g} is not reached. These items have a higher chance of being late: "
            f"{names}. A longer search, more vehicles or wider windows may help"
        )
        warn(message)
