"""Items of incompatible categories are never aboard together. A category is one bit."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    COLLECT,
    DELIVERY,
    PICKUP,
    RELOAD,
    STOCK,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule
from tdvrp.kernels.tour.state import Tour, action_at


@linked
def sort_categories(tour: Tour) -> bool:
    """Fill in the categories aboard. Returns whether all that ride together may."""
    instance, holds, pairs = tour.instance, tour.holds, tour.scratch.stack
    stock = 0
    for position in range(tour.size - 1, -1, -1):
        holds[position].aboard = stock
        action = action_at(tour, position)
        if action.kind == STOCK:
            stock |= instance.category[action.item]
        elif action.kind == RELOAD:
            stock = 0
    open_pairs = collected = so_far = 0
    for position in range(tour.size):
        action, hold = action_at(tour, position), holds[position]
        if action.kind == PICKUP:
            pairs[open_pairs] = action.item
            open_pairs += 1
        elif action.kind == DELIVERY:
            for k in range(open_pairs):
                if pairs[k] == action.item:
                    open_pairs -= 1
                    pairs[k] = pairs[open_pairs]
                    break
        elif action.kind == COLLECT:
            collected |= instance.category[action.item]
        elif action.kind == RELOAD:
            collected = so_far = 0
        hold.aboard |= collected
        for k in range(open_pairs):
            hold.aboard |= instance.category[pairs[k]]
        so_far = hold.so_far = so_far | hold.aboard
    to_come = 0
    for position in range(tour.size - 1, -1, -1):
        action, hold = action_at(tour, position), holds[position]
        hold.to_come = to_come | hold.aboard
        to_come = 0 if hold.trip == position else hold.to_come
        if action.item >= 0 and action.kind != DELIVERY:
            # Of two items that meet, one is loaded while the other is aboard.
            loaded = hold.trip if action.kind == STOCK else position
            others = holds[loaded if action.kind == STOCK else position - 1].aboard
            if _clashes(tour, action.item, others, loaded, action.kind == STOCK):
                return False
    return True


@inlined
def _clashes(tour: Tour, item: int, others: int, loaded: int, among_them: bool) -> bool:
    instance = tour.instance
    clash = instance.conflicts[item] & others
    if not among_them or clash != instance.category[item] or clash == 0:
        return clash != 0
    # Its category cannot ride with itself, and the bit may be its own.
    company = 0
    for position in range(1, loaded):  # of what came before, only pairs stay through a reload
        action = action_at(tour, position)
        if action.partner >= 0 and instance.category[action.item] == clash:
            company += 1 if action.kind == PICKUP else -1
    for position in range(loaded + 1, tour.size - 1):
        action = action_at(tour, position)
        if action.kind == RELOAD:
            break
        if action.kind == STOCK and action.item != item:
            company |= instance.category[action.item] & clash
    return company != 0


@inlined
def clashes_with(tour: Tour, item: int, categories: int) -> bool:
    """Whether the item cannot ride with these, which are one of the masks of a `HOLD`."""
    return tour.instance.has_conflicts and tour.instance.conflicts[item] & categories != 0


@linked
def costs(tour: Tour) -> float:
    return 0.0 if sort_categories(tour) else inf


RULE = KernelRule(lambda instance, _: instance.has_conflicts, costs, LIMIT)
