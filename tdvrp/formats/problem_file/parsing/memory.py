"""A problem file's content that is already in memory, as the tree that its text would give."""

import re
from collections.abc import Mapping
from datetime import date, time, timedelta
from math import inf, isnan
from numbers import Real
from os import PathLike, fspath
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.document import MAX_DEPTH, MAX_VALUES
from tdvrp.formats.problem_file.parsing.reading import Node, Origin

_SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can spell these, but no file can hold them


def tree_of(content: Mapping[str, Any], name: str) -> Node:
    """Return the tree of nodes. In place of a line, each has its path, as in `name, items[3]`."""
    return _Tree(name).node(content, Origin(name), "", "", 0)


class _Tree:
    def __init__(self, name: str) -> None:
        self.name = name
        self.values = 0

    def node(self, value: Any, origin: Origin, key: str, path: str, depth: int) -> Node:
        """Return the node for `value`, which has this `path` and lies under `key` in `origin`."""
        self.values += 1
        if self.values > MAX_VALUES:
            raise InputError(f"{self.name}: there are more than the limit of {MAX_VALUES:,} values")
        if not isinstance(value, Mapping | list | tuple | set | frozenset | np.ndarray):
            return Node(_text(value, origin, key), origin, 0, key)
        if depth >= MAX_DEPTH:
            raise InputError(f"{origin.file}: the nesting is deeper than the limit of {MAX_DEPTH}")
        inner = Origin(f"{self.name}, {path[:200]}") if path else origin
        if not isinstance(value, Mapping):
            listed = enumerate(sorted(value, key=str) if isinstance(value, set) else value)
            nodes = [self.node(x, origin, key, f"{path}[{i}]", depth + 1) for i, x in listed]
            return Node(nodes, origin, 0, key)
        children: dict[str, Node] = {}
        for given, child in value.items():
            name = _text(given, inner, "") or ""
            if name in children:
                raise InputError(f"{inner.file}: {name!r} is given twice")
            children[name] = self.node(child, inner, name, f"{path}.{name}".lstrip("."), depth + 1)
        return Node(children, inner if path.endswith("]") else origin, 0, key)


def _text(value: Any, origin: Origin, key: str) -> str | None:
    """Return a single value as a file would spell it. None and NaN are empty."""
    if isinstance(value, np.generic) and value.dtype.kind not in "mM":
        value = value.item()
    if isinstance(value, str):
        if not value.isascii() and _SURROGATE.search(value):
            place = Node(None, origin, 0, key).place
            raise InputError(f"{place}: {value!r:.60} holds half of a character")
        return value.strip() or None
    if value is None or (isinstance(value, float) and isnan(value)):
        return None
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real):
        return "unlimited" if value == inf else str(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, PathLike):
        return str(fspath(value))
    cause = f"expected text, a number, a time, a list or a dict, not a {type(value).__name__}"
    raise InputError(f"{Node(None, origin, 0, key).place}: {cause}")
