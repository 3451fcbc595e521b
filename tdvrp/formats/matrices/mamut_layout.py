"""The canonical layout of MAMUT's sidecars. Checksums are taken over it, whatever a file's own."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from tdvrp.errors import InputError


class SidecarKind(NamedTuple):
    """A kind of sidecar: its `format`, the keys that follow the version, and that of the rows."""

    marker: str
    keys: tuple[str, ...]
    rows: str


ARCS = SidecarKind(
    "mamut-td-atf",
    ("instance_name", "benchmark_name", "horizon", "num_customers", "generator"),
    "arcs",
)
CLASSES = SidecarKind(
    "mamut-td-igp-categories",
    ("base_name", "benchmark_name", "num_customers", "num_categories", "generator"),
    "categories",
)
CLOSING = b"\n    ]\n}\n"


def check_header(header: Mapping[str, Any], kind: SidecarKind, size: int) -> None:
    """Refuse a sidecar of another kind, version or number of locations."""
    wanted = {"format": kind.marker, "format_version": 1, "num_customers": size - 1}
    for key, value in wanted.items():
        if header.get(key) != value:
            raise InputError(f"{key} is {header.get(key)!r:.40}, but must be {value!r}")


def opening(header: Mapping[str, Any], kind: SidecarKind) -> bytes:
    """All that comes before the first row."""
    keys = ("format", "format_version", *kind.keys)
    lines = (f'    "{key}": {json.dumps(header.get(key, {}), sort_keys=True)},\n' for key in keys)
    return ("{\n" + "".join(lines) + f'    "{kind.rows}": [').encode()


def line(row: object) -> bytes:
    """A row, from the line break before it."""
    return f"\n        {json.dumps(row)}".encode()


def digest(head: bytes, rows: Iterable[object]) -> str:
    """The SHA-256 of the sidecar with this `opening` and these rows."""
    sha = hashlib.sha256(head)
    for index, row in enumerate(rows):
        sha.update(b"," + line(row) if index else line(row))
    sha.update(CLOSING)
    return sha.hexdigest()


def verify(expected: object, found: str) -> None:
    """Refuse a sidecar whose checksum is not the one that its instance gives."""
    if expected != found:
        raise InputError(
            f"the checksum does not match: the instance gives {expected!s:.64}, the file has "
            f"{found}. It is damaged, or belongs to another instance"
        )
