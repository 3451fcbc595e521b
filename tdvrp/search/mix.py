"""The operators of one search, and whose turn it is.

Turns follow from counted work and gains, never from the clock, so that a run can be repeated.
"""

import os
import tokenize
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf, nextafter
from pathlib import Path
from time import perf_counter
from typing import Any

from tdvrp.errors import InputError
from tdvrp.hints import require_known
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.catalogue import Operator, built_in, names
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import checked
from tdvrp.search.stages.timekeeper import BATCH_TICKS
from tdvrp.search.statistics import Usage

_OVERRUN = 4  # a batch ends once it has taken this many times the ticks that were planned
_MEMORY = 0.98  # of an operator's recent gain and work, with each of its batches


def embed_files(options: Operators) -> Operators:
    """Add the text of each user's file as `source`: workers may not see this machine's files."""
    return replace(options, mix={name: _embedded(name, each) for name, each in options.mix.items()})


def _embedded(name: str, entry: Any) -> Any:
    if not isinstance(entry, Mapping) or "file" not in entry or entry.get("weight") == 0:
        return entry
    file, place = entry["file"], f"operators.mix.{name}.file"
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"{place}={file!r}: expected the path of a Python file")
    source = entry.get("source")
    if not isinstance(source, str):
        source = _read_source(str(file), place)
    return {**entry, "file": str(file), "source": source}


def _read_source(file: str, place: str) -> str:
    try:
        with tokenize.open(Path(file).expanduser()) as stream:
            return stream.read()
    except OSError as error:
        raise InputError(f"{place}: cannot read {file}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{place}: {file} is not Python text in UTF-8: {error}") from None


def operators_of(options: Operators) -> list[Operator]:
    """Check the mix, and import its operators. One with weight 0, or set to null, is left out."""
    entries = {name: entry for name, entry in options.mix.items() if entry is not None}
    operators = [each for pair in entries.items() if (each := _operator(*pair))]
    if not operators:
        raise InputError("operators.mix: no operator has a weight above 0")
    for name in options.construction.improve:
        require_known(name, entries, "operators.construction.improve")
    return operators


def _operator(name: str, entry: Mapping[str, Any]) -> Operator | None:
    place = f"operators.mix.{name}"
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}={entry!r}: expected keys with values, such as weight")
    parameters = dict(entry)
    weight = checked(parameters.pop("weight", 1.0), float, f"{place}.weight")
    if "file" not in entry:
        require_known(name, names(), "operators.mix")
    if weight == 0:
        return None
    if "file" in entry:
        from tdvrp.search.config.plugins import (
            plugin_operator,  # its kernels compile only if needed
        )

        return plugin_operator(name, weight, _embedded(name, entry))
    module = built_in(name)
    defaults = module.Parameters._defaults
    for key, value in parameters.items():
        require_known(key, ["weight", *defaults], place)
        parameters[key] = checked(value, type(defaults[key]), f"{place}.{key}")
    return Operator(name, weight, module, parameters)


@dataclass
class _Entry:
    operator: Operator
    run: Callable[[], None]
    usage: Usage = field(default_factory=Usage)
    due: float = 0.0  # its work so far, over its share
    recent_gain: float = 0.0
    recent_work: float = 0.0


class Mix:
    """Runs operators on a walk, a batch at a time.

    If `most_ticks` is set, an iteration that takes more ticks than that counts as several.
    """

    def __init__(
        self, walk: Walk, operators: list[Operator], adaptation: float, most_ticks: float = 0.0
    ) -> None:
        self.walk, self.adaptation = walk, max(adaptation, 1.0)
        self.most_ticks = most_ticks or inf
        fitting = [each for each in operators if each.applies(walk.solution.instance)]
        self.entries = {each.name: _Entry(each, each.bind(walk)) for each in fitting or operators}
        self._lead = max(self.entries.values(), key=lambda entry: entry.operator.weight)

    @property
    def usage(self) -> dict[str, Usage]:
        """What each operator has done."""
        return {name: entry.usage for name, entry in self.entries.items()}

    def step(self, most: float) -> None:
        """Run the operator that is due, for up to `most` iterations."""
        entry = min(self.entries.values(), key=lambda each: each.due)
        gain, work = self.run(
            entry.operator.name, min(most, BATCH_TICKS / self.walk.ticks_per_iteration)
        )
        entry.recent_gain = _MEMORY * entry.recent_gain + gain
        entry.recent_work = _MEMORY * entry.recent_work + work
        entry.due += work / (entry.operator.weight * self._favour(entry))

    def run(self, name: str, iterations: float) -> tuple[float, float]:
        """Run one operator for about this much work. Returns its gain and the work done."""
        walk, entry = self.walk, self.entries[name]
        scratch, usage = walk.solution.scratch, entry.usage
        before, ticks, started = walk.work, scratch.ticks, perf_counter()
        walk.until = max(before + iterations, nextafter(before, inf))  # at least one step
        walk.calls, walk.improvements, walk.gain = 0, 0, 0.0
        walk.last_tick = ticks + _OVERRUN * BATCH_TICKS
        entry.run()
        walk.work = max(walk.work, before + (scratch.ticks - ticks) / self.most_ticks)
        gain, work = walk.gain, walk.work - before
        usage.calls += walk.calls
        usage.improvements += walk.improvements
        usage.gain += gain
        usage.work += work
        usage.seconds += perf_counter() - started
        if entry.operator.iterates and work > 0:
            pace = max((scratch.ticks - ticks) / work, 50.0)
            walk.ticks_per_iteration += 0.3 * (pace - walk.ticks_per_iteration)
        if scratch.overflowed:
            scratch.grow()
        return gain, work

    def _favour(self, entry: _Entry) -> float:
        """Its gain for its work, against that of the operator with the largest weight."""
        lead = self._lead
        if lead.recent_gain <= 0.0 or entry.recent_work <= 0.0:
            return 1.0
        ratio = entry.recent_gain / entry.recent_work * lead.recent_work / lead.recent_gain
        return min(max(ratio, 1.0 / self.adaptation), self.adaptation)
