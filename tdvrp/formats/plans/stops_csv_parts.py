"""The columns `part`, `share` and `amount` of a `stops.csv`, which say how it cuts split items."""

import re
from collections.abc import Sequence
from itertools import chain

from tdvrp.errors import InputError
from tdvrp.formats.plans.parts import part_ids
from tdvrp.formats.plans.stops_csv_rows import Names, Row
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import Shares, share_of
from tdvrp.model.shares.terms import MOST_PARTS, SCALE, Terms, terms_of

_AMOUNT = re.compile(r"(\d{1,15}(?:[.,]\d*)?(?:e-\d{1,2})?) ?(%?)", re.IGNORECASE)


def with_part_ids(problem: Problem, tours: Sequence[list[Row]]) -> tuple[list[list[Row]], Shares]:
    """Return the rows with their parts' ids, and the share of each part that states one."""
    split = (item for item in problem.items if item.split and share_of(item) is not None)
    orders = {item.part.order if item.part else item.id: item for item in split}
    if not orders:
        return list(tours), {}
    names = Names([*orders, *(item.id for item in problem.items if not item.split)])
    found = ((row, names.find(row.item) or "") for row in chain.from_iterable(tours))
    rows = [(row, order) for row, order in found if order in orders]
    ids = part_ids([(row.action, order, _part(row)) for row, order in rows])
    renamed, shares = {}, dict[str, float | None]()
    for (row, order), name in zip(rows, ids, strict=True):
        renamed[row.place], share = row._replace(item=name), _share(row, terms_of(orders[order]))
        if share is not None and shares.get(name) not in (None, share):
            raise InputError(f"{row.place}: another row gives {name} another share")
        if share is None and name != order and name not in shares:
            raise InputError(f"{row.place}: each part of {order} needs its share or its amount")
        shares[name] = shares.get(name) if share is None else share
    return [[renamed.get(row.place, row) for row in rows] for rows in tours], shares


def _part(row: Row) -> str:
    number = _number(row, "part")
    if number is not None and number not in range(1, MOST_PARTS + 1):
        raise InputError(f"{row.place}: part must be a whole number from 1 to {MOST_PARTS}")
    return "" if number is None else str(int(number))


def _share(row: Row, terms: Terms) -> float | None:
    """The amount counts, where the share is the same to the digits that a spreadsheet shows."""
    share, amount = _number(row, "share"), _number(row, "amount")
    exact = share if amount is None else amount * SCALE / terms.total
    if exact is not None and not 0 < exact <= 1 + 1e-9:
        raise InputError(
            f"{row.place}: a part is more than nothing, and at most {terms.said(terms.total)}"
        )
    digits = len(re.split("[.,]", row.share.rstrip(" %") + ".")[1]) + 2 * row.share.endswith("%")
    if (
        share is not None
        and exact is not None
        and abs(share - exact) > 0.51 * 0.1 ** min(max(digits, 2), 6)
    ):
        raise InputError(
            f"{row.place}: the share {row.share} is {terms.said(terms.amount(share))}, but the "
            f"amount is {row.amount}. Change both, or empty one of them"
        )
    return exact and terms.amount(exact) / terms.total


def _number(row: Row, column: str) -> float | None:
    if not (cell := getattr(row, column)):
        return None
    if not (found := _AMOUNT.fullmatch(cell)) or (found[2] and column != "share"):
        raise InputError(f"{row.place}: {column} must be a number, not {cell!r:.40}")
    return float(found[1].replace(",", ".")) / (100 if found[2] else 1)
