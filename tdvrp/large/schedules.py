"""From the tours of a large problem to its checked plan, a few tours at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from tdvrp.large.legs import knowing_legs
from tdvrp.large.narrowing import Narrowing
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan, Route
from tdvrp.search.state.amounts import cut_as_in
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.state.translation import Translator, checked_plan

_STOPS_AT_ONCE = 200  # below this, packing costs more than the square tables do


def plan_of(outline: ProblemOutline, tours: Sequence[Itinerary]) -> Plan:
    """Each tour gets its optimal schedule, and the checker times and prices the whole."""
    ordered = sorted(tours, key=lambda tour: (tour.vehicle, tour.actions[0]))
    outline = copy(outline)
    outline.problem = cut_as_in(outline.problem, tours)
    known = knowing_legs(outline, tours)
    routes = [route for some in _bundles(ordered) for route in _routes(known, some)]
    return checked_plan(outline.problem, routes)


def _bundles(tours: Sequence[Itinerary]) -> Iterator[Sequence[Itinerary]]:
    """Runs of tours. The last takes in a short rest, which might have no item at all."""
    ends = np.cumsum([len(tour.actions) for tour in tours])
    first = 0
    for last, end in enumerate(ends.tolist(), 1):
        full = end - (ends[first - 1] if first else 0) >= _STOPS_AT_ONCE
        if last == len(tours) or (full and ends[-1] - end >= _STOPS_AT_ONCE):
            yield tours[first:last]
            first = last


def _routes(outline: ProblemOutline, tours: Sequence[Itinerary]) -> Iterator[Route]:
    actions = np.concatenate([tour.actions for tour in tours]).astype(np.int64)
    items = actions[actions < outline.count] if actions.min() < outline.count else np.array([0])
    narrowing = Narrowing(outline, items, Counter(tour.vehicle for tour in tours), tours)
    translator = Translator(narrowing.problem, pack(narrowing.problem))
    return (narrowing.outward(translator.route(tour)) for tour in narrowing.tours_inward(tours))
