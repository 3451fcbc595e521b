"""YAML or JSON as a tree of nodes in which every scalar is still text."""

import json
from pathlib import Path
from typing import Any

import yaml

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.tables.text import MEGABYTE, read_bytes
from tdvrp.text import decode

MAX_BYTES = 64 * MEGABYTE
MAX_DEPTH = 20
MAX_VALUES = 3_000_000
LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")
}


def read_document(path: Path, reading: Reading, encoding: str | None = None) -> Node:
    """The tree of a YAML or JSON file."""
    return _parsed(decode(read_bytes(path, MAX_BYTES), path, encoding), path, reading)


def content_of(data: bytes, name: str) -> Any:
    """Return the bytes of a YAML or JSON file as dicts, lists, text and None."""

    def plain(node: Node) -> Any:
        if isinstance(node.value, dict):
            return {key: plain(child) for key, child in node.value.items()}
        return list(map(plain, node.value)) if isinstance(node.value, list) else node.value

    reading = Reading(name, None)
    root = _parsed(decode(data, name), Path(name), reading)
    reading.refuse_faults()
    return plain(root)


def _parsed(text: str, path: Path, reading: Reading) -> Node:
    try:
        return _Composer(text, path, reading).document()
    except yaml.YAMLError as error:
        refusal = _syntax_error(error, text, path)
    try:  # YAML lacks a little of JSON, such as the escapes for emoji
        text = json.dumps(json.loads(text, parse_float=str, parse_int=str), ensure_ascii=False)
        return _Composer(text, path, reading, numbered=False).document()
    except (ValueError, RecursionError, yaml.YAMLError):
        raise refusal from None


def _syntax_error(error: yaml.YAMLError, text: str, path: Path) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return InputError(f"{path}: this is not YAML or JSON ({str(error).splitlines()[0]})")
    line = error.problem_mark.line
    cause = f"{error.problem}"
    if error.context and error.context_mark:
        cause += f" {error.context} from line {error.context_mark.line + 1}"
    lines = text.splitlines()
    if "\t" in "".join(lines[line : line + 1]):
        cause += "; indent with spaces, not tabs"
    elif "\N{NO-BREAK SPACE}" in "".join(lines[max(0, line - 1) : line + 1]):
        cause += "; replace the no-break space in this line or the one above by a plain one"
    return InputError(f"{path}, line {line + 1}: this is not valid YAML or JSON: {cause}")


class _Composer:
    """Builds nodes from the parser's events, counting an alias as all that it stands for."""

    def __init__(self, text: str, path: Path, reading: Reading, numbered: bool = True) -> None:
        self.next_event = LOADER(text).get_event
        self.origin = Origin(str(path))
        self.reading = reading
        self.numbered = numbered
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.values = 0

    def document(self) -> Node:
        self.next_event()
        if isinstance(self.next_event(), yaml.StreamEndEvent):
            raise InputError(f"{self.origin.file}: the file is empty")
        root = self._node(self.next_event(), "", 0)
        self.next_event()
        if not isinstance(event := self.next_event(), yaml.StreamEndEvent):
            raise self._refusal(event, "a second document begins here; a file holds one")
        return root

    def _node(self, event: Any, key: str, depth: int) -> Node:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._refusal(event, f"no complete &{event.anchor} comes before this alias")
            node, size = self.anchors[str(event.anchor)]
            self._count(event, size)
            return node._replace(key=key)
        if event.tag not in TAGS:
            raise self._refusal(event, f"the tag {event.tag} is not allowed")
        before = self.values
        self._count(event, 1)
        node = Node(self._value(event, key, depth), self.origin, self._line(event), key)
        if event.anchor:
            self.anchors[event.anchor] = node, self.values - before
        return node

    def _value(self, event: Any, key: str, depth: int) -> Any:
        if isinstance(event, yaml.ScalarEvent):
            text = event.value.strip()
            return None if not text or (not event.style and text in ("null", "~")) else text
        if depth >= MAX_DEPTH:
            raise self._refusal(event, f"the nesting is deeper than the limit of {MAX_DEPTH}")
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(depth + 1)
        nodes = []
        while not isinstance(event := self.next_event(), yaml.SequenceEndEvent):
            nodes.append(self._node(event, key, depth + 1))
        return nodes

    def _mapping(self, depth: int) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        while not isinstance(event := self.next_event(), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refusal(event, "a key must be plain text")
            key = event.value.strip()
            node = self._node(self.next_event(), key, depth)
            if key == "<<":
                for base in node.value if isinstance(node.value, list) else [node]:
                    if not isinstance(base.value, dict):
                        raise self._refusal(event, "<< can only merge keys with their values")
                    merged = base.value | merged
                continue
            node = Node(node.value, self.origin, self._line(event), key)
            if key in own:
                self.reading.fault(node, f"{key!r} is given twice")
            own[key] = node
        return merged | own

    def _count(self, event: Any, values: int) -> None:
        self.values += values
        if self.values > MAX_VALUES:
            raise self._refusal(
                event,
                f"with its aliases expanded, the file has more than the limit of {MAX_VALUES:,} "
                "values; put large tables in CSV files",
            )

    def _line(self, event: Any) -> int:
        return event.start_mark.line + 1 if self.numbered else 0

    def _refusal(self, event: Any, cause: str) -> InputError:
        return InputError(f"{Node(None, self.origin, self._line(event)).place}: {cause}")
