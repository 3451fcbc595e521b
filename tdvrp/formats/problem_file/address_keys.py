"""The keys of street addresses, and of the table of their matches."""

import re
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Key, KnownKeys, MapOf, Schema, ValueKind
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import COORDINATES, TEXT

_NUMBER = re.compile(r"\d{1,6} ?[a-zA-Z]?")


class _Address(ValueKind):
    """Text, or its parts: a list, or a row's cells under their positions in `columns`."""

    def convert(self, node: Node, reading: Reading) -> str:
        parts: Any = node.value
        if isinstance(parts, dict):
            if not node.origin.table:
                raise ValueError("expected the address as text, or a list of its parts")
            parts = [parts[key] for key in sorted(parts)]
        given = parts if isinstance(parts, list) else [node]
        joined = ""
        for text in (TEXT.convert(each, reading) for each in given if each.value):
            if joined:
                is_house = _NUMBER.fullmatch(text) and not re.search(r"\d", joined)
                follows_number = _NUMBER.fullmatch(joined.rpartition(", ")[2])
                joined += " " if is_house or follows_number else ", "
            joined += text
        return joined

    def schema(self) -> Schema:
        return {"anyOf": [TEXT.schema(), {"type": "array", "items": TEXT.schema()}]}


ADDRESS = _Address()
ADDRESS_KEYS = {
    "address": Key(ADDRESS, "Looked up on the map, unless there are coordinates; always shown."),
    "pickup_address": Key(ADDRESS, "Likewise, for its pickup."),
    "delivery_address": Key(ADDRESS, "Likewise, for its delivery."),
}
MATCH = KnownKeys(
    "an address",
    {
        "address": ADDRESS_KEYS["address"],
        **COORDINATES,
        "match": Key(TEXT, "How sure the match was."),
        "found": Key(TEXT, "What the map has."),
        "extra": Key(MapOf(TEXT, TEXT), "Other columns."),
    },
)
