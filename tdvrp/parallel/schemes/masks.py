"""The parts of a walk's plan, for workers that hold the whole instance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from math import inf

import numpy as np

from tdvrp.decomposition.cutting import Region, cut
from tdvrp.decomposition.outline import Indices, Outline, points_by_times
from tdvrp.decomposition.spares import borrow
from tdvrp.decomposition.tours import Tours
from tdvrp.decomposition.unserved import positions_for
from tdvrp.kernels.grouping import ONE_OF
from tdvrp.kernels.instance import PICKUP, Instance
from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.packed_tours import PackedTours, position_of
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.state.candidate import Candidate, Itinerary, uses_docks


def outline_of(instance: Instance) -> Outline:
    """Return the outline of a packed problem."""
    count, rules, vehicles = instance.item_count, instance.plan_rules, instance.vehicles
    network, locations = vehicles[0].network, instance.actions["location"]
    points = points_by_times(lambda origin: network.least[origin, : network.size])
    points = np.vstack([points, np.full(points.shape[1], np.nan)])  # for "anywhere"
    paired, items = instance.actions["kind"][:count] == PICKUP, np.arange(count)
    homes = [min(locations[each.start], locations[each.end]) for each in vehicles]
    carries = np.transpose([each.carries for each in vehicles])
    return Outline(
        stops=1 + paired,
        positions=(points[locations[items]] + points[locations[items + count * paired]]) / 2,
        penalties=np.where(instance.required, inf, instance.penalties),
        priorities=rules.level,
        group=rules.group,
        loose=np.zeros(count, bool),
        alternative=np.append(rules.kinds, -1)[rules.group] == ONE_OF,
        counts=rules.counts,
        locked_to=np.full(count, -1),  # a walk always serves its locked stops
        fleet=np.array([each.count for each in vehicles]),
        homes=points[homes],
        link_set=instance.links.set if instance.links.count else np.full(count, -1),
        loose_links=np.zeros(count, bool),
        drivers=_drivers(instance),
        carriers=cache(lambda item: np.flatnonzero(carries[item])),
    )


def _drivers(instance: Instance) -> Indices:
    hours, drivers = instance.plan_rules.hours, np.full(instance.vehicle_count, -1)
    for first in np.flatnonzero(hours.limit < inf).tolist():
        day = first
        while drivers[day] < 0:
            drivers[day], day = first, hours.next_shift[day]
    return drivers


def split(walk: Walk, outline: Outline, count: int, random: np.random.Generator) -> list[PlanPart]:
    """The walk's plan in `count` parts, or in fewer if those would have under two tours each."""
    solution, instance = walk.solution, walk.solution.instance
    plan = Tours(outline, position_of(walk).tours)
    waiting, count = plan.left_out() & instance.wanted, min(count, max(solution.used // 2, 1))
    regions = cut(plan, instance.wanted, positions_for(plan, waiting, random), count, random)
    regions = [Region(tours, items[instance.wanted[items]]) for tours, items in regions]
    weight, count = instance.tour_weight, len(regions)
    costs = [plan.cost_of(tours, items) - weight * len(tours) for tours, items in regions]
    openings, parts = solution.tour_limit - solution.used, []
    needs = [1 + count * int(waiting[items].sum()) for _, items in regions]
    for k, (numbers, items) in enumerate(regions):
        tours, share = [plan.tours[number] for number in numbers], needs[k] / sum(needs[k:])
        fleet = borrow(plan, items, share, instance.max_tours, True, random)
        for vehicle, driven in Counter(tour.vehicle for tour in tours).items():
            fleet[vehicle] += driven
        opened = int(share * openings + random.random())
        openings -= opened
        penalties = walk.penalties[items] if walk.pressure > 0.0 else None
        limit, outside = len(tours) + opened, sum(costs) - costs[k]
        parts.append(PlanPart(PackedTours(tours), items, fleet, limit, penalties, outside))
    if uses_docks(instance):
        from tdvrp.search.state.bookings import at_docks

        rests = ((t for other in parts if other is not part for t in other.tours) for part in parts)
        return [replace(part, others=at_docks(next(rests))) for part in parts]
    return parts


def join(parts: Sequence[PlanPart], results: Sequence[Candidate | None]) -> list[Itinerary]:
    """The tours of all parts. One without a result stays as it was."""
    pairs = zip(parts, results, strict=True)
    return [tour for part, result in pairs for tour in (result or part).tours]
