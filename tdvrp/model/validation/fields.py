"""Checks each declared field of a location, a vehicle or an item against its unit and limits."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import declared
from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import Subject, subject_of


def validate(problem: Problem, places: int) -> None:
    """Refuse the first unsound field of any part. Parts may name this many places."""
    capacities = (each.capacity for each in problem.vehicles if isinstance(each.capacity, Mapping))
    check = FieldCheck(places, {each.id for each in problem.vehicles}, set().union(*capacities))
    for parts in (problem.locations, problem.vehicles, problem.items):
        for part in parts:
            check.part(subject_of(part), part)


@dataclass(frozen=True)
class FieldCheck:
    """For a problem with this many `places`, and these ids of `vehicles` and `dimensions`."""

    places: int
    vehicles: Collection[str]
    dimensions: Collection[str]

    def part(self, subject: Subject, part: Any, prefix: str = "") -> None:
        """Refuse the first field whose value is not of its unit. Defaults need no check."""
        for name, field in declared(type(part)).items():
            value = getattr(part, name)
            if value is not field.default and not (
                isinstance(value, dict) and value == field.default
            ):
                self._value(subject, value, prefix + name, field.unit)

    def _value(self, subject: Subject, value: Any, name: str, unit: units.Unit) -> None:
        match unit:
            case units.Number(low, high):
                subject.number(value, name, low, high)
            case units.Place(anywhere):
                subject.whole(value, name, units.ANYWHERE if anywhere else 0, self.places - 1)
            case units.Text():
                self._text(subject, value, name, unit)
            case units.Windows():
                subject.windows(value, name, reach=inf)
            case units.ByName(key, inner):
                subject.require(isinstance(value, Mapping), f"{name} must map names to values")
                for word, each in value.items():
                    self._text(subject, word, name, key)
                    self._value(subject, each, f"{name}.{word}", inner)
            case units.Several(element):
                self._list(subject, value, name, element)
            case units.Nested(kind, otherwise) if otherwise and not isinstance(value, kind):
                self._value(subject, value, name, otherwise)
            case units.Nested(kind):
                subject.of_type(value, name, kind)
                self.part(subject, value, f"{name.removeprefix('each ')}.")
            case units.WholeNumber(low) if value is not None or not isinstance(unit, units.Count):
                subject.whole(value, name, low)
            case units.Steps():
                subject.steps(value, name)
            case units.FlagOrPrice() if not isinstance(value, bool | np.bool_):
                subject.number(value, name, 0.0, units.LARGEST)
            case units.Flag() if not isinstance(value, bool | np.bool_):
                subject.refuse(f"{name} must be true or false, not {value!r}")

    def _text(self, subject: Subject, value: Any, name: str, unit: units.Text) -> None:
        if not isinstance(value, str):
            subject.refuse(f"{name} must be text, not {value!r}")
        match unit:
            case units.Dimension():
                subject.known([value], self.dimensions, name, "dimension of capacity")
            case units.VehicleName():
                subject.known([value], self.vehicles, name, "vehicle")
            case units.Choice(kind, words):
                subject.known([value], words, name, kind)

    def _list(self, subject: Subject, values: Any, name: str, element: units.Unit) -> None:
        if isinstance(element, units.Text):
            subject.names(values, name)
        elif isinstance(element, units.Nested):
            subject.require(isinstance(values, Sequence), f"{name} must be a list")
            name = f"each {element.kind.__name__.lower()}"
        else:
            subject.require(isinstance(values, Collection), f"{name} must be a list")
            name = f"a {type(element).__name__.lower()} in {name}"
        for value in values:
            self._value(subject, value, name, element)
