"""Tours that share split items are recombined together, as one bundle.

A bundle is an `Itinerary` with the actions of all its tours. Between two stands the start of the
second, which tells its vehicle type. It serves each of its items in full.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.grouping import SHARES
from tdvrp.kernels.instance import START, Instance
from tdvrp.search.state.amounts import has_parts
from tdvrp.search.state.candidate import Itinerary


def may_recombine(instance: Instance) -> bool:
    """Whether nothing ties tours together, other than split items."""
    rules = instance.plan_rules
    shares_alone = (rules.kinds == SHARES).all() and not len(rules.hours.limit) + len(
        rules.docks.count
    )
    return not rules.has_groups or bool(has_parts(instance) and shares_alone)


def bundled(instance: Instance, tours: Sequence[Itinerary]) -> Sequence[Itinerary]:
    """Return the tours of one plan as bundles."""
    if not has_parts(instance) or not may_recombine(instance):
        return tours
    groups, count = instance.plan_rules.group, instance.item_count
    leaders, first_tours = list(range(len(tours))), dict[int, int]()

    def leader(number: int) -> int:
        while leaders[number] != number:
            number = leaders[number]
        return number

    for number, tour in enumerate(tours):
        for group in groups[tour.actions[tour.actions < count]].tolist():
            if group >= 0:
                leaders[leader(number)] = leader(first_tours.setdefault(group, number))
    bundles = defaultdict(list)
    for number, tour in enumerate(tours):
        bundles[leader(number)].append(tour)
    return [_joined(instance, own) if own[1:] else own[0] for own in bundles.values()]


def _joined(instance: Instance, tours: Sequence[Itinerary]) -> Itinerary:
    actions, amounts = list[int](), list[int]()
    for tour in tours:
        assert tour.amounts is not None
        actions += [instance.vehicles[tour.vehicle].start, *tour.actions.tolist()]
        amounts += [0, *tour.amounts.tolist()]
    cost = sum(tour.cost for tour in tours)
    return Itinerary(tours[0].vehicle, np.array(actions[1:], np.int32), cost, np.array(amounts[1:]))


def vehicles_of(instance: Instance, bundle: Itinerary) -> list[int]:
    """Return the vehicle type of each of a bundle's tours."""
    if bundle.amounts is None:
        return [bundle.vehicle]
    starts = bundle.actions[_starts(instance, bundle)]
    return [bundle.vehicle, *((starts - 2 * instance.item_count) // 3).tolist()]


def unbundled(instance: Instance, bundle: Itinerary) -> Iterator[Itinerary]:
    """Yield a bundle's tours. They share its cost equally, until a walk prices them."""
    vehicles, starts = vehicles_of(instance, bundle), _starts(instance, bundle)
    numbers = np.where(starts, -1, np.cumsum(starts))
    for number, vehicle in enumerate(vehicles):
        yield bundle.only(numbers == number, bundle.cost / len(vehicles))._replace(vehicle=vehicle)


def _starts(instance: Instance, bundle: Itinerary) -> NDArray[np.bool_]:
    return np.asarray(instance.actions["kind"][bundle.actions] == START)
