"""Which of the listed openings takes the next part.

To cover an amount with openings is a knapsack problem (Boudia, Prins and Reghioui, 2007). They are
filled in the order of their cost for each unit, and after each one the cheapest opening that takes
all the rest is tried as the last.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.shares.room import portion
from tdvrp.kernels.walk.steps import Walk

_MOST_FILLED = 6  # openings, before one that takes the rest


@linked
def choose_opening(walk: Walk, rest: int, parts: int) -> int:
    """Return the first opening of the cheapest cover of `rest` by so many `parts`, or -1.

    Without a cover, it is the one with the least cost for each unit, and `Cuts.covers` is False.
    """
    cuts = walk.solution.cuts
    for k in range(cuts.opening_count):
        cuts.openings[k].chosen = False
    first, best, least, spent = -1, -1, inf, 0.0
    for filled in range(min(parts, _MOST_FILLED)):
        following, amount, rate = -1, 0, inf
        for k in range(cuts.opening_count):
            opening = cuts.openings[k]
            taken = 0 if opening.chosen else _taken(walk, opening.amount, rest, parts - filled)
            if taken == 0:
                continue
            visits = (rest + opening.amount - 1) // opening.amount if taken < rest else 1
            cost = spent + visits * opening.cost + opening.slope * rest
            if cost < least and (visits == 1 or (opening.repeats and visits <= parts - filled)):
                best, least = k if first < 0 else first, cost
            if taken < rest and opening.cost / taken + opening.slope < rate:
                following, amount, rate = k, taken, opening.cost / taken + opening.slope
        if following < 0:
            break
        first = following if first < 0 else first
        cuts.openings[following].chosen = True
        spent, rest = spent + rate * amount, rest - amount
    walk.solution.scratch.ticks += 2 * cuts.opening_count
    cuts.covers = best >= 0
    return best if best >= 0 else first


@inlined
def _taken(walk: Walk, room: int, rest: int, parts: int) -> int:
    """What a new visit with this room would take, or 0 if that is too little."""
    terms = walk.solution.instance.plan_rules.splits.terms[walk.solution.cuts.group]
    amount = portion(walk, rest, room, parts - 1)
    return amount if amount >= min(terms.least, rest) else 0
