"""Stored plans have a split item's own id, beside the number of the `part` and its `share`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

from tdvrp.formats.plans.week import about_items
from tdvrp.model.shares.names import part_id, require_share, split_part

Record = dict[str, Any]


def to_own_ids(document: Record) -> None:
    """Move the parts' numbers out of the ids in a `solution.json`."""
    records = list(about_items(document))
    orders = {split_part(record["item"])[0] for record in records if "share" in record}
    for record in records if orders else ():
        order, number = split_part(record["item"])
        record.update({"item": order, "part": number} if order in orders else {})


def from_own_ids(document: Record) -> None:
    """Undo `to_own_ids`. A stop with a share needs no number."""
    records = [r for r in about_items(document) if "part" in r or "share" in r]
    named = [(str(r.get("action")), r["item"], str(r.get("part") or "")) for r in records]
    for record, name in zip(records, part_ids(named), strict=True):
        require_share(name, record.get("share"))
        record["item"] = name


def part_ids(stops: Sequence[tuple[str, str, str]]) -> Iterator[str]:
    """Yield the part's id for each action, item and number. Blank numbers are given in turn."""
    taken, blanks = {(item, number) for _, item, number in stops}, Counter[tuple[str, str]]()
    for action, item, number in stops:
        if not number:
            free = (k for k in count(1) if (item, str(k)) not in taken)
            number = str(next(islice(free, blanks[action, item], None)))
            blanks[action, item] += 1
        yield part_id(item, number)
