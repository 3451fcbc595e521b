"""What a search reports."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Progress:
    """The state of a run. `phase` is loading, compiling, starting or searching."""

    phase: str
    seconds: float = 0.0
    seconds_left: float | None = None
    iterations: int = 0
    cost: float | None = None
    tours: int = 0
    unserved: int = 0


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
    """A run's cost over time, and each operator's part in it."""

    history: list[Progress] = field(default_factory=list)
    operators: dict[str, Usage] = field(default_factory=dict)
    iterations: int = 0
    seconds: float = 0.0
