"""Dataclasses to JSON values and back, guided by their annotations."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from numbers import Real
from typing import Any

from tdvrp.errors import InputError

_NOT_FINITE = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def to_json(value: Any) -> Any:
    """Optional fields that are None or empty are left out. Numbers that JSON lacks become text."""
    kind = type(value)
    if (kind is float and math.isfinite(value)) or value is None or isinstance(value, str | bool):
        return value
    if kind is tuple or kind is list:  # a path has many thousands of numbers, so spare their calls
        return [x if type(x) is float and math.isfinite(x) else to_json(x) for x in value]
    if kind is dict or isinstance(value, Mapping):
        return {key: to_json(part) for key, part in value.items()}
    if is_dataclass(kind):
        return _record(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else _NOT_FINITE[str(float(value))]
    return [to_json(part) for part in value]


def from_json(kind: Any, value: Any, place: str = "") -> Any:
    """The value of type `kind` that `to_json` gave `value` for. Unknown keys are passed over."""
    from tdvrp.conversion import MismatchError, convert

    try:
        return convert(kind, value, place, "json")
    except MismatchError as error:
        raise InputError(f"{error.place} must be {error.wanted}, not {error.value!r:.40}") from None


def _record(value: Any) -> dict[str, Any]:
    record = {}
    for name, is_whole, blanks in _layout(value.__class__):
        part = getattr(value, name)
        if part is not None:
            part = int(part) if is_whole else to_json(part)
        if part not in blanks:
            record[name] = part
    return record


@cache
def _layout(kind: Any) -> list[tuple[str, bool, tuple[object, ...]]]:
    """Return each field's name, whether it is a whole number, and the values that are left out."""
    layout = []
    for field in fields(kind):
        blanks: tuple[object, ...] = (None,) if field.default is None else (None, [], {})
        is_required = field.default is MISSING and field.default_factory is MISSING
        layout.append((field.name, field.type in (int, int | None), () if is_required else blanks))
    return layout
