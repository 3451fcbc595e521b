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

Status = Literal["running", "stopped", "done", "failed"]

_HISTORY = {"seconds": float, "iterations": int, "cost": float, "tours": int, "unserved": int}


@dataclass(frozen=True)
class Record:
    """`inputs` is a digest of the config and of all that it names; `fingerprint` the problem's.

    Times and iterations count on through resumed runs.
    """

    status: Status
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


def write_record(record: Record, folder: Path) -> None:
    history = [{key: getattr(state, key) for key in _HISTORY} for state in record.history]
    content = {"format_version": FORMAT_VERSION, **asdict(record), "history": history}
    write_text(folder / FILE, json.dumps(content, indent=1) + "\n")


def read_record(folder: Path) -> Record:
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


def _figure(content: dict[str, Any], key: str) -> Any:
    if not abs(figure := _HISTORY[key](content[key])) < 1e100:
        raise ValueError(key)
    return figure


def _record(content: dict[str, Any]) -> Record:
    history = [
        Progress("searching", **{key: _figure(state, key) for key in _HISTORY})
        for state in content["history"]
    ]
    figures = {key: _figure(content, key) for key in _HISTORY if content[key] is not None}
    texts = {key: str(content[key]) for key in ("status", "instance", "inputs", "error")}
    overrides = {key: str(value) for key, value in content["overrides"].items()}
    fields: dict[str, Any] = figures | texts | {"fingerprint": str(content["fingerprint"])}
    return Record(seed=int(content["seed"]), overrides=overrides, history=history, **fields)
