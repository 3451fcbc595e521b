"""MAMUT's sidecar of arrival time functions, streamed into arrays."""

import codecs
import hashlib
import json
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import chain
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.matrices import mamut_layout as layout
from tdvrp.formats.matrices.arc_table import ArcTable
from tdvrp.formats.matrices.mamut_scanner import scan_arcs
from tdvrp.model.travel.matrices import Travel

CHUNK = 4 << 20
"""Bytes read at once. Neither the header nor an arc may be longer."""

_OPENING = re.compile(rb'"arcs"\s*:\s*\[(?=\s*\[)')
_ARC = re.compile(rb"\s*,\s*(\[[^][]*\[[^][]*\]\s*,\s*\[[^][]*\]\s*\])")


def read_arcs(
    path: Path,
    size: int,
    horizon: Sequence[float],
    checksum: str | None,
    progress: Callable[[str], None],
) -> Travel:
    """The travel between `size` locations. Every arc must span `horizon`."""
    sha = hashlib.sha256()
    with closing(_chunks(path, sha.update)) as chunks:
        start = next(chunks, b"")
        found = _OPENING.search(start)
        if not found:
            raise InputError("this is not a sidecar of arrival time functions: it lists no arcs")
        head = start[: found.end()]
        table = ArcTable(size)
        tail = _fill(table, chain([b"," + start[found.end() :]], chunks), progress)
    header = read.parse_json(head.removeprefix(codecs.BOM_UTF8) + tail)
    layout.check_header(header, layout.ARCS, size)
    travel = table.finish()
    if checksum not in (None, sha.hexdigest()):
        opening = layout.opening({**header, "horizon": list(map(float, horizon))}, layout.ARCS)
        canonical = start.startswith(opening + layout.line(next(_rows(table))))
        if canonical and tail == layout.CLOSING:
            layout.verify(checksum, sha.hexdigest())
        layout.verify(checksum, layout.digest(opening, _rows(table)))
    _check_span(table, horizon)
    return travel


def _chunks(path: Path, hash_more: Callable[[bytes], None]) -> Generator[bytes, None, None]:
    """A thread unpacks and hashes each chunk while the caller scans the one before it."""
    with read.open_packed(path) as file, ThreadPoolExecutor(1) as thread:

        def fetch() -> bytes:
            chunk = file.read(CHUNK)
            hash_more(chunk)
            return chunk

        coming = thread.submit(fetch)
        while chunk := coming.result():
            coming = thread.submit(fetch)
            yield chunk


def _fill(table: ArcTable, chunks: Iterator[bytes], progress: Callable[[str], None]) -> bytes:
    """Read all arcs, and return the text after the last."""
    text, arc, arcs = b"", 0, table.size**2
    for chunk in chunks:
        text += chunk
        table.reserve(arc, len(text) // 2)
        view, at = np.frombuffer(text, np.uint8), 0
        while True:
            at, arc = scan_arcs(view, at, arc, table.size, table.offsets, table.points)
            unusual = _ARC.match(text, at) if arc < arcs else None
            if not unusual:
                break
            _parse_arc(table, arc, unusual[1])
            at, arc = unusual.end(), arc + 1
        text = text[at:]
        if len(text) > CHUNK:
            break
        progress(f"reading travel times, {100 * arc // arcs}%")
    if arc < arcs:
        raise InputError(f"{table.name(arc)} is missing: the file is cut short or damaged there")
    if not text.lstrip().startswith(b"]") or len(text) > CHUNK:
        raise InputError(f"the list of arcs must end after those of {table.size} locations")
    return text


def _parse_arc(table: ArcTable, arc: int, text: bytes) -> None:
    with read.naming(table.name(arc)):
        try:
            origin, target, departures, arrivals = json.loads(text)
        except (ValueError, RecursionError):
            raise InputError("expected [from, to, departures, arrivals]") from None
        if (origin, target) != divmod(arc, table.size):
            raise InputError(f"found the arc from {origin} to {target} in its place")
        table.put(arc, departures, arrivals)


def _check_span(table: ArcTable, horizon: Sequence[float]) -> None:
    departures = table.points[:, 0]
    for origin in range(table.size):
        arcs = origin * table.size + np.delete(np.arange(table.size), origin)
        firsts, lasts = departures[table.offsets[arcs]], departures[table.offsets[arcs + 1] - 1]
        short = arcs[(firsts > horizon[0]) | (lasts < horizon[1])]
        if len(short):
            raise InputError(f"{table.name(short[0])} does not span the horizon, {horizon}")


def _rows(table: ArcTable) -> Iterator[list[object]]:
    for arc in range(table.size**2):
        points = table.points[table.offsets[arc] : table.offsets[arc + 1]]
        if len(points):
            yield [*divmod(arc, table.size), *points.T.tolist()]
