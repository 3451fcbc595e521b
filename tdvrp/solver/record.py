"""`run.json`: what a run was asked, how far it came, and its cost over time."""

import json
from dataclasses import asdict, dataclass, field, replace
from itertools import chain
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.objective import shortfall
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.search.statistics import Progress

FILE = "run.json"
FORMAT_VERSION = 1

RunStatus = Literal["waiting", "running", "stopped", "done", "failed"]

HISTORY = ("seconds", "iterations", "cost", "tours", "unserved")
"""What is kept of each state of the search."""


@dataclass(frozen=True)
class Judgement:
    """How a plan that was made under assumptions, or by another solver, fares on its problem."""

    fingerprint: str
    cost: float
    broken_rules: int
    late_stops: int

    @staticmethod
    def of(problem: Problem, plan: Plan) -> "Judgement":
        """Return the judgement of a plan that the checker has timed on this problem."""
        slacks = (stop.slack or 0.0 for tour in plan.tours for stop in tour.stops if stop.item)
        late = sum(slack < -problem.tolerance for slack in slacks)
        return Judgement(fingerprint(problem), plan.cost, len(plan.violations), late)


@dataclass(frozen=True)
class RunRecord:
    """`inputs` is a digest of the config and of all that it names; `fingerprint` the problem's.

    Times and iterations count on through resumed runs. `setting` is the resolved config by dotted
    key, `environment` has versions, processor and date, and `required_unserved` leaves out the
    optional items. `shortfall` splits it by priority. Older files lack these,
    `tours_first` and `judged`.
    """

    status: RunStatus
    instance: str
    seed: int
    overrides: dict[str, str]
    fingerprint: str = ""
    inputs: str = ""
    cost: float | None = None
    tours: int | None = None
    unserved: int | None = None
    seconds: float = 0.0
    iterations: int = 0
    error: str = ""
    history: list[Progress] = field(default_factory=list)
    setting: dict[str, str] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)
    tours_first: bool = False
    required_unserved: int | None = None
    shortfall: list[int] = field(default_factory=list)
    judged: Judgement | None = None

    @property
    def lacking(self) -> int:
        """The items left out that count against the plan before its cost does."""
        return (self.unserved if self.required_unserved is None else self.required_unserved) or 0


def with_figures(record: RunRecord, problem: Problem, plan: Plan) -> RunRecord:
    """Return the record with the figures by which this plan ranks."""
    missing = shortfall(problem, plan)
    return replace(
        record,
        cost=plan.cost,
        tours=sum(len(tour.stops) > 2 for tour in plan.tours),
        unserved=len(plan.unserved),
        required_unserved=sum(missing),
        shortfall=list(missing),
    )


def write_record(record: RunRecord, folder: Path) -> None:
    """Write the folder's `run.json`."""
    history = [{key: getattr(state, key) for key in HISTORY} for state in record.history]
    content = asdict(replace(record, history=[])) | {"history": history}
    write_text(
        folder / FILE, json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1) + "\n"
    )


def read_record(folder: Path) -> RunRecord:
    """Return the record in a run's folder."""
    record, history = read_record_apart(folder)
    states = [
        Progress("searching", seconds, None, int(iterations), cost, int(tours), int(unserved))
        for seconds, iterations, cost, tours, unserved in history.tolist()
    ]
    return replace(record, history=states)


def read_record_apart(folder: Path) -> tuple[RunRecord, Floats]:
    """Return a record without its history, and that as an array with the columns of `HISTORY`."""
    path = folder / FILE
    try:
        content = json.loads(path.read_bytes())
        if content.pop("format_version") <= FORMAT_VERSION:
            return _parts(content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path}: this is not the record of a run, or it is damaged") from None
    raise InputError(f"{path}: a newer tdvrp wrote this file; upgrade to read it")


def _parts(content: dict[str, Any]) -> tuple[RunRecord, Floats]:
    from tdvrp.conversion import convert

    states = (state for state in content.pop("history") if state["cost"] is not None)
    history = np.fromiter(chain.from_iterable(map(itemgetter(*HISTORY), states)), float)
    record = convert(RunRecord, content, source="json")
    figures = [record.required_unserved, *record.shortfall, *(getattr(record, k) for k in HISTORY)]
    figures += [record.judged.cost, record.judged.broken_rules] if record.judged else []
    if not (all(abs(each or 0) < 1e100 for each in figures) and (abs(history) < 1e100).all()):
        raise ValueError("a figure is out of range")
    return record, history.reshape(-1, len(HISTORY))
