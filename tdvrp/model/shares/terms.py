"""The amounts into which an item may be cut, in whole millionths of its first dimension."""

from collections.abc import Iterator, Sequence
from math import floor, log10
from typing import NamedTuple

from tdvrp.model.parts.item import Item
from tdvrp.model.parts.quantities import Split
from tdvrp.model.parts.units import Amounts
from tdvrp.model.week.days import visit_count
from tdvrp.model.wording import number

SCALE = 10**6
MOST_PARTS = 1000
_ROUNDING = 1e-6  # of a share that has been typed, or saved by a spreadsheet


class Terms(NamedTuple):
    """A split item's `total`, and the `due` part of it that its group has to serve.

    Parts are multiples of `unit`. That binds a plan only if it `is_stated`, and otherwise keeps the
    search's amounts round. `least` is the smallest part that the search makes.
    """

    dimension: str
    total: int
    due: int
    unit: int
    is_stated: bool
    stated_least: int
    least: int
    most_visits: int

    def amount(self, share: float) -> int:
        """Return the amount of a share, without what is only the share's rounding error."""
        exact, slack = share * self.total, min(_ROUNDING * self.total, self.unit / 4)
        for rest in (0, self.total % self.unit):
            if abs((near := round((exact - rest) / self.unit) * self.unit + rest) - exact) <= slack:
                return near
        return round(exact)

    def faults(self, amounts: Sequence[int]) -> Iterator[str]:
        """Yield a clause for each term that visits with these amounts break."""
        if abs(sum(amounts) - self.due) > len(amounts) * (1 + _ROUNDING * self.total):
            yield f"gets {self.said(sum(amounts))} of its {self.said(self.due)}"
        if len(amounts) > self.most_visits:
            yield f"gets {len(amounts)} visits, but most_visits leaves it {self.most_visits}"
        if min(amounts) < max(self.stated_least, 1) and len(amounts) > 1:
            least = (
                f"but least is {self.said(self.stated_least)}" if min(amounts) else "which is none"
            )
            yield f"has a visit with {self.said(min(amounts))}, {least}"
        odd = [amount for amount in amounts if amount % self.unit]
        if self.is_stated and len(odd) > bool(sum(amounts) % self.unit):
            yield f"has a visit with {self.said(odd[0])}, but its unit is {self.said(self.unit)}"

    def said(self, amount: float) -> str:
        """Return an amount in words, such as `6 pallets`."""
        name = "" if self.dimension in ("", "load") else f" {self.dimension}"
        return number(amount / SCALE) + name


def may_split(item: Item) -> bool:
    """Whether an item, or a part that the search may still change, has a size to split."""
    if not item.split:
        return False
    return item.group is not None if item.part else max(item.size.values(), default=0) * SCALE >= 1


def terms_of(item: Item) -> Terms:
    """Return the terms of an item that may be split, or of one of its parts."""
    split, part = item.split if isinstance(item.split, Split) else Split(), item.part
    size = part.size if part else item.size
    name = next(name for name, amount in size.items() if amount * SCALE >= 1)
    total, stated_least = round(size[name] * SCALE), round(split.least * SCALE)
    unit = round((split.unit or 0) * SCALE) or min(10 ** max(floor(log10(total)) - 3, 0), SCALE)
    least = max(-(-stated_least // unit), 1) * unit
    most = max((split.most_visits or MOST_PARTS) - len(part.settled if part else ()), 1)
    terms = Terms(name, total, total, unit, bool(split.unit), stated_least, least, most)
    return terms._replace(due=terms.amount(part.due)) if part else terms


def scaled_down(amounts: Amounts, share: float) -> dict[str, float]:
    """Return a share of some amounts, in whole millionths."""
    return {name: round(round(amount * SCALE) * share) / SCALE for name, amount in amounts.items()}


def contradiction(item: Item) -> str | None:
    """Return why an item cannot be split as its `split` says, if its other keys forbid that."""
    if not item.split:
        return None
    if isinstance(item.split, Split) and item.split.unit is not None:
        if item.split.unit * SCALE < 0.5:
            return "the unit of 'split' must be at least 0.000001"
    if item.visit is not None or visit_count(item) > 1:
        return "an item with several visits cannot be split: each visit has its whole size"
    if (item.staff or 1) > 1:
        return "an item that needs several vehicles at once, by its 'staff', cannot be split"
    if item.group is not None:
        return "an item in a group cannot be split"
    return None
