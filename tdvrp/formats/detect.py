"""Recognise a problem's format from the content of its file."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks.dabia import read_dabia
from tdvrp.formats.benchmarks.lilim import read_lilim
from tdvrp.formats.benchmarks.mamut import read_mamut
from tdvrp.formats.benchmarks.solomon import read_solomon
from tdvrp.formats.benchmarks.vrplib import read_vrplib
from tdvrp.formats.benchmarks.vrptdt import read_vrptdt
from tdvrp.model.problem import Problem
from tdvrp.model.validation.problem import validate

_JSON_HINT = re.compile(r'"(num_customers|cluster_\w+|depot|routes|tours)"\s*:')
_VRPLIB = re.compile(r"^[ \t]*(DIMENSION[ \t]*:|EDGE_WEIGHT_TYPE[ \t]*:|[A-Z_]+_SECTION\b)", re.M)
_SOLOMON = re.compile(r"^[ \t]*VEHICLE[ \t]*\n\s*NUMBER[ \t]+CAPACITY", re.M | re.I)
_LILIM = re.compile(r"\s*\d+[ \t]+[\d.]+[ \t]+[\d.]+[ \t]*\n")
_SOL = re.compile(r"^Route *#? *\d+ *:", re.M)
_YAML = re.compile(r"""^[ \t]*(\{|["']?[\w$]+["']?[ \t]*:)""", re.M)
_NOT_A_PROBLEM = "this is a plan, not a problem"


def read_problem(
    path: str | PathLike[str], progress: Callable[[str], None] | None = None
) -> Problem:
    """Read a problem file or a benchmark instance. `progress` hears what is being read."""
    path = Path(path)
    with read.naming(path):
        problem = _read_benchmark(path, progress or (lambda message: None))
        if problem is not None:
            validate(problem)
            return problem
    from tdvrp.formats.problem_file import read_problem_file

    return read_problem_file(path, progress)


def _read_benchmark(path: Path, progress: Callable[[str], None]) -> Problem | None:
    """None for what looks like a problem file."""
    text = read.read_text(path)
    head = text[:4096]
    if not text.strip():
        raise InputError("the file is empty")
    if head.lstrip().startswith("{"):
        return _read_json(path, text, progress) if _JSON_HINT.search(text) else None
    if _VRPLIB.search(head):
        return read_vrplib(path, text)
    if _SOLOMON.search(head):
        return read_solomon(path, text)
    if _LILIM.match(head):
        return read_lilim(path, text)
    if _SOL.search(head):
        raise InputError(_NOT_A_PROBLEM)
    if "\0" not in head and _YAML.search(text):
        return None
    raise InputError(
        "the format is not known. Expected a problem file (YAML or JSON), or an instance in the "
        "MAMUT, vrptdt, Dabia, VRPLIB, Solomon or Li-Lim format"
    )


def _read_json(path: Path, text: str, progress: Callable[[str], None]) -> Problem | None:
    try:
        data = read.parse_json(text)
    except InputError:
        if re.search(r'"(num_customers|cluster_\w+|earliest_delivery)"', text):
            raise
        return None
    if str(data.get("format")).startswith("mamut-"):
        raise InputError("this is a sidecar. Give the .vrp.json file that names it")
    if "num_customers" in data:
        return read_mamut(path, data, progress)
    if "cluster_speeds" in data or "digraph" in data:
        return read_dabia(path, data)
    if "vehicles" in data:
        return None
    if "depot" in data and "items" in data:
        return read_vrptdt(path, data, progress)
    if "tours" in data or "routes" in data:
        raise InputError(_NOT_A_PROBLEM)
    return None
