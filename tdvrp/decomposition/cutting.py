"""Cut a plan into parts of neighbouring tours and unserved items.

Tours and items that a group, a link, a lock or a driver's hours tie together form a unit, which is
never cut. Each unit has a position, and the units are halved again and again along a line of random
direction. So the borders between parts lie elsewhere in each round.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tdvrp.decomposition.outline import Flags, Indices
from tdvrp.decomposition.tours import Tours
from tdvrp.model.connected import connected_parts
from tdvrp.model.travel.matrices import Floats

_DIRECTIONS = 3  # of so many random ones, a cut crosses that in which the units spread most
_UNEVEN = 0.25  # of a part: how far a cut may lie from where it would make equal parts


class Region(NamedTuple):
    """The numbers of some tours, and all their items together with some unserved ones."""

    tours: Indices
    items: Indices


def cut(
    plan: Tours, offered: Flags, positions: Floats, count: int, random: np.random.Generator
) -> list[Region]:
    """All tours and the `offered` unserved items, in up to `count` parts of about equal size.

    `positions` are by item. Parts that follow each other in the list are mostly neighbours.
    """
    outline, numbers = plan.outline, np.array(list(plan.tours), np.int64)
    items = np.flatnonzero(
        outline.with_all_ties(offered | (plan.tour_of >= 0)) | (outline.locked_to >= 0)
    )
    unit_of_item, unit_of_tour = _units(plan, numbers)
    units, unit_of = np.unique(np.append(unit_of_item[items], unit_of_tour), return_inverse=True)
    unit_of_item, unit_of_tour = unit_of[: len(items)], unit_of[len(items) :]
    sizes = np.bincount(unit_of_item, outline.stops[items], len(units)).astype(float)
    sums = [
        np.bincount(unit_of_item, axis * outline.stops[items], len(units))
        for axis in positions[items].T
    ]
    centres = np.column_stack(sums) / np.maximum(sizes, 1)[:, None]
    unit_of_tour[sizes[unit_of_tour] == 0] = unit_of_item[0]  # so that every part has an item
    cells = list(_cells(np.arange(len(units)), centres, sizes, count, random))
    place = np.argsort(np.concatenate(cells))
    ends = np.cumsum([len(cell) for cell in cells])[:-1]

    def by_cell(members: Indices, places: Indices) -> list[Indices]:
        order = np.argsort(places, kind="stable")
        return np.split(members[order], np.searchsorted(places[order], ends))

    both = zip(
        by_cell(numbers, place[unit_of_tour]), by_cell(items, place[unit_of_item]), strict=True
    )
    return [Region(*each) for each in both if len(each[1])]


def _units(plan: Tours, numbers: Indices) -> tuple[Indices, Indices]:
    """The unit of each item and of each tour.

    A loose group that is served ties nothing, or such groups could chain all tours together.
    """
    outline, served = plan.outline, plan.tour_of >= 0
    driving = np.zeros(len(outline.fleet), np.int64)
    driving[[tour.vehicle for tour in plan.tours.values()]] = np.arange(len(numbers))
    tours = np.where(served, np.searchsorted(numbers, plan.tour_of), -1)
    locks = np.where(outline.locked_to >= 0, driving[outline.locked_to], -1)
    tours = np.where(locks >= 0, locks, tours)
    groups = np.where(outline.loose & served, -1, outline.group)
    own = np.where(tours >= 0, tours, len(numbers) + np.arange(outline.count))
    first_group = len(numbers) + outline.count
    sets = _tying_sets(plan)
    ties = np.concatenate([groups, np.where(sets < 0, -1, sets + groups.max(initial=-1) + 1)])
    units = np.arange(first_group + ties.max(initial=-1) + 1)
    drivers = outline.drivers[[tour.vehicle for tour in plan.tours.values()]]
    tied, shifts = ties >= 0, np.flatnonzero(drivers >= 0)
    if tied.any() or len(shifts):
        leading = np.zeros(len(outline.fleet), np.int64)
        leading[drivers[shifts]] = shifts
        ones, others = np.tile(own, 2)[tied], first_group + ties[tied]
        ones, others = np.append(ones, shifts), np.append(others, leading[drivers[shifts]])
        units = connected_parts(len(units), ones, others)
    return units[own], units[: len(numbers)]


def _tying_sets(plan: Tours) -> Indices:
    """The set of each linked item, or -1 if its set may be cut."""
    outline = plan.outline
    if not outline.loose_links.any():
        return outline.link_set
    verified = [number for number, tour in plan.tours.items() if not np.isnan(tour.cost)]
    is_settled = outline.loose_links & np.isin(plan.tour_of, verified)
    return np.where(outline.with_their_sets(~is_settled), outline.link_set, -1)


def _cells(
    units: Indices, centres: Floats, sizes: Floats, count: int, random: np.random.Generator
) -> Iterator[Indices]:
    """The units in up to `count` cells of about equal size."""
    if count == 1 or len(units) < 2:
        yield units
        return
    directions = random.normal(size=(_DIRECTIONS, centres.shape[1]))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    along = (centres[units, None] * directions).sum(axis=2)
    units = units[np.argsort(along[:, along.std(axis=0).argmax()], kind="stable")]
    left = min(max(round(count * random.uniform(0.3, 0.7)), 1), count - 1)
    share = (left + random.uniform(-_UNEVEN, _UNEVEN)) / count
    middles = np.cumsum(sizes[units]) - sizes[units] / 2
    border = min(max(int(np.searchsorted(middles, share * sizes[units].sum())), 1), len(units) - 1)
    halves = [(units[:border], left), (units[border:], count - left)]
    for half, parts in halves[:: random.choice([1, -1])]:
        yield from _cells(half, centres, sizes, parts, random)
