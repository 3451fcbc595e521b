"""What an order's group means for a quote: where the order may go, and what must come with it."""

from typing import NamedTuple

from tdvrp.day.quoting.roster import Roster, Turns
from tdvrp.model.problem import Item
from tdvrp.model.step import PLACED


class GroupTerms(NamedTuple):
    """The `turns` that are open to an order, or a `refusal`. `companions` must be served too."""

    turns: Turns | None = None
    companions: tuple[int, ...] = ()
    refusal: str | None = None


def terms_of(roster: Roster, order: Item) -> GroupTerms:
    """Return the terms for an order. A new one comes last in its group."""
    if order.group is None:
        return GroupTerms()
    day, kind = roster.day, roster.day.ledger.problem.groups[order.group]
    group = f"Its group {order.group} is {kind}"
    names = [item.id for item in day.ledger.problem.items if item.group == order.group]
    others = [name for name in names if name != order.id]
    progress = day.reduction.progress
    begun = [name for name in others if name in progress.begun and name not in progress.failed]
    homes = {
        stop.item: position
        for position, row in enumerate(roster.rows)
        for stop in (row.tour.stops if row.tour else ())
        if stop.item in others
    }
    if kind == "one_of" and (begun or homes):
        return GroupTerms(refusal=f"{group}, and {[*begun, *homes][0]} is served.")
    if kind == "all_or_none" and not begun:
        missing = [name for name in others if name not in homes and name not in progress.failed]
        if barred := [name for name in missing if name not in day.reduction.items]:
            return GroupTerms(refusal=f"{group}, and {barred[0]} is impossible.")
        return GroupTerms(companions=tuple(day.reduction.items[name] for name in missing))
    drivers = [progress.begun[name] for name in begun if not progress.begun[name].broken]
    if kind in ("one_of", "all_or_none") or not (homes or drivers):
        return GroupTerms()
    rows = [k for k, row in enumerate(roster.rows) if any(row.member is m for m in drivers)]
    if not (rows := rows or list(homes.values())):
        return GroupTerms(refusal=f"{group}, and {drivers[0].title} can take on no more.")
    later = names[names.index(order.id) :] if order.id in names else []
    steps, items = roster.rows[rows[0]].route.steps, day.remaining.items
    work = [
        items[s.index].id if s.action != "reload" else "" for s in steps if s.action not in PLACED
    ]
    if kind == "same_vehicle":
        return GroupTerms({rows[0]: range(len(work) + 1)})
    visited = {stop.item for m in drivers if m.past for stop in m.past.stops}
    if overtaken := [name for name in later if name in visited]:
        return GroupTerms(refusal=f"{group}, and {overtaken[0]} has begun.")
    first = max(
        (k for k, name in enumerate(work, 1) if name in others and name not in later), default=0
    )
    last = max((k for k, name in enumerate(work) if name in later), default=len(work))
    last = min((k for k, name in enumerate(work) if name in later and k >= first), default=last)
    return GroupTerms({rows[0]: range(first, last + 1)})
