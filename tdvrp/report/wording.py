"""Tasks, places and amounts in a driver's words. Costs and private columns never appear."""

import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property, partial

from tdvrp.formats.plans.clock import short_time
from tdvrp.model.local_time import LocalTime
from tdvrp.model.plan import Stop
from tdvrp.model.problem import Amounts
from tdvrp.model.wording import number, span
from tdvrp.report.columns import address_in, driver_columns, meaning_of
from tdvrp.report.view import ShownPlan

VERBS = {"delivery": "Deliver", "pickup": "Collect"}

_COORDINATES = re.compile(r"-?\d+\.\d+, ?-?\d+\.\d+")


class Wording:
    """Spells out the parts of one plan."""

    def __init__(self, view: ShownPlan) -> None:
        self.view, self.problem = view, view.problem
        self._time = cache(partial(short_time, view.problem))  # each is asked for several times
        self._local = LocalTime.of(view.problem)

    @cached_property
    def headings(self) -> set[str]:
        """The extra columns that drivers may see."""
        return driver_columns(self.problem, self.view.plan)

    def columns(self, extra: Mapping[str, str]) -> dict[str, str]:
        """Return those of the columns that are filled, and that drivers may see."""
        return {name: text for name, text in extra.items() if text and name in self.headings}

    def time(self, time: float | None) -> str:
        """Return a time of day, such as `08:15`."""
        return self._time(time)

    def day(self, time: float) -> str:
        """Return a time's day, such as `Mon 02 Mar 2026`, or without dates `Day 2`."""
        if not self.time(time):
            return ""
        if self.problem.date:
            return f"{self._local.moment(time):%a %d %b %Y}"
        return f"Day {int(time / self.problem.hour // 24) + 1}"

    def minutes(self, duration: float) -> str:
        """Return a duration in whole minutes, and at least one."""
        minute = self.problem.hour / 60
        return span(self.problem, max(round(duration / minute), 1) * minute)

    def size(self, item: str | None) -> str:
        """Return an item's amounts, such as `25 kg, 2 crates`, or for a part `5 of 25 kg`."""
        if (known := self.view.items.get(item)) is None:
            return ""
        if known.part is None or known.part.share == 1:
            return amounts(known.size)
        wholes = (
            (name, amounts({name: whole})) for name, whole in known.part.size.items() if whole
        )
        return ", ".join(
            f"{number(shortened(known.size[name]))} of {text}" for name, text in wholes
        )

    def item(self, name: str) -> str:
        """Return an item's id with its customer and size, such as `A121 (Pizzeria, 80 kg)`."""
        columns = self.columns(self.view.items[name].extra) if name in self.view.items else {}
        customer = next((text for key, text in columns.items() if meaning_of(key) == "name"), "")
        details = ", ".join(filter(None, (customer, self.size(name))))
        return f"{name} ({details})" if details else name

    def items(self, names: Iterable[str]) -> str:
        """Return several items as a phrase."""
        *others, last = map(self.item, names)
        return f"{', '.join(others)} and {last}" if others else last

    def place(self, stop: Stop, columns: Mapping[str, str]) -> str:
        """Return a stop's location. Coordinates stand in where `columns` give no address."""
        name = "" if stop.location == stop.item else stop.location or ""
        if name and not _COORDINATES.fullmatch(name):
            return "" if name in columns.values() else name
        if address_in(columns):
            return ""
        point = self.view.point(stop) if self.view.on_earth else None
        return "{:.5f}, {:.5f}".format(*point) if point else name


def shortened(amount: float) -> float:
    """Return what a share comes to, in three decimals or, if it is small, three digits."""
    return round(amount, 3) if amount >= 0.1 else float(f"{amount:.3g}")


def amounts(size: Amounts) -> str:
    """Return amounts with their units. The one called `load` has none."""
    parts = (f"{number(value)} {name}" for name, value in size.items() if value)
    return ", ".join(text.removesuffix(" load").strip() for text in parts)
