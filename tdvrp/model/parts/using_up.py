"""How a day under way uses up a vehicle's limits, as the `used_by` of its fields says.

`used` has a tour's totals so far under those names. What is `used_by="start"` is paid or done once.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

from tdvrp.model.parts.fields import AnyPart, Declared, declared
from tdvrp.model.parts.units import Part
from tdvrp.model.parts.vehicle import Vehicle


def left_after(part: AnyPart, used: Mapping[str, float]) -> AnyPart:
    """Return the vehicle, or a part of it, with what remains of each allowance."""
    left: dict[str, Any] = {}
    for name, each in declared(type(part)).items():
        if (value := getattr(part, name)) is None:
            continue
        if isinstance(each.unit, Part):
            left[name] = left_after(value, used)
        elif each.used_by:
            left[name] = 0.0 if each.used_by == "start" else max(value - used[each.used_by], 0)
    return replace(part, **left)  # type: ignore[type-var]


def without_limits(vehicle: Vehicle) -> Vehicle:
    """Return the vehicle without limits on its tour's totals."""
    return replace(vehicle, **{name: each.default for name, each in _limits().items()})


def stretched(vehicle: Vehicle, used: Mapping[str, float]) -> Vehicle:
    """Return the vehicle with each limit raised, where needed, to allow a tour of these totals."""
    limits = ((name, getattr(vehicle, name), each.used_by) for name, each in _limits().items())
    raised: dict[str, Any] = {
        name: max(most, used[total]) for name, most, total in limits if total and most is not None
    }
    return replace(vehicle, **raised)


def _limits() -> dict[str, Declared]:
    fields = declared(Vehicle).items()
    return {name: each for name, each in fields if each.used_by and each.default in (inf, None)}
