"""A problem file with some of its keys overridden, as in `problem.vehicles.van.count=3`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.formats.problem_file.parsing.document import MAX_BYTES, content_of
from tdvrp.formats.problem_file.times.clock import parse_duration
from tdvrp.formats.tables.numbers import Notation
from tdvrp.formats.tables.text import read_bytes
from tdvrp.hints import hint
from tdvrp.model.problem import Problem, Window
from tdvrp.model.windows import ordered

WINDOW_LENGTH = "window_length"
"""The one override that is no key of the file: how long each window lasts from its opening."""


def read_scenario(
    path: Path,
    overrides: Mapping[str, Any] | None,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Problem:
    """Read a problem with these nested overrides. `options` are those of `read_problem`."""
    changes = dict(overrides or {})
    length = changes.pop(WINDOW_LENGTH, None)
    if changes:
        content = content_of(read_bytes(path, MAX_BYTES), str(path))
        if not isinstance(content, dict):
            raise InputError(f"{path}: only the keys of a problem file can be overridden")
        for keys, value in _leaves(changes):
            _override(content, keys, value)
        name = f"{path} with its overrides"
        problem = read_problem(content, progress, folder=path.parent, name=name, **options)
    else:
        problem = read_problem(path, progress, **options)
    return problem if length is None else _with_window_length(problem, str(length))


def _leaves(changes: Mapping[str, Any]) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in changes.items():
        if isinstance(value, Mapping):
            yield from (((str(key), *rest), leaf) for rest, leaf in _leaves(value))
        else:
            yield (str(key),), value


def _override(content: dict[str, Any], keys: Sequence[str], value: Any) -> None:
    """Set the value at this path. In a list, a key is an entry's `id`, or else its place from 0."""
    node: Any = content
    for depth, key in enumerate(keys):
        place = f"problem.{'.'.join(keys[:depth])}"
        if not isinstance(node, dict | list):
            raise InputError(f"{place} is {node!r:.60} in the file, and has no key '{key}'")
        slot = _index_in(node, key, place) if isinstance(node, list) else key
        if depth == len(keys) - 1:
            node[slot] = value  # type: ignore[index]
        elif isinstance(node, dict) and node.get(slot) is None:
            node[slot] = node = {}
        else:
            node = node[slot]  # type: ignore[index]


def _index_in(entries: list[Any], key: str, place: str) -> int:
    ids = [each.get("id") if isinstance(each, dict) else None for each in entries]
    if ids.count(key) > 1:
        raise InputError(f"{place} has several entries '{key}'; name one by its place from 0")
    if key in ids:
        return ids.index(key)
    if key.isdecimal() and int(key) < len(entries):
        return int(key)
    raise InputError(
        f"{place} has no entry '{key}'{hint(key, [each for each in ids if each][:20])}"
    )


def _with_window_length(problem: Problem, text: str) -> Problem:
    """Return the problem in which each window of an item's last stop lasts this long."""
    try:
        length = parse_duration(text, Notation(".")) * problem.hour / 3600
        if length < 0:
            raise ValueError("it must not be negative")
    except ValueError as error:
        raise InputError(f"problem.{WINDOW_LENGTH}={text}: {error}") from None

    def resized(windows: Sequence[Window]) -> list[Window]:
        return ordered(
            (a, a + length) if isfinite(a) and isfinite(b) else (a, b) for a, b in windows
        )

    items = [
        replace(item, pickup_window=resized(item.pickup_window))
        if item.delivery is None
        else replace(item, delivery_window=resized(item.delivery_window))
        for item in problem.items
    ]
    return replace(problem, items=items)
