"""Finding the objects that a file still holds although they are deleted or out of date.

A history file lists each object's versions one after the other, and JOSM keeps what its user has
deleted with `action="delete"`. The library osmium passes over that attribute, so XML files are
scanned for it here.
"""

import bz2
import gzip
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.parsers import expat

DELETED = -1

_Entry = tuple[str, int, int]
"""An object's type as "n", "w" or "r", its id, and its version or `DELETED`."""

_CHUNK = 1 << 20


def current_versions(path: Path) -> dict[tuple[str, int], int]:
    """Return the version that counts, or `DELETED`, for each deleted or repeated object."""
    is_xml = any(suffix in (".osm", ".osh", ".xml") for suffix in path.suffixes[-2:])
    entries = _xml_entries(path) if is_xml and path.suffix != ".pbf" else _history_entries(path)
    current, before = {}, None
    for kind, number, version in entries:
        if version == DELETED or (kind, number) == before:
            current[kind, number] = version
        before = kind, number
    return current


def _xml_entries(path: Path) -> Iterator[_Entry]:
    entries: list[_Entry] = []

    def start(name: str, values: dict[str, str]) -> None:
        if name in ("node", "way", "relation"):
            deleted = values.get("action") == "delete" or values.get("visible") == "false"
            version = DELETED if deleted else int(values.get("version", 0))
            entries.append((name[0], int(values.get("id", 0)), version))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    opener: Any = {".gz": gzip.open, ".bz2": bz2.open}.get(path.suffix, open)
    with opener(path, "rb") as file:
        while chunk := file.read(_CHUNK):
            parser.Parse(chunk)
            yield from entries
            entries.clear()


def _history_entries(path: Path) -> Iterator[_Entry]:
    import osmium

    objects = osmium.FileProcessor(path.absolute())
    if objects.header.has_multiple_object_versions or ".osh" in path.suffixes:
        for found in objects:
            entry: Any = found
            yield entry.type_str(), entry.id, entry.version if entry.visible else DELETED
