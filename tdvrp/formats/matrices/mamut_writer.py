"""Writes a matrix as the sidecar of arrival time functions that MAMUT-routing's instances name."""

import gzip
import hashlib
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import replacing
from tdvrp.formats.matrices import mamut_layout as layout
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.roads.geometry import Indices

SUFFIXES = (".atf.json", ".atf.json.gz")


def write_mamut_arcs(ids: Sequence[str], travel: Travel, path: Path) -> str:
    """Write explicit travel whose arcs all cover one span. Returns the instance's `atf_sha256`.

    Vertex `k` is `ids[k]`, and vertex 0 is the depot. The format has no distances.
    """
    offsets, points, size = travel.offsets, travel.points, len(ids)
    if offsets is None or points is None:
        raise ValueError("MAMUT's sidecar holds explicit travel")
    missing = (np.diff(offsets).reshape(size, size) == 0) & ~np.eye(size, dtype=bool)
    for u, v in np.argwhere(missing)[:1]:
        raise InputError(
            f"{path}: MAMUT's format needs every arc, but no road leads from {ids[u]!r} to "
            f"{ids[v]!r}; leave one of them out, or write a .npz file"
        )
    name = path.name.removesuffix(".gz").removesuffix(SUFFIXES[0])
    header = {
        "format": layout.ARCS.marker,
        "format_version": 1,
        "instance_name": name,
        "benchmark_name": "tdvrp",
        "horizon": [float(points[0, 0]), float(points[-1, 0])],
        "num_customers": size - 1,
        "generator": {"name": "tdvrp", "time_unit": "second", "locations": list(ids)},
    }
    digest = hashlib.sha256()
    with replacing(path) as scratch, scratch.open("wb") as raw:
        packed = path.suffix == ".gz"
        with gzip.GzipFile("", "wb", 1, raw, mtime=0) if packed else nullcontext(raw) as file:
            for part in _parts(layout.opening(header, layout.ARCS), size, offsets, points):
                digest.update(part)
                file.write(part)
    return digest.hexdigest()


def _parts(opening: bytes, size: int, offsets: Indices, points: Floats) -> Iterator[bytes]:
    yield opening
    for u in range(size):
        rows = [
            layout.line([u, v, *points[offsets[arc] : offsets[arc + 1]].T.tolist()])
            for v, arc in enumerate(range(u * size, (u + 1) * size))
            if u != v
        ]
        yield b"," * (u > 0) + b",".join(rows)
    yield layout.CLOSING
