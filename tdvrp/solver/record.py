"""`run.json`: what a run was asked, how far it came, and its cost over time."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.search.statistics import Progress

FILE = "run.json"
FORMAT_VERSION = 1

RunStatus = Literal["waiting", "running", "stopped", "done", "failed"]

_HISTORY = ("seconds", "iterations", "cost", "tours", "unserved")


@dataclass(frozen=True)
class RunRecord:
    """`inputs` is a digest of the config and of all that it names; `fingerprint` the problem's.

    Times and iterations count on through resumed runs. `setting` is the resolved config by dotted
    key, `environment` has versions, processor and date, and `required_unserved` leaves out the
    optional items. Older files lack these and `tours_first`.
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

    @property
    def lacking(self) -> int:
        """The items left out that count against the plan before its cost does."""
        return (self.unserved if self.required_unserved is None else self.required_unserved) or 0


def write_record(record: RunRecord, folder: Path) -> None:
    history = [{key: getattr(state, key) for key in _HISTORY} for state in record.history]
    content = {"format_version": FORMAT_VERSION, **asdict(record), "history": history}
    write_text(folder / FILE, json.dumps(content, indent=1) + "\n")


def read_record(folder: Path) -> RunRecord:
    path = folder / FILE
    try:
        content = json.loads(path.read_bytes())
        if content.pop("format_version") <= FORMAT_VERSION:
            return _record(content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path}: this is not the record of a run, or it is damaged") from None
    raise InputError(f"{path}: a newer tdvrp wrote this file; upgrade to read it")


def _record(content: dict[str, Any]) -> RunRecord:
    from tdvrp.conversion import convert

    history = [{"phase": "searching", **state} for state in content["history"]]
    record = convert(RunRecord, content | {"history": history}, source="json")
    figures = [getattr(each, key) for each in (record, *record.history) for key in _HISTORY]
    if not all(abs(figure or 0) < 1e100 for figure in (*figures, record.required_unserved)):
        raise ValueError("a figure is out of range")
    return record
