"""How values nest. Each kind converts a node and describes itself in JSON Schema."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from tdvrp.formats.problem_file.parsing.reading import MAX_FAULTS, Node, Reading
from tdvrp.formats.problem_file.parsing.spelling import meant_by
from tdvrp.formats.tables.text import fold

Schema = dict[str, Any]
OWN = ""
"""The key of a cell such as `delivery` in a table that also has `delivery.lat`."""


class ValueKind:
    """A kind of value."""

    def convert(self, node: Node, reading: Reading) -> Any:
        """The value. Raises ValueError with the cause."""
        raise NotImplementedError

    def schema(self) -> Schema:
        """The values that an editor should accept."""
        raise NotImplementedError

    @property
    def parts(self) -> Mapping[str, "Key"]:
        """The keys that it may hold."""
        return {}

    def read(self, node: Node, reading: Reading) -> Any:
        """The value, or None once its fault is noted."""
        try:
            return self.convert(node, reading)
        except ValueError as error:
            reading.fault(node, str(error))
            return None


class Key(NamedTuple):
    """What a key holds and means."""

    kind: ValueKind
    meaning: str
    required: bool = False


class Entry(dict[str, Any]):
    """The sound values of a record, and the node that it came from."""

    def __init__(self, node: Node) -> None:
        self.node = node

    def gives(self, key: str) -> bool:
        """Whether the key has a value, sound or not."""
        return key in self.node.value and self.node.value[key].value is not None

    def at(self, key: str) -> Node:
        """Where to report a fault of this key."""
        return self.node.value.get(key, self.node)


@dataclass(frozen=True)
class Scalar(ValueKind):
    """One piece of text, which `parse` converts."""

    parse: Callable[[Node, Reading], Any]
    shape: Schema

    def convert(self, node: Node, reading: Reading) -> Any:
        if not isinstance(node.value, str):
            raise ValueError(f"expected a single value, not {_described(node)}")
        return self.parse(node, reading)

    def schema(self) -> Schema:
        return self.shape


@dataclass(frozen=True)
class Deferred(ValueKind):
    """Stays a node until the rest of the file says how to read it."""

    shape: Schema

    def convert(self, node: Node, reading: Reading) -> Node:
        return node

    def schema(self) -> Schema:
        return self.shape


@dataclass(frozen=True)
class ListOf(ValueKind):
    """A list, text with `|` between its values, or one value alone."""

    element: ValueKind

    def convert(self, node: Node, reading: Reading) -> tuple[Any, ...]:
        values = [self.element.read(each, reading) for each in elements(node)]
        return tuple(value for value in values if value is not None)

    def schema(self) -> Schema:
        return {"anyOf": [self.element.schema(), {"type": "array", "items": self.element.schema()}]}

    @property
    def parts(self) -> Mapping[str, Key]:
        return self.element.parts


@dataclass(frozen=True)
class MapOf(ValueKind):
    """Values under keys of the user's choice; in a cell, `key: value|key: value`.

    If there is an `unnamed` key, the keys are units: a value without one counts under that key,
    and a value may repeat its own, as in `kg: 20 kg`.
    """

    key: ValueKind
    value: ValueKind
    unnamed: str | None = None

    def convert(self, node: Node, reading: Reading) -> dict[Any, Any]:
        values: dict[Any, Any] = {}
        for name, child in self._pairs(node):
            if not name and not self.unnamed:
                raise ValueError(f"expected keys with values, not {_described(child)}")
            key = self.key.read(child.holding(name or self.unnamed), reading)
            if key in values:
                reading.fault(child, f"{name or self.unnamed!r} is given twice")
            if self.unnamed and name[:1].isalpha() and isinstance(child.value, str):
                unit = rf"(?<=\d)\s*{re.escape(name)}$"
                child = child.holding(re.sub(unit, "", child.value, flags=re.IGNORECASE))
            value = self.value.read(child, reading)
            if key is not None and value is not None:
                values[key] = value
        return values

    def _pairs(self, node: Node) -> list[tuple[str, Node]]:
        if isinstance(node.value, list):
            raise ValueError("expected keys with values, not a list")
        children = node.value if isinstance(node.value, dict) else {OWN: node}
        pairs = [(name, child) for name, child in children.items() if name != OWN]
        for each in elements(children[OWN]) if OWN in children else ():
            if not isinstance(each.value, str):
                raise ValueError("a key cannot be empty")
            *name, value = re.split(r"=|:\s", each.value, maxsplit=1)
            pairs.append(("".join(name).strip(), each.holding(value.strip())))
        return pairs

    def schema(self) -> Schema:
        named = {"type": "object", "additionalProperties": self.value.schema()}
        return {"anyOf": [self.value.schema(), named]} if self.unnamed else named


@dataclass(frozen=True)
class KnownKeys(ValueKind):
    """Values under known keys. An empty value counts as an absent one."""

    name: str
    keys: Mapping[str, Key]

    @cached_property
    def required(self) -> list[str]:
        """The keys that must be given."""
        return [name for name, key in self.keys.items() if key.required]

    def convert(self, node: Node, reading: Reading) -> Entry:
        if not isinstance(node.value, dict):
            raise ValueError(f"expected {self.name} as {self._form(node)}, not {_described(node)}")
        entry, listed = Entry(node), {}
        for name, child in node.value.items():
            if name in self.keys:
                value = None if child.value is None else self.keys[name].kind.read(child, reading)
                if value is not None:
                    entry[name] = value
            elif "extra" in self.keys and fold(name) in reading.extra_columns:
                listed[name] = child.value if isinstance(child.value, str) else ""
            else:
                self._refuse_key(name, child, reading)
        if listed:
            entry["extra"] = listed | entry.get("extra", {})
        for name in self.required:
            if not entry.gives(name):
                reading.fault(entry.at(name), f"{self.name} needs {name!r}")
        return entry

    def _form(self, node: Node) -> str:
        names = self.required or list(self.keys)[:2]
        if node.origin.table:
            return "columns such as " + " and ".join(f"{node.key}.{name}" for name in names)
        return "{" + ", ".join(f"{name}: ..." for name in names) + "}"

    def _refuse_key(self, name: str, node: Node, reading: Reading) -> None:
        cause = f"{self.name} has no key {name!r}"
        if name == OWN and node.origin.table:
            reading.fault(
                node, f"give {self.name} in one column or in its parts' columns, not both"
            )
        elif name.isdigit() and node.value is None:
            reading.fault(node, f"{cause}; between braces, write decimals with a point")
        elif len(reading.faults) < MAX_FAULTS and (meant := meant_by(fold(name), self.keys)):
            reading.fault(node, f"{cause}; did you mean {meant!r}?")
        else:
            reading.fault(node, f"{cause}; choose from {', '.join(self.keys)}")

    def schema(self) -> Schema:
        keys = self.keys.items()
        return {
            "type": "object",
            "properties": {name: {"description": k.meaning, **k.kind.schema()} for name, k in keys},
            "required": self.required,
            "additionalProperties": False,
        }

    @property
    def parts(self) -> Mapping[str, Key]:
        return self.keys


def elements(node: Node) -> list[Node]:
    """The nodes of anything that may stand for a list."""
    if isinstance(node.value, str):
        return [node.holding(text) for part in node.value.split("|") if (text := part.strip())]
    return node.value if isinstance(node.value, list) else [node]


def _described(node: Node) -> str:
    if isinstance(node.value, str):
        return repr(node.value)
    if node.value is None:
        return "an empty value"
    return "a list" if isinstance(node.value, list) else "keys with values"
