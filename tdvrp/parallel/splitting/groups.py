"""Keep each group of items within one part, so that its rule can be judged there."""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.search.recombination.part import Indices
from tdvrp.search.state.candidate import Itinerary


def tied_units(tour_of: Indices, group_of: Indices, tours: int) -> tuple[Indices, Indices]:
    """Number the units that no cut may divide: an item goes with its tour and with its group.

    Either may be -1 for none. Returns the unit of each item, and that of each of the `tours`.
    """
    items = np.arange(len(tour_of))
    own = np.where(tour_of >= 0, tour_of, tours + items)
    units = np.arange(tours + len(items) + group_of.max(initial=-1) + 1)
    if (is_grouped := group_of >= 0).any():
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        ties = own[is_grouped], tours + len(items) + group_of[is_grouped]
        graph = coo_array((np.ones(is_grouped.sum(), bool), ties), (len(units), len(units)))
        units = connected_components(graph, directed=False)[1]
    return units[own], units[:tours]


def linked_tours(instance: Instance, tours: Sequence[Itinerary]) -> list[list[Itinerary]]:
    """The smallest sets of tours such that no group is served by two of them."""
    if not instance.plan_rules.has_groups:
        return [[tour] for tour in tours]
    tour_of = np.full(instance.item_count, -1)
    for number, tour in enumerate(tours):
        tour_of[tour.actions[tour.actions < instance.item_count]] = number
    units = tied_units(tour_of, instance.plan_rules.group, len(tours))[1]
    return [[tours[k] for k in np.flatnonzero(units == unit).tolist()] for unit in np.unique(units)]


def with_their_groups(
    instance: Instance, part_of: Indices, unserved: Indices, proposed: Indices
) -> Indices:
    """The part of each unserved item: the proposed one, unless its group is in another.

    `part_of` gives the part of each served item, and -1 for the others.
    """
    group = instance.plan_rules.group
    part_of_group = np.full(len(instance.plan_rules.kinds) + 1, -1)  # the last for no group
    part_of_group[group[unserved]] = proposed
    part_of_group[group[part_of >= 0]] = part_of[part_of >= 0]
    return np.where(group[unserved] >= 0, part_of_group[group[unserved]], proposed)
