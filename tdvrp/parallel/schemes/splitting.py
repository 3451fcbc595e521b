"""Split a plan into groups of neighbouring tours, and share out what no tour holds."""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.bundles import Bundle
from tdvrp.search.recombination.part import Indices, Part
from tdvrp.search.state.candidate import Itinerary

_CLOSE_FRIENDS = 10

Tours = Sequence[Itinerary]


def neighbourhoods(
    walk: Walk, tours: Tours, count: int, random: np.random.Generator
) -> list[Tours]:
    """`count` groups with about as many stops each; no more than there are tours.

    A group grows by the tour that holds most friends of its stops, give or take some chance.
    """
    if count == 1:
        return [tours]
    ties, sizes = _ties(walk, tours), [len(tour.actions) for tour in tours]
    taken, to_earlier = np.zeros((2, len(tours)))
    stops_left, tours_left = sum(sizes), len(tours)
    groups: list[Tours] = []
    for groups_left in range(count, 1, -1):
        pull, luck = random.random(len(tours)) * 1e-3, random.uniform(0.3, 1.0, len(tours))
        chosen = int(((to_earlier * luck + pull) + taken).argmax())
        group: list[Itinerary] = []
        room = stops_left / groups_left
        while not group or (room > sizes[chosen] / 2 and tours_left >= groups_left):
            group.append(tours[chosen])
            room, stops_left = room - sizes[chosen], stops_left - sizes[chosen]
            taken[chosen], tours_left = -np.inf, tours_left - 1
            pull += ties[chosen]
            chosen = int((pull * luck + taken).argmax())
        to_earlier += pull
        groups.append(group)
    return [*groups, [tours[k] for k in np.flatnonzero(taken == 0).tolist()]]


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


def share_items(walk: Walk, groups: Sequence[Tours], random: np.random.Generator) -> list[Indices]:
    """Each group's items. An unserved one goes with one of its friends, likely a near one."""
    solution, count = walk.solution, walk.solution.instance.item_count
    none = np.empty(0, np.int32)
    held = [np.concatenate([none, *(tour.actions for tour in group)]) for group in groups]
    unserved = np.sort(solution.unserved[: solution.unserved_count])
    anywhere = random.integers(len(groups), size=(len(unserved), 1))
    hosts = np.hstack([_owners(walk, held)[walk.friends[unserved, :_CLOSE_FRIENDS]], anywhere])
    liking = random.random(hosts.shape) / np.arange(1, hosts.shape[1] + 1) ** 0.5
    host = hosts[np.arange(len(hosts)), np.where(hosts >= 0, liking, -1.0).argmax(axis=1)]
    return [np.concatenate([own[own < count], unserved[host == k]]) for k, own in enumerate(held)]


def parts_of(walk: Walk, groups: Sequence[Tours], random: np.random.Generator) -> list[Part]:
    """The groups, each with its share of the unserved items and the spare vehicles."""
    solution, count = walk.solution, len(groups)
    turns = random.permutation(count)
    spare, openings = solution.spare, solution.tour_limit - solution.used
    offsets = np.cumsum(spare) - spare  # so that single vehicles go to different groups
    parts = []
    for turn, group, items in zip(turns, groups, share_items(walk, groups, random), strict=True):
        driven = np.bincount([tour.vehicle for tour in group], minlength=len(spare))
        fleet = driven + spare // count + ((turn - offsets) % count < spare % count)
        limit = len(group) + openings // count + (turn < openings % count)
        penalties = walk.penalties[items] if walk.pressure > 0.0 else None
        parts.append(Part(Bundle(group), items, fleet, int(limit), penalties))
    return parts
