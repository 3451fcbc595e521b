"""The ids of a split item's parts, and the way back. The first part has the item's own id."""

import re
from typing import Final

from tdvrp.errors import InputError

SHARES: Final = "shares"
"""The kind of the group that the parts of one item form."""

_PART = re.compile(r"(.*) \(part ([2-9]|[1-9]\d{1,3})\)", re.DOTALL)


def part_id(order: str, number: object) -> str:
    """Return the id of an item's part, such as `Meyer (part 2)`."""
    return order if str(number) == "1" else f"{order} (part {number})"


def split_part(name: str) -> tuple[str, int]:
    """Return the id of the item that a part belongs to, and the part's number."""
    return (found[1], int(found[2])) if (found := _PART.fullmatch(name)) else (name, 1)


def require_share(name: str, share: object) -> None:
    """Refuse a number that is no share. Values of other types are left to whoever reads them."""
    if isinstance(share, int | float) and not 0 <= share <= 1 + 1e-9:
        raise InputError(f"the share of {name!r} must be from 0 to 1, not {share!r:.30}")
