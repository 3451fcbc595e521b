"""Chain opt (paper, section 4.3; Glover's ejection chains).

An unserved item pushes another out of a tour, which pushes out a third, until one finds room or
stays out. Chains grow cheapest first, and meet no tour twice. A seed that is served is taken out
first.
"""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, from_dtype, records
from tdvrp.kernels.insertion.new_tours import scan_new_tours
from tdvrp.kernels.insertion.place import insert, rank_exactly, scan
from tdvrp.kernels.random import chance
from tdvrp.kernels.repair.removal import remove
from tdvrp.kernels.solution.changes import price
from tdvrp.kernels.solution.journal import is_served, undo
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.seeds import pick_seed, pick_unserved
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed
from tdvrp.operators.between.best_move import MARGIN, PATIENCE, adopt, penalty
from tdvrp.operators.between.remainders import Remainder, new_remainder, place, reduce
from tdvrp.operators.between.segments import Segment, new_segment, select, select_item

LINK = records(
    item="i4",  # the one that is out when the chain has come this far
    previous="i4",  # the link whose item took its place, or -1
    growth="f8",  # of the cost so far, without the item's penalty
    extended="?",
)
_MOST_LINKS = 256
_URGENCY = 0.5  # how often a step begins at a missing item, while there is one


class Parameters(Struct):
    extensions: int = 6  # chains that a step extends
    friends: int = 8  # items that each may push out
    links: Annotated[NDArray[np.void], from_dtype(LINK)[::1]]
    count: int
    bar: float  # the growth of the best chain so far
    best: int  # its last link, or -1
    closes: bool  # its last item finds room
    incoming: Segment
    remainder: Remainder


def prepare(walk: Walk, parameters: Parameters) -> None:
    parameters.links = np.zeros(_MOST_LINKS, LINK)
    parameters.incoming, parameters.remainder = new_segment(), new_remainder(walk)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        if _begin(walk, parameters) and _search(walk, parameters) and _follow(walk, parameters):
            conclude(walk)
        else:
            undo(walk.solution)
        charge(walk)


@linked
def _begin(walk: Walk, parameters: Parameters) -> bool:
    """Make the first link. Returns whether there is one."""
    solution, root = walk.solution, parameters.links[0]
    item = solution.instance.actions[pick_seed(walk)].item
    if solution.missing > 0 and chance(walk.random, _URGENCY):
        item = pick_unserved(walk)
    root.item, root.previous, root.extended, root.growth = item, -1, False, -penalty(walk, item)
    if is_served(solution, item):
        here = solution.places[item]
        if not remove(walk, solution.tours[here.tour], here.position, here.position, 0, 0):
            return False
        root.growth = solution.drift
    return not is_served(solution, item)


@linked
def _search(walk: Walk, parameters: Parameters) -> bool:
    """Find the best chain. Returns whether it may pass the threshold."""
    links, solution = parameters.links, walk.solution
    parameters.count, parameters.best = 1, -1
    parameters.bar = walk.threshold + MARGIN * walk.doubt
    for _ in range(parameters.extensions):
        chosen, least = -1, parameters.bar
        for k in range(parameters.count):
            if not links[k].extended and links[k].growth < least:
                chosen, least = k, links[k].growth
        if chosen < 0 or solution.scratch.ticks - walk.ticks_before > PATIENCE:
            break
        links[chosen].extended = True
        _extend(walk, parameters, chosen)
        if chosen > 0 or solution.touched_count == 0:  # or the item would just go back
            _close(walk, parameters, chosen)
    return parameters.best >= 0


@linked
def _bar_tours(walk: Walk, parameters: Parameters, link: int) -> None:
    """Mark the tours of a chain as scanned."""
    solution, links = walk.solution, parameters.links
    walk.scans += 1
    while link > 0:
        solution.tours[solution.places[links[link].item].tour].scanned = walk.scans
        link = links[link].previous


@linked
def _extend(walk: Walk, parameters: Parameters, link: int) -> None:
    """Let the last item of a chain push out each of its friends."""
    solution, last, left = walk.solution, parameters.links[link], parameters.friends
    _bar_tours(walk, parameters, link)
    for k in range(min(3 * parameters.friends, walk.friends.shape[1])):
        item = solution.instance.actions[walk.friends[last.item, k]].item
        index = solution.places[item].tour
        if index < 0 or solution.tours[index].scanned == walk.scans or _is_linked(parameters, item):
            continue
        if left == 0 or parameters.count == _MOST_LINKS:
            return
        left -= 1
        solution.scratch.ticks += 2 + parameters.count // 4
        growth = last.growth + _push(
            walk, parameters, last.item, item, parameters.bar - last.growth
        )
        if growth < parameters.bar:
            new = parameters.links[parameters.count]
            new.item, new.previous, new.growth, new.extended = item, link, growth, False
            _propose(parameters, parameters.count, growth + penalty(walk, item), False)
            parameters.count += 1


@inlined
def _is_linked(parameters: Parameters, item: int) -> bool:
    found = False
    for k in range(parameters.count):
        found |= parameters.links[k].item == item
    return found


@linked
def _push(walk: Walk, parameters: Parameters, item: int, victim: int, limit: float) -> float:
    """Describe the victim's tour with the item in its stead. Returns the estimated growth."""
    solution, remainder, here = walk.solution, parameters.remainder, walk.solution.places[victim]
    tour = solution.tours[here.tour]
    if not select(remainder.segment, solution, tour, here.position, here.position):
        return inf
    select_item(parameters.incoming, solution.instance, item)
    if parameters.incoming.stock > tour.room + remainder.segment.stock:
        return inf
    reduce(remainder, tour)
    return place(walk.trial, remainder, parameters.incoming, limit)


@linked
def _close(walk: Walk, parameters: Parameters, link: int) -> None:
    """Look for room for the last item of a chain, in the tours that the chain leaves alone."""
    solution, shortlist, last = walk.solution, walk.shortlist, parameters.links[link]
    _bar_tours(walk, parameters, link)
    reset(shortlist, -inf, parameters.bar - last.growth)
    reach = min(walk.reach, walk.friends.shape[1])
    for k in range(reach + solution.touched_count):
        index = solution.touched[0]
        if k < reach:
            index = solution.places[walk.friends[last.item, k]].tour
        if index >= 0 and solution.tours[index].scanned != walk.scans:
            if solution.tours[index].size > 2:
                scan(walk, solution.tours[index], last.item)
    solution.scratch.ticks += reach
    scan_new_tours(walk, last.item)
    rank_exactly(walk, last.item)
    if shortlist.count > 0:
        _propose(parameters, link, last.growth + shortlist.offers[0].cost, True)


@inlined
def _propose(parameters: Parameters, link: int, growth: float, closes: bool) -> None:
    if growth < parameters.bar:
        parameters.bar, parameters.best, parameters.closes = growth, link, closes


@linked
def _follow(walk: Walk, parameters: Parameters) -> bool:
    """Carry out the best chain. Returns whether all its tours are feasible."""
    links, first = parameters.links, 0
    while first != parameters.best:
        second = parameters.best
        while links[second].previous != first:
            second = links[second].previous
        if _push(walk, parameters, links[first].item, links[second].item, inf) == inf:
            return False
        if price(walk.trial) == inf:
            return False
        adopt(walk.trial, parameters.remainder.tour)
        first = second
    return not parameters.closes or insert(walk, links[first].item, inf)
