"""Cut tours into pieces by the time of day, and join the pieces again.

Each cut is a stop with an agreed time: the piece before must reach it by then, and the piece after
sets out from it then. Since leaving earlier never means arriving later, any pieces fit together.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.search.recombination.part import Stretch
from tdvrp.search.state.candidate import Itinerary, price_actions

_EARLIER = 1e-9


class Piece(NamedTuple):
    """Some of the actions of a group's tour number `tour`."""

    tour: int
    actions: np.ndarray
    stretch: Stretch


def can_cut(instance: Instance) -> bool:
    """Whether a time and a share of the capacity are all that ties a tour's pieces together."""
    return all(
        each.timed
        and not (each.tracks_loads or each.intricate or len(each.prefix))
        and each.max_length == inf
        for each in instance.vehicles
    )


@linked
def drive(tour: Tour, first: int, begins: float) -> None:
    """Write into `planned` when each service begins, if the one at `first` `begins` then."""
    tour.visits[first].planned = begins
    for position in range(first + 1, tour.size):
        before, visit = tour.visits[position - 1], tour.visits[position]
        leaves = before.planned + action_at(tour, position - 1).service
        arrives = arrival(tour.vehicle.network, before.location, visit.location, leaves)
        visit.planned = max(arrives, action_at(tour, position).opens)


def cut(
    trial: Change, tours: Sequence[Itinerary], bands: int, random: np.random.Generator
) -> list[list[Piece]]:
    """The pieces in each of `bands` times of day, which hold about as many stops each."""
    times = [_timetable(trial, tour)["planned"][1:-1].copy() for tour in tours]
    shares = (np.arange(1, bands) + random.uniform(-0.25, 0.25)) / bands
    borders = np.quantile(np.concatenate(times), shares)
    pieces: list[list[Piece]] = [[] for _ in range(bands)]
    for number, tour in enumerate(tours):
        edges = [0, *np.searchsorted(times[number], borders).tolist(), len(tour.actions)]
        spans = {band: span for band, span in enumerate(pairwise(edges)) if span[0] < span[1]}
        stretches = _stretches(trial, tour, list(spans.values()), random)
        for (band, (first, end)), stretch in zip(spans.items(), stretches, strict=True):
            pieces[band].append(Piece(number, tour.actions[first:end], stretch))
    return pieces


def _timetable(trial: Change, tour: Itinerary) -> np.ndarray:
    """From just before the best start, which tends to meet a deadline to the last digit."""
    price_actions(trial, tour.vehicle, tour.actions)
    draft = trial.draft
    drive(draft, 0, max(draft.start - _EARLIER * abs(draft.start), draft.visits[0]["earliest"]))
    return draft.visits[: draft.size]


def _stretches(
    trial: Change, tour: Itinerary, spans: Sequence[tuple[int, int]], random: np.random.Generator
) -> list[Stretch]:
    """Each piece gets a share of the tour's spare time and capacity."""
    visits, draft = _timetable(trial, tour), trial.draft
    vehicle, sizes = draft.vehicle, draft.instance.sizes
    begins, ends = visits["planned"][[0, -1]]
    leeway = max(vehicle.max_duration - (ends - begins), 0.0) / 2
    opens = max(vehicle.actions[vehicle.start]["opens"], begins - leeway)
    last = min(vehicle.actions[vehicle.end]["closes"], ends + leeway)
    room = (vehicle.capacity - draft.total) // len(spans)
    stretches, start = [], -1
    for k, (first, end) in enumerate(spans):
        stop, closes, place = visits[end + 1], last, -1
        if end < len(tour.actions):
            spare = min(stop["latest"] - stop["planned"], last - visits[-1]["planned"])
            closes = stop["planned"] + max(spare, 0.0) * random.random() / (len(spans) - k)
            place = int(stop["location"])
            drive(draft, end + 1, closes)
        capacity = sizes[tour.actions[first:end]].sum(axis=0) + room
        stretches.append(Stretch(tour.vehicle, start, float(opens), place, float(closes), capacity))
        start, opens = place, closes
    return stretches


def join(
    trial: Change, tours: Sequence[Itinerary], pieces: Sequence[Piece]
) -> Sequence[Itinerary] | None:
    """The tours from their pieces, which are in order of time. None if one is infeasible."""
    joined = []
    for number, tour in enumerate(tours):
        actions = np.concatenate([piece.actions for piece in pieces if piece.tour == number])
        cost = price_actions(trial, tour.vehicle, actions)
        if cost == inf:
            return None
        joined.append(Itinerary(tour.vehicle, actions, cost))
    return joined
