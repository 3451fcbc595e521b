"""Cuts a problem's split items into parts, each an ordinary item.

All items keep their indices, so routes hold from one cut to the next: further parts are appended,
and a part that a later cut does without stays in the list with the share 0.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.parts.quantities import Part
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Item, Problem
from tdvrp.model.shares.names import SHARES, require_share, split_part
from tdvrp.model.shares.terms import may_split, scaled_down, terms_of
from tdvrp.model.tour_view import RELOAD, Restated, TourView

Shares = Mapping[str, float | None]
"""By the id of a part. Without a share, it stays what it is."""


def as_cut(problem: Problem, plan: Plan | None) -> Problem:
    """Return the problem with its split items cut as the plan has them."""
    return cut(problem, shares_of(plan) if plan else {}) if has_splits(problem) else problem


def has_splits(problem: Problem) -> bool:
    """Whether any item may be split."""
    return any(item.split and may_split(item) for item in problem.items)


def shares_of(plan: Plan) -> dict[str, float | None]:
    """Return the share of each item that the plan names."""
    shares = {entry.item: entry.share for entry in plan.unserved}
    return shares | {s.item: s.share for tour in plan.tours for s in tour.stops if s.item}


def parts_by_order(problem: Problem) -> dict[str, list[int]]:
    """Return the indices of each split item's parts, or its own index if it is not yet cut."""
    orders: dict[str, list[int]] = {}
    for index, item in enumerate(problem.items):
        if item.split and may_split(item):
            orders.setdefault(item.part.order if item.part else item.id, []).append(index)
    return orders


def cut(problem: Problem, shares: Shares) -> Problem:
    """Return the problem with these parts. An item of which none is named stays as it is cut."""
    named: dict[str, dict[str, float | None]] = defaultdict(dict)
    orders, known = parts_by_order(problem), {item.id for item in problem.items}
    for name, share in shares.items():
        require_share(name, share)
        named[name if name in orders else split_part(name)[0]][name] = share
    items, sources = list(problem.items), list(range(len(problem.items)))
    groups, unreachable = dict(problem.groups), dict(problem.unreachable)
    for order, indices in orders.items():
        first = items[indices[0]] = _as_part(items[indices[0]])
        assert first.part is not None and first.group is not None
        groups[first.group], own = SHARES, named[order]
        new = [name for name in own if name not in known and name not in first.part.settled]
        for index in indices if new or any(items[k].id in own for k in indices) else ():
            if (share := own.get(items[index].id, 0.0)) is not None:
                items[index] = with_share(items[index], share)
        items += [with_share(replace(first, id=name), own[name] or 0.0) for name in new]
        sources += [indices[0]] * len(new)
        if first.id in unreachable:
            unreachable |= dict.fromkeys(new, unreachable[first.id])
    rules = problem.rules
    if rules and len(items) > len(problem.items):
        numbering = _Numbering.of(sources, len(problem.items))
        rules = {name: Restated(rule, numbering) for name, rule in rules.items()}
    return replace(problem, items=items, groups=groups, unreachable=unreachable, rules=rules)


def with_share(item: Item, share: float) -> Item:
    """Return an item or one of its parts with this share of the size, returns and penalty."""
    item = _as_part(item)
    part = item.part
    assert part is not None
    terms = terms_of(item)
    if (share := terms.amount(share) / terms.total) == part.share:
        return item
    return replace(
        item,
        part=replace(part, share=share),
        size=scaled_down(part.size, share),
        returns=scaled_down(part.returns, share),
        penalty=None if item.penalty is None else (part.penalty or 0.0) * share,
    )


def share_of(item: Item) -> float | None:
    """Return the share of a part, 1 for a split item that is not cut, and None for any other."""
    return item.part.share if item.part else 1.0 if may_split(item) else None


def _as_part(item: Item) -> Item:
    if item.part:
        return item
    part = Part(item.id, 1.0, item.size, item.returns, item.penalty)
    return replace(item, part=part, group=f"parts of {item.id}")


@dataclass(frozen=True, eq=False)
class _Numbering:
    """Shows each part to a user's rule as its item. A reload's stand at the arrays' ends."""

    actions: NDArray[np.int64]
    items: NDArray[np.int64]

    @staticmethod
    def of(sources: Sequence[int], count: int) -> "_Numbering":
        items = np.array(sources, np.int64)
        actions = np.concatenate([items, count + items, [RELOAD, RELOAD]])
        return _Numbering(actions, np.append(items, -1))

    def __call__(self, tour: TourView) -> TourView:
        return tour._replace(actions=self.actions[tour.actions], items=self.items[tour.items])
