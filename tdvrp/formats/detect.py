"""Recognise a problem's format from the content of its file. Large readers load only if needed."""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks.darp import read_darp
from tdvrp.formats.benchmarks.lilim import read_lilim
from tdvrp.formats.benchmarks.rounding import NONE, ROUNDINGS, Rounding, named
from tdvrp.formats.benchmarks.sartori import read_sartori
from tdvrp.formats.benchmarks.solomon import read_solomon
from tdvrp.formats.benchmarks.vrplib.reader import read_vrplib
from tdvrp.model.problem import Problem
from tdvrp.model.validation.problem import validate

_HEAD = 4096
_JSON_HINT = re.compile(r'"(num_customers|cluster_\w+|depot|routes|tours|jobs|shipments)"\s*:')
_VRPLIB = re.compile(r"^[ \t]*(DIMENSION[ \t]*:|EDGE_WEIGHT_TYPE[ \t]*:|[A-Z_]+_SECTION\b)", re.M)
_UNROUNDED = [
    (re.compile(r"^[ \t]*VEHICLE[ \t]*\n\s*NUMBER[ \t]+CAPACITY", re.M | re.I), read_solomon),
    (re.compile(r"\A\s*\d+([ \t]+[\d.]+){2}[ \t]*\n"), read_lilim),
    (re.compile(r"\A\s*\d+([ \t]+[\d.]+){4}[ \t]*\n"), read_darp),
    (re.compile(r"^SIZE[ \t]*:.*^NODES[ \t]*$", re.M | re.S), read_sartori),
]
_SOL = re.compile(r"^Route *#? *\d+ *:", re.M)
_YAML = re.compile(r"""^[ \t]*(\{|["']?[\w$]+["']?[ \t]*:)""", re.M)
_NOT_A_PROBLEM = "this is a plan, not a problem"


def read_problem(
    source: str | PathLike[str] | Mapping[str, Any],
    progress: Callable[[str], None] | None = None,
    *,
    rounding: str | None = None,
    map_file: str | PathLike[str] | None = None,
    folder: str | PathLike[str] | None = None,
    name: str = "problem",
) -> Problem:
    """Read a problem file, a benchmark instance or a VROOM request.

    `progress` hears what is being read. `rounding` replaces a benchmark's own rounding of legs.
    `map_file` gives the roads for a problem that has coordinates alone.

    A mapping is the content of a problem file or a VROOM request, which messages call `name`. The
    files that it names are looked for in `folder`; without one, naming a file is refused. If it has
    travel times of its own, it passes over `map_file`.
    """
    roads = Path(map_file) if map_file else None
    tell = progress or (lambda message: None)
    if not isinstance(source, Mapping):
        return _read_file(Path(source), tell, rounding, roads)
    if rounding is not None:
        raise InputError(f"{name}: rounding={rounding} is for benchmarks")
    return _read_content(source, name, None if folder is None else Path(folder), tell, roads)


def _read_content(
    content: Mapping[str, Any],
    name: str,
    folder: Path | None,
    progress: Callable[[str], None],
    map_file: Path | None,
) -> Problem:
    from tdvrp.formats.problem_file.parsing.reading import Reading
    from tdvrp.formats.problem_file.reader import read_content
    from tdvrp.formats.vroom.reader import is_request, read_vroom

    if not is_request(content):
        return read_content(content, Reading(name, folder, progress), map_file)
    with read.naming(name):
        problem = read_vroom(Path(name), content, map_file, progress)
        validate(problem)
        return problem


def _read_file(
    path: Path, progress: Callable[[str], None], rounding: str | None, map_file: Path | None
) -> Problem:
    chosen = None if rounding is None else named(rounding)
    with read.naming(path):
        text = read.read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        if text[:_HEAD].lstrip().startswith("{"):
            problem = _read_json(path, text, map_file, progress)
        else:
            problem = _read_text(path, text, chosen)
        if map_file and problem is not None and problem.request is None:
            raise InputError(f"map={map_file} is for VROOM's JSON or a problem file")
        if chosen and (problem is None or problem.rounding is None):
            raise InputError(f"rounding={rounding} is for benchmarks with constant travel times")
        if problem is not None:
            validate(problem)
            return problem
    from tdvrp.formats.problem_file.reader import read_problem_file

    return read_problem_file(path, progress, map_file)


def remark(problem: Problem) -> str | None:
    """What a run should say about the way in which the problem was read."""
    if problem.request is not None:
        return "Read as a VROOM request; a run's results have the answer as vroom.json"
    if problem.rounding not in ROUNDINGS:
        return None
    return f"Legs are {ROUNDINGS[problem.rounding].effect} (rounding={problem.rounding})"


def _read_text(path: Path, text: str, rounding: Rounding | None) -> Problem | None:
    """Return the benchmark in this text, or None for what looks like a problem file."""
    head = text[:_HEAD]
    if _VRPLIB.search(head):
        return read_vrplib(path, text, rounding)
    for pattern, reader in _UNROUNDED:
        if pattern.search(head):
            return reader(path, text, rounding or NONE)
    if _SOL.search(head):
        raise InputError(_NOT_A_PROBLEM)
    if _YAML.search(text):
        return None
    raise InputError(
        "the format is not known. Expected a problem file (YAML or JSON), VROOM's JSON, or an "
        "instance in the MAMUT, vrptdt, Dabia, VRPLIB, Solomon, Li-Lim, Sartori-Buriol or "
        "dial-a-ride format"
    )


def _read_json(
    path: Path, text: str, map_file: Path | None, progress: Callable[[str], None]
) -> Problem | None:
    if not _JSON_HINT.search(text):
        return None
    try:
        data = read.parse_json(text)
    except InputError:
        if re.search(r'"(num_customers|cluster_\w+|earliest_delivery|jobs|shipments)"', text):
            raise
        return None
    if str(data.get("format")).startswith("mamut-"):
        raise InputError("this is a sidecar. Give the .vrp.json file that names it")
    if "num_customers" in data:
        from tdvrp.formats.benchmarks.mamut import read_mamut

        return read_mamut(path, data, progress)
    if "cluster_speeds" in data or "digraph" in data:
        from tdvrp.formats.benchmarks.dabia import read_dabia

        return read_dabia(path, data)
    from tdvrp.formats.vroom.reader import is_request, read_vroom

    if is_request(data):
        return read_vroom(path, data, map_file, progress)
    if "vehicles" in data:
        return None
    if "depot" in data and "items" in data:
        from tdvrp.formats.benchmarks.vrptdt import read_vrptdt

        return read_vrptdt(path, data, progress)
    if "tours" in data or "routes" in data:
        raise InputError(_NOT_A_PROBLEM)
    return None
