"""A digest that tells whether two problems are the same."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime
from functools import cache
from numbers import Real
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.parts.fields import declared
from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ALWAYS_STORED, ComputedTable
from tdvrp.model.travel.matrices import Travel

_LABELS = ("name", "extra")
_known: WeakKeyDictionary[Problem, str] = WeakKeyDictionary()


def fingerprint(problem: Problem) -> str:
    """A digest of all but the problem's name, its status, its extra columns and its origin.

    Fields at their defaults do not count, so a field that a later release adds changes nothing.
    It is computed once for each problem, whose arrays must not change afterwards.
    """
    if problem not in _known:
        text = json.dumps(_plain(problem, {}), sort_keys=True)
        _known[problem] = hashlib.sha256(text.encode()).hexdigest()[:32]
    return _known[problem]


def _plain(value: Any, digests: dict[int, str]) -> object:
    """`value` as JSON, the same for 1 and 1.0, or a list and a tuple. Shared arrays hash once."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float | int | Real):
        return float(value) + 0.0
    if isinstance(value, np.ndarray | ComputedTable):
        if id(value) not in digests:
            digests[id(value)] = _array_digest(value)
        return digests[id(value)]
    if isinstance(value, Travel) and value.digest is not None:
        return value.digest
    if isinstance(value, Travel) and value.source is not None:
        if id(value) not in digests:
            digests[id(value)] = value.source.digest()
        return digests[id(value)]
    if is_dataclass(value):
        return _differences(value, digests)
    if isinstance(value, Mapping):
        return {str(key): _plain(part, digests) for key, part in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value)
    if isinstance(value, Iterable):
        return [_plain(part, digests) for part in value]
    return value.isoformat() if isinstance(value, datetime) else str(value)


def _differences(part: Any, digests: dict[int, str]) -> dict[str, object]:
    """Return the fields that differ from their defaults. Most are the default itself."""
    found = {}
    for name, default, plain_default in _defaults(part.__class__):
        value = getattr(part, name)
        if value is default or (type(value) is dict and value == default):
            continue
        if (plain := _plain(value, digests)) != plain_default:
            found[name] = plain
    return found


@cache
def _defaults(kind: type) -> list[tuple[str, object, object]]:
    """Return each field that counts, with its default as it is and as JSON."""
    defaults = []
    notes = [name for name, each in declared(kind).items() if each.is_note]
    for field in fields(kind):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.name not in (*_LABELS, *notes):
            plain = MISSING if default is MISSING else _plain(default, {})
            defaults.append((field.name, default, plain))
    return defaults


def _array_digest(array: NDArray[Any] | ComputedTable) -> str:
    """A computed table counts as its values, or if they are too many, as points and a few rows."""
    digest = hashlib.sha256(str(array.shape).encode())
    rows = array if isinstance(array, ComputedTable) else np.atleast_1d(array)
    if isinstance(rows, ComputedTable) and len(rows) > ALWAYS_STORED:
        rows = np.column_stack([rows.points, rows[:: len(rows) // 4].T])
    step = max(1, (1 << 16) * len(rows) // max(1, math.prod(rows.shape)))
    for first in range(0, len(rows), step):
        digest.update(np.ascontiguousarray(rows[first : first + step], "<f8").data)
    return digest.hexdigest()
