"""Carry out a move that a table of exchange costs has suggested, if its exact price passes."""

from math import inf

from tdvrp.bonntour.between.exchange_costs import ExchangeCosts, tour_of
from tdvrp.bonntour.between.trips import add_trip
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.solution.changes import Change, add, apply, begin, price
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.between.remainders import place


@linked
def carry_out(table: ExchangeCosts, walk: Walk) -> bool:
    """Price the move, and apply it if it passes the threshold. If not, say which slot is `faulty`.

    The move may change up to `most_tours` tours, each through one slot, or one for each trip.
    """
    count, growth, worst = 0, 0.0, -inf
    for slot in range(table.size):
        if table.source[slot] != slot and tour_of(table, slot) < 0:
            growth += table.costs[table.source[slot], slot]
        elif _leads_its_tour(table, slot):
            change, count = table.changes[count], count + 1
            expected = _describe(table, walk, change, slot)
            cost = price(change) - table.slots[slot].tour.cost if expected < inf else inf
            if cost == inf or cost - expected > worst:
                worst, table.faulty = cost - expected, slot
            growth += cost
            if growth == inf:
                return False
    if not growth < walk.threshold:
        return False
    for slot in range(table.size - 1, -1, -1):
        if _leads_its_tour(table, slot):
            count -= 1
            apply(table.changes[count], table.slots[slot].tour)
    return True


@linked
def _next_in_tour(table: ExchangeCosts, tour: int, origin: int) -> int:
    """Return the slot of a tour's first trip after `origin` that the move changes, or -1."""
    found = -1
    for slot in range(table.size):
        if table.source[slot] != slot and tour_of(table, slot) == tour:
            if table.origins[slot] > origin:
                if found < 0 or table.origins[slot] < table.origins[found]:
                    found = slot
    return found


@inlined
def _leads_its_tour(table: ExchangeCosts, slot: int) -> bool:
    """Return whether this is the first trip of a tour that the move changes."""
    tour = tour_of(table, slot)
    return table.source[slot] != slot and tour >= 0 and _next_in_tour(table, tour, -1) == slot


@inlined
def _describe(table: ExchangeCosts, walk: Walk, change: Change, slot: int) -> float:
    """Describe a tour with all its changed trips from this slot on. Returns their weights."""
    tour, done, weights = table.slots[slot].tour, 0, 0.0
    begin(change, tour.vehicle)
    while slot >= 0:
        source, origin, end = table.source[slot], table.origins[slot], table.ends[slot]
        if place(walk.trial, table.slots[slot], table.slots[source].segment, inf) == inf:
            return inf
        if table.slots[slot].tail_gap >= end:
            return inf
        add(change, tour, done + 1, origin)
        add_trip(change, walk.trial, origin, tour.size - 1 - end)
        done, weights = end - 1, weights + table.costs[source, slot]
        slot = _next_in_tour(table, tour.index, origin)
    add(change, tour, done + 1, tour.size - 2)
    return weights
