"""From the tours of a large problem to its checked plan, a few tours at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tdvrp.large.legs import knowing_legs
from tdvrp.large.narrowing import Narrowing
from tdvrp.large.outline import Outline
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan, Route
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.state.translation import Translator, checked_plan

_STOPS_AT_ONCE = 200  # below this, packing costs more than the square tables do
_SERVICES = ("pickup", "delivery")


def plan_of(outline: Outline, tours: Sequence[Itinerary]) -> Plan:
    """Each tour gets its optimal schedule, and the checker times and prices the whole."""
    ordered = sorted(tours, key=lambda tour: (tour.vehicle, tour.actions[0]))
    known = knowing_legs(outline, tours)
    routes = [route for some in _bundles(ordered) for route in _routes(known, some)]
    return checked_plan(outline.problem, routes)


def itineraries(outline: Outline, routes: Sequence[Route]) -> list[Itinerary]:
    """Routes as tours, without the breaks, which the evaluator places itself."""
    count, vehicles, tours = outline.count, outline.problem.vehicles, []
    for route in routes:
        actions = []
        for step in route.steps:
            if step.action in _SERVICES:
                second = step.action == "delivery" and outline.stops[step.index] == 2
                actions.append(step.index + count * second)
            elif step.action == "reload" and vehicles[route.vehicle].reload:
                actions.append(2 * count)
        tours.append(Itinerary(route.vehicle, np.array(actions, np.int32)))
    return tours


def _bundles(tours: Sequence[Itinerary]) -> Iterator[Sequence[Itinerary]]:
    """Runs of tours. The last takes in a short rest, which might have no item at all."""
    ends = np.cumsum([len(tour.actions) for tour in tours])
    first = 0
    for last, end in enumerate(ends.tolist(), 1):
        full = end - (ends[first - 1] if first else 0) >= _STOPS_AT_ONCE
        if last == len(tours) or (full and ends[-1] - end >= _STOPS_AT_ONCE):
            yield tours[first:last]
            first = last


def _routes(outline: Outline, tours: Sequence[Itinerary]) -> Iterator[Route]:
    actions = np.concatenate([tour.actions for tour in tours]).astype(np.int64)
    items = actions[actions < outline.count] if actions.min() < outline.count else np.array([0])
    narrowing = Narrowing(outline, items, Counter(tour.vehicle for tour in tours))
    translator = Translator(narrowing.problem, pack(narrowing.problem))
    whole = narrowing.items.tolist()
    for tour, small in zip(tours, narrowing.inward(tours), strict=True):
        route = translator.route(small)
        steps = [
            step._replace(index=whole[step.index]) if step.action in _SERVICES else step
            for step in route.steps
        ]
        yield replace(route, vehicle=tour.vehicle, steps=steps)
