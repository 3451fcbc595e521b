"""The columns `part`, `share` and `amount` of a `stops.csv`, which say how it cuts split items."""

from collections.abc import Sequence
from itertools import chain

from tdvrp.errors import InputError
from tdvrp.formats.plans.parts import part_ids
from tdvrp.formats.plans.stops_table.rows import Names, Row
from tdvrp.formats.tables.numbers import Notation, notation_of, parse_number
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import Shares, share_of
from tdvrp.model.shares.terms import MOST_PARTS, SCALE, Terms, terms_of

_SHOWN = 0.0051  # a spreadsheet may save a share as it shows it, in whole percent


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
    notation = notation_of((x for row, _ in rows for x in (row.share, row.amount)), Notation())
    renamed, shares = {}, dict[str, float | None]()
    for (row, order), name in zip(rows, ids, strict=True):
        renamed[row.place], share = (
            row._replace(item=name),
            _share(row, terms_of(orders[order]), notation),
        )
        if share is not None and shares.get(name) not in (None, share):
            raise InputError(f"{row.place}: another row gives {name} another share")
        if share is None and name != order and name not in shares:
            raise InputError(f"{row.place}: each part of {order} needs its share or its amount")
        shares[name] = shares.get(name) if share is None else share
    return [[renamed.get(row.place, row) for row in rows] for rows in tours], shares


def _part(row: Row) -> str:
    number = _number(row, "part", Notation())
    if number is not None and number not in range(1, MOST_PARTS + 1):
        raise InputError(f"{row.place}: part must be a whole number from 1 to {MOST_PARTS}")
    return "" if number is None else str(int(number))


def _share(row: Row, terms: Terms, notation: Notation) -> float | None:
    """Return the row's share. If it has an amount too, that is the exact one of the two."""
    share, amount = _number(row, "share", notation), _number(row, "amount", notation)
    exact = share if amount is None else amount * SCALE / terms.total
    if exact is not None and not 0 < exact <= 1 + 1e-9:
        whole = terms.said(terms.total)
        raise InputError(f"{row.place}: a part is more than nothing, and at most {whole}")
    if share is not None and exact is not None and abs(share - exact) > _SHOWN:
        raise InputError(
            f"{row.place}: the share {row.share} is {terms.said(terms.amount(share))}, but the "
            f"amount is {row.amount}. Change both, or empty one of them"
        )
    return exact and terms.amount(exact) / terms.total


def _number(row: Row, column: str, notation: Notation) -> float | None:
    cell = getattr(row, column)
    bare = cell.removesuffix("%") if column == "share" else cell
    try:
        return parse_number(bare, notation) / (1 if bare == cell else 100) if cell else None
    except ValueError as error:
        raise InputError(f"{row.place}, {column}: {error}") from None
