"""Dataclasses to JSON values and back, guided by their annotations."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from numbers import Real
from typing import Any

from tdvrp.conversion import MismatchError, convert
from tdvrp.errors import InputError

_NOT_FINITE = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def to_json(value: Any) -> Any:
    """Optional fields that are None or empty are left out. Numbers that JSON lacks become text."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, float | Real):
        return float(value) if math.isfinite(value) else _NOT_FINITE[str(float(value))]
    if isinstance(value, Mapping):
        return {key: to_json(part) for key, part in value.items()}
    if is_dataclass(value):
        parts = (
            (field, _field_to_json(field, getattr(value, field.name))) for field in fields(value)
        )
        return {f.name: part for f, part in parts if _required(f) or not _is_blank(f, part)}
    return [to_json(part) for part in value]


def from_json(kind: Any, value: Any, place: str = "") -> Any:
    """The value of type `kind` that `to_json` gave `value` for. Unknown keys are passed over."""
    try:
        return convert(kind, value, place, "json")
    except MismatchError as error:
        raise InputError(f"{error.place} must be {error.wanted}, not {error.value!r:.40}") from None


def _field_to_json(field: Field[Any], value: Any) -> Any:
    is_whole = field.type in (int, int | None) and value is not None
    return int(value) if is_whole else to_json(value)


def _is_blank(field: Field[Any], part: Any) -> bool:
    return part is None or (part in ([], {}) and field.default is not None)


def _required(field: Field[Any]) -> bool:
    return field.default is MISSING and field.default_factory is MISSING
