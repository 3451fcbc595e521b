"""On which days a vehicle works and an item may be served, and which of their keys contradict."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Final

from tdvrp.model.parts.item import Item
from tdvrp.model.parts.vehicle import Vehicle

MAX_DAYS = 31
VISITS: Final = "visits"
"""The kind of the group that the visits of one item form."""

ITEM_KEYS = ("day", "days", "visits", "min_days_between", "patterns", "same_vehicle")
VEHICLE_KEYS = ("day", "days")

Fault = tuple[str, str]
"""A key, and what is wrong with it."""


def days_of(part: Item | Vehicle) -> Sequence[int] | None:
    """Return the only days of a vehicle, an item or one of its visits, or None for all days."""
    if isinstance(part, Item) and part.patterns:
        return sorted({sorted(pattern)[(part.visit or 1) - 1] for pattern in part.patterns})
    return part.days if part.day is None else (part.day,)


def visit_count(item: Item) -> int:
    """Return how often an item is served."""
    return len(item.patterns[0]) if item.patterns else item.visits or 1


def patterns_of(visits: Sequence[Item]) -> list[tuple[int, ...]]:
    """Return the item's patterns, with only the days of these of its visits."""
    ordered = map(sorted, visits[0].patterns or ())
    return [tuple(days[(each.visit or 1) - 1] for each in visits) for days in ordered]


def least_gaps(visits: Sequence[Item]) -> list[int]:
    """Return the fewest days by which each of some visits of an item follows the one before."""
    gap = visits[0].min_days_between or 1
    return [0, *(gap * ((b.visit or 1) - (a.visit or 1)) for a, b in pairwise(visits))]


def cheapest_days(
    visits: Sequence[Item], costs: Sequence[Mapping[int, float]]
) -> tuple[int, ...] | None:
    """Return the cheapest days that these visits may take, given each one's open days and costs."""

    def total(days: tuple[int, ...]) -> float:
        return sum(cost[day] for cost, day in zip(costs, days, strict=False))

    if patterns := patterns_of(visits):
        fitting = (p for p in patterns if all(d in cost for d, cost in zip(p, costs, strict=True)))
        return min(fitting, key=total, default=None)
    best: list[tuple[int, ...]] = [()]  # one for each day on which the visits so far may end
    for gap, cost in zip(least_gaps(visits), costs, strict=True):
        ways = ([(*p, day) for p in best if not p or day - p[-1] >= gap] for day in sorted(cost))
        best = [min(each, key=total) for each in ways if each]
    return min(best, key=total, default=None)


def contradiction(part: Item | Vehicle, count: int | None) -> Fault | None:
    """Return the first key of a part that cannot hold in a problem of `count` days."""
    for key in ITEM_KEYS if isinstance(part, Item) else VEHICLE_KEYS:
        if getattr(part, key) is not None:
            faults = (
                _faults(part, count) if count else [(key, f"{key!r} needs the problem's 'days'")]
            )
            return next(iter(faults), None)
    return None


def _faults(part: Item | Vehicle, count: int) -> Iterator[Fault]:
    if part.day is not None and part.days is not None:
        yield "day", "give 'day' or 'days', not both"
    key, days = ("days", part.days) if part.day is None else ("day", [part.day])
    if days is not None:
        yield from _unknown_days(key, days, count)
    if isinstance(part, Item):
        allowed = sorted(range(1, count + 1) if days is None else days)
        yield from _pattern_faults(part, allowed, count)
        yield from _visit_faults(part, allowed) if part.visit is None else ()


def _unknown_days(key: str, days: Collection[int], count: int) -> Iterator[Fault]:
    if not len(days):
        yield key, f"{key!r} needs at least one day"
    for day in days:
        if day not in range(1, count + 1):
            yield key, f"{key!r} has day {day}, but the days are 1 to {count}"


def _pattern_faults(item: Item, allowed: Sequence[int], count: int) -> Iterator[Fault]:
    if item.patterns is not None and not len(item.patterns):
        yield "patterns", "'patterns' needs at least one pattern"
    for days in map(sorted, item.patterns or ()):
        yield from _unknown_days("patterns", days, count)
        this = f"the pattern with the days {', '.join(map(str, days))}"
        if len(set(days)) < len(days):
            yield "patterns", f"{this} has a day twice"
        if item.visits not in (None, len(days)):
            yield "patterns", f"{this} does not have the {item.visits} of 'visits'"
        if len(days) != visit_count(item):
            yield "patterns", f"all patterns need equally many days, but {this} differs"
        if not set(days) <= set(allowed):
            yield "patterns", f"{this} is not within the item's 'days'"
        if any(b - a < (item.min_days_between or 1) for a, b in pairwise(days)):
            yield "patterns", f"{this} does not keep 'min_days_between'"


def _visit_faults(item: Item, allowed: Sequence[int]) -> Iterator[Fault]:
    wanted, gap = visit_count(item), item.min_days_between or 1
    fitting = [allowed[0]]
    for day in allowed:
        fitting += [day] * (day - fitting[-1] >= gap)
    if len(fitting) < wanted:
        apart = f"{gap} days apart" if gap > 1 else "on different days"
        yield "visits", f"{wanted} visits {apart} do not fit: its days allow {len(fitting)}"
    if wanted > 1 and item.group is not None:
        yield "group", "an item with several visits cannot be in a group"
