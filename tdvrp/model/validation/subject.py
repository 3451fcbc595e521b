"""Checks of single values, with messages that say whose value is wrong and why."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.wording import listing


class Subject:
    """A vehicle, an item or another part of a problem. A value that fails a check blames it."""

    def __init__(self, name: str) -> None:
        self.name = name

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}: {cause}")

    def require(self, holds: bool, cause: str) -> None:
        if not holds:
            self.refuse(cause)

    def at_most(self, count: int, limit: int, what: str) -> None:
        self.require(count <= limit, f"has {count:,} {what}, but the limit is {limit:,}")

    def number(self, value: Any, field: str, low: float = 0.0, high: float = LARGEST) -> None:
        if not isinstance(value, int | float | np.integer | np.floating):
            self.refuse(f"{field} must be a number, not {value!r}")
        if not low <= value <= high:
            self.refuse(f"{field} is {value}, but must be from {low:g} to {high:g}")

    def whole(self, value: Any, field: str, low: int = 0, high: int = 2**31 - 1) -> None:
        if not isinstance(value, int | np.integer) or not low <= value <= high:
            self.refuse(f"{field} is {value!r}, but must be a whole number from {low} to {high}")

    def of_type(self, value: Any, field: str, kind: type) -> None:
        if not isinstance(value, kind):
            self.refuse(f"{field} must be of type {kind.__name__}, not {value!r}")

    def names(self, values: Any, field: str) -> None:
        listed = isinstance(values, Collection) and not isinstance(values, str)
        if not listed or not all(isinstance(value, str) for value in values):
            self.refuse(f"{field} must be a list of names, not {values!r}")

    def known(self, names: Iterable[str], choices: Collection[str], field: str, kind: str) -> None:
        for name in names:
            if name not in choices:
                options = f" (there are {listing(sorted(choices))})" if choices else ""
                self.refuse(f"{field} names the unknown {kind} {name!r}{options}")

    def pairs(self, values: Any, field: str) -> Sequence[Any]:
        kinds = (tuple, list, np.ndarray)
        listed = isinstance(values, tuple | list)
        if not listed or not all(isinstance(pair, kinds) and len(pair) == 2 for pair in values):
            self.refuse(f"{field} must be a list of pairs, not {values!r}")
        return values

    def window(self, window: Any, field: str) -> None:
        if not isinstance(window, tuple | list | np.ndarray) or len(window) != 2:
            self.refuse(f"{field} must be a pair of numbers, (start, end), not {window!r}")
        self.windows([window], field)

    def windows(self, windows: Any, field: str, reach: float = LARGEST) -> None:
        for opens, closes in self.pairs(windows, field):
            self.number(opens, f"the start of {field}", -reach, LARGEST)
            self.number(closes, f"the end of {field}", -LARGEST, reach)
            if closes < opens:
                self.refuse(f"{field} ends at {closes}, before it starts at {opens}")

    def steps(self, steps: Any, field: str) -> None:
        for time, value in self.pairs(steps, field):
            self.number(time, f"a time in {field}", low=-LARGEST)
            self.number(value, f"a cost in {field}")
        if any(earlier[0] >= later[0] for earlier, later in pairwise(steps)):
            self.refuse(f"the times in {field} must rise")


WHOLE = Subject("the problem")


def subject_of(part: Location | Vehicle | Item) -> Subject:
    """Return the subject that blames this part."""
    return Subject(f"{type(part).__name__.lower()} {part.id!r}")


def each_vehicle(problem: Problem) -> Iterator[tuple[Subject, Vehicle]]:
    """Yield the vehicles, each with the subject that blames it."""
    return ((subject_of(vehicle), vehicle) for vehicle in problem.vehicles)
