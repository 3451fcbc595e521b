"""The cuts that a search begins with."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice

from tdvrp.model.problem import Item, Problem
from tdvrp.model.shares.cutting import cut, parts_by_order, share_of
from tdvrp.model.shares.loads import likely_parts
from tdvrp.model.shares.names import part_id
from tdvrp.model.shares.terms import MOST_PARTS, Terms, terms_of

_SPARES = ((20, 6), (300, 3), (1000, 2))
"""With up to so many split items, each gets so many parts beyond those that it needs; else one."""


def amounts_of(parts: Sequence[Item], terms: Terms) -> list[int]:
    """Return the amount of each of an item's parts."""
    return [terms.amount(share_of(part) or 0.0) for part in parts]


def soundly_cut(problem: Problem) -> Problem:
    """Return the problem in which each item whose parts break its terms is in one part again."""
    shares = {}
    for indices in parts_by_order(problem).values():
        parts = [problem.items[index] for index in indices]
        terms = terms_of(parts[0])
        amounts = [amount for amount in amounts_of(parts, terms) if amount]
        if sum(amounts) != terms.due or any(terms.faults(amounts)):
            shares[parts[0].id] = terms.due / terms.total
    return cut(problem, shares)


def with_spare_parts(problem: Problem) -> Problem:
    """Return a cut problem with further parts of the share 0, which the search may fill."""
    orders, shares = parts_by_order(problem), dict[str, float | None]()
    spares = next((spares for most, spares in _SPARES if len(orders) <= most), 1)
    for indices in orders.values():
        parts = [problem.items[index] for index in indices]
        first, terms = parts[0], terms_of(parts[0])
        likely, used = likely_parts(problem, first, terms), sum(map(bool, map(share_of, parts)))
        wanted = max(likely + likely // 4 + spares, used + 1)
        wanted = min(wanted, terms.most_visits, terms.due // terms.least, MOST_PARTS)
        shares |= {part.id: None for part in parts}
        free = free_ids(first, {part.id for part in parts})
        shares |= dict.fromkeys(islice(free, max(wanted - len(parts), 0)), 0.0)
    return cut(problem, shares)


def without_parts(problem: Problem, served: Collection[int]) -> tuple[Problem, set[int]]:
    """Return a cut problem in which only the rest is due of the items that have `served` parts.

    With it come the indices of the parts for which nothing is left.
    """
    items, empty = list(problem.items), set[int]()
    for indices in parts_by_order(problem).values():
        settled = [items[index] for index in indices if index in served]
        for index in set(indices).difference(served) if settled else ():
            part = items[index].part
            assert part is not None
            due = part.due - sum(share_of(each) or 0.0 for each in settled)
            part = replace(part, due=due, settled=(*part.settled, *(each.id for each in settled)))
            items[index] = replace(items[index], part=part, penalty=None)
            empty |= {index} if due < 1e-9 else set()
    return replace(problem, items=items) if items != problem.items else problem, empty


def free_ids(item: Item, taken: Collection[str]) -> Iterator[str]:
    """Yield the ids for further parts of an item or of the item that a part belongs to."""
    order, settled = (item.part.order, item.part.settled) if item.part else (item.id, ())
    names = (part_id(order, number) for number in count(1))
    return (name for name in names if name not in taken and name not in settled)
