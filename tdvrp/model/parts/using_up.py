"""How a day under way uses up a vehicle's limits, as the `used_by` of its fields says.

`used` has a tour's figures so far by those names. What is `used_by="start"` is paid or done once.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

from tdvrp.model.parts.fields import AnyPart, declared
from tdvrp.model.parts.units import Nested
from tdvrp.model.parts.vehicle import Vehicle

_LIMITS = {
    name: figure
    for name, each in declared(Vehicle).items()
    if (figure := each.used_by or each.bounds) and each.default in (inf, None)
}


def left_after(part: AnyPart, used: Mapping[str, float]) -> AnyPart:
    """Return the vehicle, or a part of it, with what remains of each allowance."""
    left: dict[str, Any] = {}
    for name, each in declared(type(part)).items():
        if (value := getattr(part, name)) is None:
            continue
        if isinstance(each.unit, Nested):
            left[name] = left_after(value, used)
        elif each.used_by:
            left[name] = 0.0 if each.used_by == "start" else max(value - used[each.used_by], 0)
    return replace(part, **left)  # type: ignore[type-var]


def without_limits(vehicle: Vehicle) -> Vehicle:
    """Return the vehicle without the limits that events may force a tour to pass."""
    return replace(vehicle, **{name: declared(Vehicle)[name].default for name in _LIMITS})


def stretched(vehicle: Vehicle, used: Mapping[str, float]) -> Vehicle:
    """Return the vehicle with each limit raised, where needed, to allow a tour of these figures."""
    limits: dict[str, Any] = {}
    for name, figure in _LIMITS.items():
        if (most := getattr(vehicle, name)) is not None:
            limits[name] = max(most, used[figure])
    return replace(vehicle, **limits)
