"""Split a plan into parts that workers can improve without hearing from each other.

A part is a set of neighbouring tours, with its own share of the unserved items and the spare
vehicles. No two parts have anything in common, so any results fit together into a valid plan.
"""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.packed_tours import PackedTours, position_of
from tdvrp.search.recombination.part import Indices, Part
from tdvrp.search.state.candidate import Candidate, Itinerary

_CLOSE_FRIENDS = 10

Tours = Sequence[Itinerary]


def split(walk: Walk, count: int, random: np.random.Generator) -> list[Part]:
    """The walk's plan in `count` parts, or in fewer if those would have under two tours each."""
    tours = position_of(walk).tours
    count = min(count, max(len(tours) // 2, 1))
    return _parts_of(walk, neighbourhoods(walk, tours, count, random), random)


def join(parts: Sequence[Part], results: Sequence[Candidate | None]) -> Tours:
    """The tours of all parts. One without a result stays as it was."""
    pairs = zip(parts, results, strict=True)
    return [tour for part, result in pairs for tour in (result or part).tours]


def neighbourhoods(
    walk: Walk, tours: Tours, count: int, random: np.random.Generator
) -> list[Tours]:
    """`count` sets of tours with about as many stops each; no more than there are tours.

    A set grows by the tour that holds most friends of its stops, give or take some chance.
    """
    if count == 1:
        return [tours]
    ties, sizes = _ties(walk, tours), [len(tour.actions) for tour in tours]
    taken, to_earlier = np.zeros((2, len(tours)))
    stops_left, tours_left = sum(sizes), len(tours)
    sets: list[Tours] = []
    for sets_left in range(count, 1, -1):
        pull, luck = random.random(len(tours)) * 1e-3, random.uniform(0.3, 1.0, len(tours))
        chosen = int(((to_earlier * luck + pull) + taken).argmax())
        chosen_tours: list[Itinerary] = []
        room = stops_left / sets_left
        while not chosen_tours or (room > sizes[chosen] / 2 and tours_left >= sets_left):
            chosen_tours.append(tours[chosen])
            room, stops_left = room - sizes[chosen], stops_left - sizes[chosen]
            taken[chosen], tours_left = -np.inf, tours_left - 1
            pull += ties[chosen]
            chosen = int((pull * luck + taken).argmax())
        to_earlier += pull
        sets.append(chosen_tours)
    return [*sets, [tours[k] for k in np.flatnonzero(taken == 0).tolist()]]


def _ties(walk: Walk, tours: Tours) -> Indices:
    """For two tours, how many stops of one have a close friend in the other."""
    size = len(tours) + 1
    owner = _owners(walk, [tour.actions for tour in tours]) % size
    pairs = owner[walk.actions, None] * size + owner[walk.friends[walk.actions, :_CLOSE_FRIENDS]]
    ties = np.bincount(pairs.ravel(), minlength=size * size).reshape(size, size)[:-1, :-1]
    return ties + ties.T


def _owners(walk: Walk, holdings: Sequence[np.ndarray]) -> Indices:
    owner = np.full(len(walk.solution.instance.actions), -1)
    if holdings:
        sizes = [len(each) for each in holdings]
        owner[np.concatenate(holdings)] = np.repeat(np.arange(len(holdings)), sizes)
    return owner


def _share_items(walk: Walk, sets: Sequence[Tours], random: np.random.Generator) -> list[Indices]:
    """Each set's items. An unserved one goes with one of its friends, likely a near one."""
    solution, count = walk.solution, walk.solution.instance.item_count
    none = np.empty(0, np.int32)
    held = [np.concatenate([none, *(tour.actions for tour in tours)]) for tours in sets]
    unserved = np.sort(solution.unserved[: solution.unserved_count])
    anywhere = random.integers(len(sets), size=(len(unserved), 1))
    hosts = np.hstack([_owners(walk, held)[walk.friends[unserved, :_CLOSE_FRIENDS]], anywhere])
    liking = random.random(hosts.shape) / np.arange(1, hosts.shape[1] + 1) ** 0.5
    host = hosts[np.arange(len(hosts)), np.where(hosts >= 0, liking, -1.0).argmax(axis=1)]
    return [np.concatenate([own[own < count], unserved[host == k]]) for k, own in enumerate(held)]


def _parts_of(walk: Walk, sets: Sequence[Tours], random: np.random.Generator) -> list[Part]:
    """The sets of tours, each with its share of the unserved items and the spare vehicles."""
    solution, count = walk.solution, len(sets)
    turns = random.permutation(count)
    spare, openings = solution.spare, solution.tour_limit - solution.used
    offsets = np.cumsum(spare) - spare  # so that single vehicles go to different parts
    parts = []
    for turn, tours, items in zip(turns, sets, _share_items(walk, sets, random), strict=True):
        driven = np.bincount([tour.vehicle for tour in tours], minlength=len(spare))
        fleet = driven + spare // count + ((turn - offsets) % count < spare % count)
        limit = len(tours) + openings // count + (turn < openings % count)
        penalties = walk.penalties[items] if walk.pressure > 0.0 else None
        parts.append(Part(PackedTours(tours), items, fleet, int(limit), penalties))
    return parts
