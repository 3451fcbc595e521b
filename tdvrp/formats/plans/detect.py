"""Recognise the form of a plan from the content of its file."""

import re
from os import PathLike
from pathlib import Path

from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.plans.plan_json import read_plan
from tdvrp.formats.plans.sol import read_sol
from tdvrp.formats.vroom import routes as vroom
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem

_VROOM_HINT = re.compile(r'"(routes|jobs|shipments)"\s*:\s*\[')


def claims_times(path: str | PathLike[str]) -> bool:
    """Whether the file is a `solution.json`, whose times and costs `check` compares."""
    with read.naming(path):
        text = read.read_text(Path(path))
        if not text.lstrip().startswith("{"):
            return Path(path).suffix == ".json"
        return not (_VROOM_HINT.search(text) and vroom.has_routes(read.parse_json(text)))


def read_any_plan(problem: Problem, path: str | PathLike[str], *, earlier: bool = False) -> Plan:
    """A `solution.json` as it is, or the routes of any other form of plan, timed afresh.

    An `earlier` plan may name items that the problem no longer has.
    """
    if claims_times(path):
        return read_plan(path)
    with read.naming(path):
        text = read.read_text(Path(path))
        if text.lstrip().startswith("{"):
            return evaluate(problem, vroom.read_routes(problem, read.parse_json(text), earlier))
    return evaluate(problem, read_sol(problem, path))
