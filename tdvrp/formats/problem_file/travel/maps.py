"""The keys of travel on a map, as the road code takes them."""

from pathlib import Path
from typing import Any

from tdvrp.formats.problem_file.keys import TRACE_TABLES
from tdvrp.formats.problem_file.parsing.kinds import Entry, ListOf, MapOf
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import FILE, TIME
from tdvrp.roads.source import MapSource, SpeedFile, TraceLayout


def map_source(keys: Entry, reading: Reading) -> MapSource:
    """Return the map and its files. It is sound only if no fault was noted."""
    traffic: str | Path = keys["traffic"].value if "traffic" in keys else MapSource.traffic
    if str(traffic).endswith((".yaml", ".yml")):
        traffic = _file(keys["traffic"], reading)
    traces = _traces(keys["traces"], reading) if "traces" in keys else {}
    layout = (
        tuple(traces.get("columns", {}).items()),
        traces.get("encoding"),
        traces.get("timezone"),
    )
    return MapSource(
        map=_file(keys["map"], reading),
        speeds=_speeds(keys["speeds"], reading) if "speeds" in keys else (),
        traffic=traffic,
        kinds=tuple((name, _file(node, reading)) for name, node in keys.get("kinds", {}).items()),
        max_snap_meters=keys.get("max_snap_meters", MapSource.max_snap_meters),
        traces=tuple(_file(node, reading) for node in traces.get("files", ())),
        timezone=keys.get("timezone"),
        arcs=keys.get("arcs"),
        trace_layout=TraceLayout(*layout),
    )


def _traces(node: Node, reading: Reading) -> dict[str, Any]:
    """Return the keys of the long form. Names of files alone are short for it."""
    if isinstance(node.value, dict):
        return TRACE_TABLES.convert(node, reading)
    return {"files": ListOf(FILE).convert(node, reading)}


def _speeds(node: Node, reading: Reading) -> tuple[SpeedFile, ...]:
    if not isinstance(node.value, dict):
        return tuple(SpeedFile(_file(file, reading)) for file in ListOf(FILE).read(node, reading))
    files = MapOf(TIME, FILE).read(node, reading) or {}
    for moment, file in files.items():
        if not moment.daily:
            reading.fault(file, "a speed file's time must be a clock time before 24:00")
    return tuple(SpeedFile(_file(file, reading), moment.seconds) for moment, file in files.items())


def _file(node: Node, reading: Reading) -> Path:
    with reading.noting():
        return reading.locate(node)[0]
    return Path()
