"""The operators of one search. They take turns, each for a batch of steps in compiled code."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, nextafter
from time import perf_counter
from types import MappingProxyType
from typing import Any

import numpy as np

from tdvrp.errors import OperatorError
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.catalogue import AnyOperator, tallies_of
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.operators.plugins.part import Part
from tdvrp.search.config.operators import operators_of
from tdvrp.search.config.options import Operators
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.selection import SELECTIONS, Shares, Turn
from tdvrp.search.stages.timekeeper import BATCH_TICKS
from tdvrp.search.statistics import WITHIN, Usage

_OVERRUN = 4  # a batch ends once it has taken this many times the ticks that were planned


def selection_of(options: Operators) -> Part:
    """A fresh one, unless the config holds an object."""
    if options.selection == "shares":
        return Part(Shares(options.adaptation))
    role = Role("select", ("weights", "random"), SELECTIONS)
    return load_part(options.selection, role, "operators.selection")


@dataclass
class _Entry:
    operator: AnyOperator
    usage: Usage = field(default_factory=Usage)
    inner: dict[str, Usage] = field(default_factory=dict)  # of the operators that it calls


def _read_tallies(
    entry: _Entry, tallies: dict[str, Any], ticks: int, work: float, seconds: float
) -> None:
    """Book what inner operators did in a turn. They share its work and time by their ticks."""
    for name, tally in tallies.items():
        usage, share = entry.inner.setdefault(name, Usage()), tally.ticks / max(ticks, 1)
        usage.calls += tally.calls
        usage.improvements += tally.improvements
        usage.gain += tally.gain
        usage.work += share * work
        usage.seconds += share * seconds
        tally.calls = tally.improvements = tally.gain = tally.ticks = 0


class Mix:
    """Runs the operators that can do something for the walk's problem."""

    def __init__(self, walk: Walk, options: Operators) -> None:
        self.walk = walk
        self._most_ticks = options.stopping.ticks_per_iteration or inf
        self._longest_turn = options.turn or inf
        operators = operators_of(options)
        fitting = [each for each in operators if each.applies(walk.solution.instance)] or operators
        self.entries = {each.name: _Entry(each) for each in fitting}
        self._weights = MappingProxyType({each.name: each.weight for each in fitting})
        self._random = np.random.default_rng(abs(walk.random.state))
        self._select = select = selection_of(options)
        learner = getattr(select.function, "func", select.function)
        self._update = replace(select, function=getattr(learner, "update", lambda *_: None))

    @property
    def usage(self) -> dict[str, Usage]:
        """What each operator has done."""
        usage = {}
        for name, entry in self.entries.items():
            usage[name] = entry.usage
            usage |= {name + WITHIN + inner: each for inner, each in entry.inner.items()}
        return usage

    @cached_property
    def _bound(self) -> dict[str, Callable[[], None]]:
        """The operators with their working memory, which a search without a turn never needs."""
        return {name: entry.operator.bind(self.walk) for name, entry in self.entries.items()}

    def step(self, most: float) -> None:
        """Give one operator a turn of up to `most` iterations."""
        walk, name = self.walk, self._select(self._weights, self._random)
        if not isinstance(name, str) or name not in self.entries:
            known = ", ".join(self.entries)
            raise OperatorError(f"{self._select.label}: it chose {name!r:.60}, not one of {known}")
        accepted, records = walk.accepted, walk.records
        most = min(most, self._longest_turn, BATCH_TICKS / walk.ticks_per_iteration)
        gain, work = self.run(name, most)
        accepted, records = walk.accepted - accepted, walk.records - records
        self._update(Turn(name, walk.calls, accepted, walk.improvements, records, gain, work))

    def run(self, name: str, iterations: float) -> tuple[float, float]:
        """Run one operator for about this much work. Returns its gain and the work done."""
        walk, entry, take_turn = self.walk, self.entries[name], self._bound[name]
        scratch, usage = walk.solution.scratch, entry.usage
        before, ticks, started = walk.work, scratch.ticks, perf_counter()
        walk.until = max(before + iterations, nextafter(before, inf))  # at least one step
        walk.calls, walk.improvements, walk.gain = 0, 0, 0.0
        walk.last_tick = ticks + _OVERRUN * BATCH_TICKS
        if walk.log.is_open:
            walk.log.turns.stride = int(walk.ticks_per_iteration * usage.work / (usage.calls or 1))
        try:
            take_turn()
        finally:
            raise_pending()
        walk.work = max(walk.work, before + (scratch.ticks - ticks) / self._most_ticks)
        gain, work = walk.gain, walk.work - before
        usage.calls += walk.calls
        usage.improvements += walk.improvements
        usage.gain += gain
        usage.work += work
        seconds = perf_counter() - started
        usage.seconds += seconds
        _read_tallies(entry, tallies_of(take_turn), scratch.ticks - ticks, work, seconds)
        if entry.operator.iterates and work > 0:
            pace = max((scratch.ticks - ticks) / work, 50.0)
            walk.ticks_per_iteration += 0.3 * (pace - walk.ticks_per_iteration)
        if scratch.overflowed:
            scratch.grow()
        return gain, work
