"""The instances of Dabia et al., in the JSON form of Lera-Romero, Miranda Bront and Soulignac."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS


def read_dabia(path: Path, data: Mapping[str, Any]) -> Problem:
    """Least total duration. The file's last vertex, a copy of the depot, becomes location 0."""
    end = read.integer(data, "end_depot", 1, MAX_LOCATIONS)
    if read.integer(data, "start_depot") != 0:
        raise InputError("start_depot must be 0")
    graph = read.entry(data, "digraph", dict)
    points = read.array(graph, "coordinates", end + 1, 2, least=-read.MAX_NUMBER)
    demands = read.array(data, "demands", end + 1)[:end]
    services = read.array(data, "service_times", end + 1)[:end]
    windows = read.array(data, "time_windows", end + 1, 2)
    windows[0, 1] = min(windows[0, 1], windows[end, 1])
    shift, windows = parts.within_horizon(windows[:end], services, read.array(data, "horizon", 2))
    vehicle = Vehicle(
        "vehicle",
        count=read.integer(data, "vehicle_count", least=1),
        shift=shift,
        capacity={parts.LOAD: float(read.array(data, "capacity"))},
        cost_per_hour=parts.UNKNOWN_UNIT,
    )
    return Problem(
        _travel(data, end + 1),
        [vehicle],
        parts.deliveries(demands, services, windows),
        parts.plane_locations(points[:end]),
        hour=parts.UNKNOWN_UNIT,
        tolerance=0.0,
        name=str(data.get("instance_name", path.stem)),
        benchmark="dabia",
    )


def _travel(data: Mapping[str, Any], size: int) -> Travel:
    roads = read.array(data["digraph"], "arcs", size, size) > 0
    lengths = _one_depot(np.where(roads, read.array(data, "distances", size, size), np.inf))
    classes = _one_depot(read.array(data, "clusters", size, size, least=-1))
    periods = read.array(data, "speed_zones", None, 2)
    speeds = read.array(data, "cluster_speeds", None, len(periods))
    return parts.profiled(lengths, periods, speeds, classes)


def _one_depot(matrix: Floats) -> Floats:
    merged = matrix[:-1, :-1].copy()
    merged[:, 0] = matrix[:-1, -1]
    np.fill_diagonal(merged, 0)
    return merged
