"""Keep each group of items within one part, so that its rule can be judged there."""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.search.recombination.part import Indices
from tdvrp.search.state.candidate import Itinerary


def linked_tours(instance: Instance, tours: Sequence[Itinerary]) -> list[list[Itinerary]]:
    """The smallest sets of tours such that no group is served by two of them."""
    if not instance.plan_rules.has_groups:
        return [[tour] for tour in tours]
    linked: list[tuple[set[int], list[Itinerary]]] = []
    for tour in tours:
        items = tour.actions[tour.actions < instance.item_count]
        groups, together = set(instance.plan_rules.group[items].tolist()) - {-1}, [tour]
        apart = []
        for theirs, others in linked:
            if groups.isdisjoint(theirs):
                apart.append((theirs, others))
            else:
                groups, together = groups | theirs, others + together
        linked = [*apart, (groups, together)]
    return [together for _, together in linked]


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
