"""What a search reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

WITHIN = "/"
"""In `operators`, `a/b` has the part of the figures of `a` that falls to `b`, which it calls."""


@dataclass(frozen=True)
class Progress:
    """The state of a run. `phase` is loading, compiling, starting or searching.

    A history may end in the phase `checked`: the returned plan, whose timetables are the best ones.
    """

    phase: str
    seconds: float = 0.0
    seconds_left: float | None = None
    iterations: int = 0
    cost: float | None = None
    tours: int = 0
    unserved: int = 0


class Standing(NamedTuple):
    """A plan in figures. `missing` counts the required items that it leaves out."""

    missing: int
    cost: float
    tours: int


class Snapshot(NamedTuple):
    """A search between two steps. Under a limit on iterations, all of it repeats with the seed."""

    iterations: float
    current: float  # the cost of the plan at which the search stands
    best: float  # the cost, tours and unserved required items of the best plan so far
    tours: int
    unserved: int
    temperature: float
    acceptance: float  # the share of the steps since the snapshot before that were kept


@dataclass
class Usage:
    """What one operator did in a run. `work` is in iterations, and `gain` in money."""

    calls: int = 0
    improvements: int = 0
    gain: float = 0.0
    work: float = 0.0
    seconds: float = 0.0


@dataclass
class Statistics:
    """A run's cost over time, and each operator's part in it. With `trace`, also its trajectory."""

    history: list[Progress] = field(default_factory=list)
    operators: dict[str, Usage] = field(default_factory=dict)
    iterations: int = 0
    seconds: float = 0.0
    trajectory: list[Snapshot] = field(default_factory=list)


def add_usage(total: dict[str, Usage], more: Mapping[str, Usage], times: int = 1) -> None:
    """Add to each operator's figures, or with `times=-1` take away."""
    for name, usage in more.items():
        before = vars(total.get(name, Usage()))
        total[name] = Usage(**{key: before[key] + times * n for key, n in vars(usage).items()})
