"""Where arcs are computed on demand, the search has only an upper bound for a far one.

So the legs of a plan are made exact before the search starts from it, and before it is scheduled.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import nan

import numpy as np

from tdvrp.checker.timing.visits import SERVICES
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.travel.on_demand import on_demand
from tdvrp.model.travel.subsets import between
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.state.translation import with_stays_of


def itineraries(outline: ProblemOutline, routes: Sequence[Route]) -> list[Itinerary]:
    """Routes as tours, without the breaks, which the evaluator places itself."""
    count, vehicles, tours = outline.count, outline.problem.vehicles, []
    for route in routes:
        actions, pins = [], [nan]
        for step in route.steps:
            if step.action in SERVICES:
                second = step.action == "delivery" and outline.stops[step.index] == 2
                actions.append(step.index + count * second)
            elif step.action == "reload" and vehicles[route.vehicle].reload:
                actions.append(2 * count)
            pins += [step.not_before if step.is_pinned else nan] * (len(pins) == len(actions))
        times = None if np.isnan(pins).all() else np.array(pins)
        tours.append(Itinerary(route.vehicle, np.array(actions, np.int32), pins=times))
    return with_stays_of(outline.problem, routes, tours)


def with_bounded_arcs(outline: ProblemOutline, routes: Sequence[Route]) -> Problem:
    """The problem with matrices, which have the legs of these routes exactly."""
    known = knowing_legs(outline, itineraries(outline, routes)).problem
    return with_travels(known, lambda own: between(own, np.arange(own.size)))


def knowing_legs(outline: ProblemOutline, tours: Sequence[Itinerary]) -> ProblemOutline:
    """The outline of the same problem, in whose parts the legs of these tours are exact."""
    problem = outline.problem
    if problem.travel.source is None:
        return outline
    legs: dict[Travel, list[tuple[int, int]]] = defaultdict(list)
    places = np.append(outline.places.T.ravel(), ANYWHERE)
    for tour in tours:
        vehicle = problem.vehicles[tour.vehicle]
        places[-1] = vehicle.reload.at if vehicle.reload else ANYWHERE
        way = pairwise(
            [vehicle.start, *places.take(tour.actions, mode="clip").tolist(), vehicle.final]
        )
        legs[problem.travel_of(vehicle)] += [leg for leg in way if ANYWHERE not in leg]
    known = copy(outline)
    known.problem = with_travels(
        problem, lambda own: on_demand(own.source.knowing(legs[own])) if own.source else own
    )
    return known


def with_travels(problem: Problem, change: Callable[[Travel], Travel]) -> Problem:
    """The problem with each of its travels changed. Vehicles that share one still do."""
    changed = cache(change)
    vehicles = [replace(v, travel=v.travel and changed(v.travel)) for v in problem.vehicles]
    return replace(problem, travel=changed(problem.travel), vehicles=vehicles)
