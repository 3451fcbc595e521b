"""Which problems are plain: like vehicles deliver stock in round trips, under one capacity.

A light walk can search those. A field that is not named here rules that out, unless it is at its
default.
"""

from collections.abc import Sized
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from tdvrp.model.docks import scarce_docks
from tdvrp.model.problem import ANYWHERE, Problem

_OF_PROBLEM = (
    *("locations", "unreachable", "tours_first", "hour", "tolerance", "date", "name", "benchmark"),
    *("roads", "rounding", "request", "spread", "driver_columns", "timezone"),
)
_OF_VEHICLE = (
    *("ids", "start", "end", "count", "shift", "capacity", "kind", "travel", "extra"),
    *("fixed_cost", "cost_per_hour", "cost_per_km"),
)
_OF_ITEM = ("delivery", "delivery_service", "size", "extra")


def is_plain(problem: Problem) -> bool:
    """Whether its rules are. Its travel, and whether its shift can bind, are for the caller."""
    vehicle = problem.vehicles[0]
    return (
        len(problem.vehicles) == len(vehicle.capacity) == 1
        and vehicle.start == vehicle.final != ANYWHERE
        and vehicle.cost_per_hour + vehicle.cost_per_km > 0
        and _has_only(problem, _OF_PROBLEM)
        and _has_only(vehicle, _OF_VEHICLE)
        and all(_has_only(item, _OF_ITEM) for item in problem.items)
        and not scarce_docks(problem)
    )


def _has_only(part: Any, names: tuple[str, ...]) -> bool:
    own = vars(part)
    defaults = _defaults(part.__class__, names)
    return all(own[name] is usual or _is_like(own[name], usual) for name, usual in defaults)


def _is_like(value: object, usual: object) -> bool:
    if isinstance(value, Sized) and not isinstance(value, str):
        return isinstance(usual, Sized) and not len(value) and not len(usual)
    return bool(value == usual)


@cache
def _defaults(kind: Any, but: tuple[str, ...]) -> list[tuple[str, object]]:
    return [
        (each.name, each.default if each.default_factory is MISSING else each.default_factory())
        for each in fields(kind)
        if each.name not in but and (each.default, each.default_factory) != (MISSING, MISSING)
    ]
