"""An item with `staff` becomes an item for each vehicle that it needs.

The first keeps the id and the cargo. The others are called `Meyer (staff 2)` and so on.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.model.parts.item import Item
from tdvrp.model.week.names import at_visit, split_visit

MOST_STAFF = 20
_MEMBER = re.compile(r"(.*) \(staff ([1-9]\d?)\)", re.DOTALL)


def as_member(name: str, member: object) -> str:
    """Return the id that an item, or one of its visits, has for this one of its staff."""
    own, visit = split_visit(name)
    own = own if member == 1 else f"{own} (staff {member})"
    return own if visit is None else at_visit(own, visit)


def split_member(name: str) -> tuple[str, int | None]:
    """Return the id of the first of an item's staff, and the number that `as_member` has added."""
    own, visit = split_visit(name)
    if not (found := _MEMBER.fullmatch(own)):
        return name, None
    return (found[1] if visit is None else at_visit(found[1], visit)), int(found[2])


def first_of_staff(item: Item) -> str:
    """Return an item's id, or that of the first of the staff to which it belongs."""
    return split_member(item.id)[0] if item.staff_member is not None else item.id


def own_id(item: Item) -> str:
    """Return an item's id, or for a visit or a member of staff that of the item it belongs to."""
    name = first_of_staff(item)
    return name if item.visit is None else split_visit(name)[0]


def with_staff(items: Sequence[Item], groups: Mapping[str, str]) -> list[Item]:
    """Return an item for each member of an item's staff. To do that again changes nothing."""
    return [each for item in items for each in _members(item, groups.get(item.group or ""))]


def _members(item: Item, group_kind: str | None) -> list[Item]:
    """They share the penalty and the price of lateness. An alternative's penalty is its group's."""
    count = item.staff or 1
    if item.staff_member is not None or count not in range(2, MOST_STAFF + 1):
        return [item]
    is_alternative = group_kind == "one_of"
    first = replace(
        item,
        staff_member=1,
        penalty=item.penalty if is_alternative else item.penalty and item.penalty / count,
        late_per_minute=item.late_per_minute / count,
        deadline_costs=[(offset, cost / count) for offset, cost in item.deadline_costs],
    )
    other = replace(
        first,
        pickup_service=item.service("pickup"),
        delivery_service=item.service("delivery"),
        size={},
        returns={},
        release=-inf,
        category=None,
        max_ride=inf,
        stock_at=None,
        group=None,
        penalty=0.0 if is_alternative else first.penalty,
    )
    others = (replace(other, id=as_member(item.id, k), staff_member=k) for k in range(2, count + 1))
    return [first, *others]


def without_staff(items: Sequence[Item], groups: Mapping[str, str]) -> list[Item]:
    """Undo `with_staff`."""
    return [
        _whole(item, groups.get(item.group or "")) if item.staff_member else item
        for item in items
        if item.staff_member in (None, 1)
    ]


def _whole(first: Item, group_kind: str | None) -> Item:
    count = first.staff or 1
    shares = 1 if group_kind == "one_of" else count
    return replace(
        first,
        staff_member=None,
        penalty=first.penalty and first.penalty * shares,
        late_per_minute=first.late_per_minute * count,
        deadline_costs=[(offset, cost * count) for offset, cost in first.deadline_costs],
    )
