"""A quick first plan for plain deliveries: Clarke and Wright's savings, among near neighbours.

Only pairs of neighbours are looked at (Arnold, Gendreau and Sörensen, 2019). The ends of the tours
that result are then taken as neighbours of each other, pass after pass. This knows loads
and rough durations and no other rule, so the engine verifies each tour and mends it.
"""

from math import inf

import numpy as np

from tdvrp.decomposition.outline import Indices
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Floats, FloatTable, Ints, IntTable, Struct
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.search.state.candidate import Itinerary

_NEIGHBOURS = 40
_FULLEST = (1.0, 1.0, 1.0, 1.0, 0.9, 0.8, 0.7, 0.6)  # in each pass, the tours that take part
_LONGEST = 1000  # stops in a tour


class Chains(Struct):
    """Tours as chains of items. `links` holds an item's two neighbours, or -1 for the depot.

    For an item at an end, `far` is the other end, and `loads` has its tour's time, its stops and
    its size in each dimension. `pairs` are to be joined, and would save `savings`. At the end,
    `line` gets all tours one after the other, and `sizes` each one's size at its first item.
    """

    links: IntTable
    far: Ints
    loads: FloatTable
    limits: Floats
    pairs: IntTable
    savings: Floats
    line: Ints
    sizes: Ints


def savings_tours(outline: ProblemOutline) -> list[Itinerary]:
    """Unverified tours, as far as the fleet has vehicles. None where the method is unfit."""
    problem = outline.problem
    vehicle, places = problem.vehicles[0], outline.places[:, 0]
    travel = problem.travel_of(vehicle)
    if not _suits_savings(problem) or travel.times is None:
        return []
    pace = 1.0 if travel.speeds is None else 1.0 / np.median(travel.speeds)
    out = travel.times[vehicle.start, places] * pace
    chains = _single_tours(outline, 2 * out)
    least = chains.loads.min(axis=0) * (np.arange(len(chains.limits)) > 0)
    for fullest in _FULLEST:
        room = np.minimum(chains.limits - least, fullest * chains.limits)
        ends = np.flatnonzero((chains.links[:, 1] < 0) & (chains.loads <= room).all(axis=1))
        if len(ends) < 2:
            break
        pairs = ends[_near_pairs(outline.positions[ends])]
        savings = out[pairs].sum(axis=1)
        for first in range(0, len(pairs), 1 << 16):
            some = slice(first, first + (1 << 16))
            savings[some] -= travel.times[tuple(places[pairs[some]].T)] * pace
        order = np.argsort(-savings, kind="stable")
        chains.pairs, chains.savings = pairs[order], savings[order]
        _join(chains)
    _line_up(chains)
    line, sizes = chains.line, chains.sizes
    tours = np.split(line.astype(np.int32), np.cumsum(sizes[sizes > 0])[:-1])
    return [Itinerary(0, tour) for tour in sorted(tours, key=len, reverse=True)[: vehicle.count]]


def _suits_savings(problem: Problem) -> bool:
    """Whether one type of vehicle delivers required stock, in round trips and at any time."""
    vehicle, first = problem.vehicles[0], problem.items[0]
    return (
        len(problem.vehicles) == 1
        and vehicle.start == vehicle.final != ANYWHERE
        and not (vehicle.reload or vehicle.first_stops or problem.groups or problem.incompatible)
        and vehicle.battery is None
        and all(
            item.pickup is None
            and item.penalty is None
            and item.priority == first.priority
            and item.release == -inf
            and not item.delivery_window
            for item in problem.items
        )
    )


def _single_tours(outline: ProblemOutline, driving: Floats) -> Chains:
    problem, count = outline.problem, outline.count
    vehicle, items = problem.vehicles[0], problem.items
    services = outline.services * vehicle.service_factor
    if problem.locations:
        services += np.array([at.parking for at in problem.locations])[outline.places[:, 0]]
    sizes = [[item.size.get(name, 0.0) for item in items] for name in vehicle.capacity]
    hours = min(vehicle.shift[1] - vehicle.shift[0], vehicle.max_duration) - vehicle.loading
    hours -= sum(rest.duration for rest in vehicle.breaks)
    limits = [hours, min(vehicle.max_stops or _LONGEST, _LONGEST), *vehicle.capacity.values()]
    loads = np.column_stack([driving + services, np.ones(count), *sizes])
    return Chains(
        links=np.full((count, 2), -1),
        far=np.arange(count),
        loads=loads,
        limits=limits,
        line=np.zeros(count, np.int64),
        sizes=np.zeros(count, np.int64),
    )


def _near_pairs(points: Floats) -> Indices:
    """Each point with its nearest others. A pair of mutual neighbours is listed once."""
    from scipy.spatial import KDTree

    count = min(_NEIGHBOURS + 1, len(points))
    away, near = KDTree(points).query(points, np.arange(1, count + 1))
    own = np.broadcast_to(np.arange(len(points))[:, None], near.shape)
    kept = (own < near) | ((own > near) & (away >= away[near, -1]))
    return np.column_stack([own[kept], near[kept]])


@linked
def _join(chains: Chains) -> None:
    """Join the tours that end in each pair, in turn, where the limits allow."""
    links, far, loads, limits = chains.links, chains.far, chains.loads, chains.limits
    pairs, savings = chains.pairs, chains.savings
    for k in range(len(pairs)):
        one, other = pairs[k, 0], pairs[k, 1]
        fits = links[one, 1] < 0 and links[other, 1] < 0 and far[one] != other
        for column in range(len(limits) if fits else 0):
            saved = savings[k] if column == 0 else 0.0
            fits &= loads[one, column] + loads[other, column] - saved <= limits[column]
        if not fits:
            continue
        head, tail = far[one], far[other]
        for column in range(len(limits)):
            total = loads[one, column] + loads[other, column] - (savings[k] if column == 0 else 0.0)
            loads[head, column] = loads[tail, column] = total
        links[one, np.int64(links[one, 0] >= 0)] = other
        links[other, np.int64(links[other, 0] >= 0)] = one
        far[head], far[tail] = tail, head


@linked
def _line_up(chains: Chains) -> None:
    """Write the tours one after the other, and each one's size at the item that it begins with."""
    links, line, sizes, filled = chains.links, chains.line, chains.sizes, 0
    for first in range(len(links)):
        if links[first, 1] < 0 and first <= chains.far[first]:
            before, item = -1, first
            while item >= 0:
                line[filled], filled = item, filled + 1
                sizes[first] += 1
                before, item = item, links[item, 1] if links[item, 0] == before else links[item, 0]
