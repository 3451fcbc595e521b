"""MAMUT-routing's time-dependent instances: a `.vrp.json` file and its sidecar."""

import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.matrices import mamut_layout as layout
from tdvrp.model.problem import Location, Problem, Vehicle
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS

_HOUR = {"millisecond": 3_600_000.0, "second": 3600.0, "minute": 60.0}


def read_mamut(path: Path, data: Mapping[str, Any], progress: Callable[[str], None]) -> Problem:
    """Least total duration, plus the fixed cost of each tour, in the file's unit of time."""
    size = read.integer(data, "num_customers", 1, MAX_LOCATIONS - 1) + 1
    if data.get("depot", 0) != 0:
        raise InputError("depot must be 0")
    points = read.array(data, "coordinates", size, 2, least=-read.MAX_NUMBER)
    services = read.array(data, "service_times", size)
    always = {"time_windows": [[0, parts.ENDLESS]] * size}
    windows = read.array({**always, **data}, "time_windows", size, 2)
    shift, windows = parts.within_horizon(windows, services, read.array(data, "horizon", 2))
    notes = read.entry(data, "metadata", dict) if data.get("metadata") else {}
    hour = _HOUR.get(str(notes.get("time_unit")).removesuffix("s"), parts.UNKNOWN_UNIT)
    unlimited, free = data.get("num_vehicles") is None, data.get("fleet_fixed_cost") is None
    vehicle = Vehicle(
        "vehicle",
        count=None if unlimited else read.integer(data, "num_vehicles", least=1),
        shift=shift,
        capacity={parts.LOAD: float(read.array(data, "vehicle_capacity"))},
        fixed_cost=0.0 if free else float(read.array(data, "fleet_fixed_cost")),
        cost_per_hour=hour,
    )
    return Problem(
        vehicles=[vehicle],
        items=parts.deliveries(read.array(data, "demands", size), services, windows),
        locations=_locations(points, str(notes.get("coordinates_convention"))),
        travel=_travel(path, data, points, progress),
        hour=hour,
        tolerance=0.0,
        name=str(data.get("instance_name", path.stem)),
        benchmark="mamut",
    )


def _locations(points: Floats, convention: str) -> list[Location]:
    if not convention.startswith("[longitude, latitude]"):
        return parts.plane_locations(points)
    return [Location(str(index), lat, lon) for index, (lon, lat) in enumerate(points.tolist())]


def _travel(
    path: Path, data: Mapping[str, Any], points: Floats, progress: Callable[[str], None]
) -> Travel:
    td = read.entry(data, "td", dict)
    model = read.entry(td, "model", str)
    if model == "atf-ndcpwlf":
        from tdvrp.formats.matrices.mamut_arcs import read_arcs

        sidecar = _sidecar(path, td, "atf_path")
        with read.naming(f"sidecar {sidecar}"):
            return read_arcs(sidecar, len(points), data["horizon"], td.get("atf_sha256"), progress)
    if model == "igp-profile":
        periods = read.array(td, "time_periods", None, 2)
        speeds = read.array(td, "speeds", None, len(periods))
        sidecar = _sidecar(path, td, "categories_path")
        with read.naming(f"sidecar {sidecar}"):
            classes = _classes(sidecar, len(points), td.get("categories_sha256"))
        return parts.profiled(parts.euclidean(points), periods, speeds, classes)
    raise InputError(f"td.model is {model!r}, but only atf-ndcpwlf and igp-profile can be read")


def _sidecar(path: Path, td: Mapping[str, Any], key: str) -> Path:
    name = read.entry(td, key, str)
    if not name.isprintable():
        raise InputError(f"{key} is not a file's name: {name!r}")
    return path.parent / name


def _classes(path: Path, size: int, checksum: str | None) -> NDArray[np.uint8]:
    text = read.read_text(path)
    data = read.parse_json(text)
    layout.check_header(data, layout.CLASSES, size)
    rows = read.entry(data, "categories", list)
    if len(rows) != size:
        raise InputError(f"categories must have {size} rows, not {len(rows)}")
    for index, row in enumerate(rows):
        if not (isinstance(row, str) and len(row) == size and row.isascii() and row.isdigit()):
            raise InputError(f"categories[{index}] must be {size} digits")
    if checksum not in (None, hashlib.sha256(text.encode()).hexdigest()):
        layout.verify(checksum, layout.digest(layout.opening(data, layout.CLASSES), rows))
    return np.frombuffer("".join(rows).encode(), np.uint8).reshape(size, size) - np.uint8(ord("0"))
