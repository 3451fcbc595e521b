"""Dataclasses to JSON values and back, guided by their annotations."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from tdvrp.errors import InputError

_NOT_FINITE = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def to_json(value: Any) -> Any:
    """Optional fields that are None or empty are left out. Numbers that JSON lacks become text."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float | Real):
        return float(value) if math.isfinite(value) else _NOT_FINITE[str(float(value))]
    if isinstance(value, Mapping):
        return {key: to_json(part) for key, part in value.items()}
    if is_dataclass(value):
        parts = ((field, to_json(getattr(value, field.name))) for field in fields(value))
        return {f.name: part for f, part in parts if _required(f) or part not in (None, [], {})}
    return [to_json(part) for part in value]


def from_json(kind: Any, value: Any, place: str = "") -> Any:
    """The value of type `kind` that `to_json` gave `value` for. Unknown keys are passed over."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is float:
        if type(value) is float or value in _NOT_FINITE.values():
            return float(value)
        _require(type(value) is int and abs(value) < 1e300, place, "a number", value)
        return float(value)
    if kind is str:
        _require(isinstance(value, str), place, "text", value)
        return value
    if origin in (Union, UnionType):
        (present,) = set(arguments) - {NoneType}
        return None if value is None else from_json(present, value, place)
    if origin is Literal:
        _require(value in arguments, place, f"one of {', '.join(arguments)}", value)
        return value
    if origin in (tuple, Sequence):
        _require(isinstance(value, list), place, "a list", value)
        kinds = arguments if origin is tuple else arguments * len(value)
        _require(len(value) == len(kinds), place, f"a list of {len(kinds)}", value)
        return tuple(from_json(kinds[k], part, f"{place}[{k}]") for k, part in enumerate(value))
    _require(isinstance(value, dict), place, "an object", value)
    if origin is Mapping:
        return {key: from_json(arguments[1], part, f"{place}.{key}") for key, part in value.items()}
    return _instance(kind, value, f"{place}." if place else "")


def _instance(kind: Any, value: Mapping[str, Any], prefix: str) -> Any:
    parts = {}
    for field in fields(kind):
        name = field.name
        if name in value:
            parts[name] = from_json(_hints(kind)[name], value[name], prefix + name)
        elif _required(field):
            raise InputError(f"{prefix}{name} is missing")
    return kind(**parts)


_hints = cache(get_type_hints)


def _required(field: Field[Any]) -> bool:
    return field.default is MISSING and field.default_factory is MISSING


def _require(holds: bool, place: str, wanted: str, found: object) -> None:
    if not holds:
        raise InputError(f"{place} must be {wanted}, not {found!r:.40}")
