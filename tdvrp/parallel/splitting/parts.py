"""Split a plan into parts that workers can improve without hearing from each other.

A part is a set of neighbouring tours, with its own share of the unserved items and the spare
vehicles. No two parts have anything in common, so any results fit together into a valid plan.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.splitting.groups import linked_tours, with_their_groups
from tdvrp.parallel.worker.packed_tours import PackedTours, position_of
from tdvrp.search.recombination.part import Indices, PlanPart
from tdvrp.search.state.candidate import Candidate, Itinerary

_CLOSE_FRIENDS = 10

Tours = Sequence[Itinerary]


def split(walk: Walk, count: int, random: np.random.Generator) -> list[PlanPart]:
    """The walk's plan in `count` parts, or in fewer if those would have under two tours each."""
    linked = linked_tours(walk.solution.instance, position_of(walk).tours)
    count = min(count, max(len(linked) // 2, 1))
    sets = neighbourhoods(walk, linked, count, random)
    return _parts_of(walk, sets, random)


def join(parts: Sequence[PlanPart], results: Sequence[Candidate | None]) -> Tours:
    """The tours of all parts. One without a result stays as it was."""
    pairs = zip(parts, results, strict=True)
    return [tour for part, result in pairs for tour in (result or part).tours]


def neighbourhoods(
    walk: Walk, units: Sequence[Tours], count: int, random: np.random.Generator
) -> list[Tours]:
    """`count` sets of tours with about as many stops each. The tours of a unit stay together.

    A set grows by the unit that holds most friends of its stops, give or take some chance.
    """
    if count == 1:
        return [[tour for unit in units for tour in unit]]
    held = [_actions_in(unit) for unit in units]
    ties, sizes = _ties(walk, held), [len(each) for each in held]
    taken, to_earlier = np.zeros((2, len(units)))
    stops_left, units_left = sum(sizes), len(units)
    sets: list[Tours] = []
    for sets_left in range(count, 1, -1):
        pull, luck = random.random(len(units)) * 1e-3, random.uniform(0.3, 1.0, len(units))
        chosen = int(((to_earlier * luck + pull) + taken).argmax())
        tours: list[Itinerary] = []
        room = stops_left / sets_left
        while not tours or (room > sizes[chosen] / 2 and units_left >= sets_left):
            tours += units[chosen]
            room, stops_left = room - sizes[chosen], stops_left - sizes[chosen]
            taken[chosen], units_left = -np.inf, units_left - 1
            pull += ties[chosen]
            chosen = int((pull * luck + taken).argmax())
        to_earlier += pull
        sets.append(tours)
    return [*sets, [tour for k in np.flatnonzero(taken == 0).tolist() for tour in units[k]]]


def _actions_in(tours: Tours) -> np.ndarray:
    return np.concatenate([np.empty(0, np.int32), *(tour.actions for tour in tours)])


def _ties(walk: Walk, held: Sequence[np.ndarray]) -> Indices:
    """For two sets of actions, how many of one have a close friend in the other."""
    size = len(held) + 1
    owner = _owners(walk, held) % size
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
    held = [_actions_in(tours) for tours in sets]
    unserved = np.sort(solution.unserved[: solution.unserved_count])
    anywhere = random.integers(len(sets), size=(len(unserved), 1))
    owners = _owners(walk, held)
    hosts = np.hstack([owners[walk.friends[unserved, :_CLOSE_FRIENDS]], anywhere])
    liking = random.random(hosts.shape) / np.arange(1, hosts.shape[1] + 1) ** 0.5
    host = hosts[np.arange(len(hosts)), np.where(hosts >= 0, liking, -1.0).argmax(axis=1)]
    host = with_their_groups(solution.instance, owners[:count], unserved, host)
    return [np.concatenate([own[own < count], unserved[host == k]]) for k, own in enumerate(held)]


def _parts_of(walk: Walk, sets: Sequence[Tours], random: np.random.Generator) -> list[PlanPart]:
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
        parts.append(PlanPart(PackedTours(tours), items, fleet, int(limit), penalties))
    costs = [_cost_of(walk, part) for part in parts]
    return [replace(each, outside=sum(costs) - own) for each, own in zip(parts, costs, strict=True)]


def _cost_of(walk: Walk, part: PlanPart) -> float:
    """Return what a part's tours and unserved optional items cost, without weights for tours."""
    instance, items = walk.solution.instance, part.items
    unserved = items[(walk.solution.unserved_place[items] >= 0) & ~instance.required[items]]
    forfeited = float(instance.penalties[unserved].sum())
    return forfeited + sum(tour.cost - instance.tour_weight for tour in part.tours)
