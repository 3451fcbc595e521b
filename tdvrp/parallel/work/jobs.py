"""The messages between a coordinator and its workers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.search.candidate import Candidate, Itinerary
from tdvrp.search.settings import Usage

Indices = NDArray[np.int64]


class Allowance(NamedTuple):
    """What each worker may spend on a job; None for no limit."""

    seconds: float | None
    iterations: int | None


class Climate(NamedTuple):
    """The fields of a `Walk` that decide what it accepts."""

    temperature: float
    slack: float
    pressure: float
    urgency: float


class Stretch(NamedTuple):
    """A vehicle for a piece of a tour, which it serves from its first action on.

    A location of -1 stands for the tour's own start or end.
    """

    vehicle: int
    start: int
    opens: float
    end: int
    closes: float
    capacity: Indices


@dataclass(frozen=True)
class Part:
    """A plan or some of it. `items` are those of its tours, and the unserved ones that it may add.

    It may use `fleet[type]` vehicles and `tour_limit` in all. With `stretches`, these are its
    vehicle types instead. `penalties` are those of its items while tours are being dissolved.
    """

    tours: Sequence[Itinerary]
    items: Indices
    fleet: Indices
    tour_limit: int
    penalties: NDArray[np.float64] | None = None
    stretches: Sequence[Stretch] = ()


@dataclass(frozen=True)
class Start:
    """Construct a plan. Its allowance is that of the whole run."""

    initial: Sequence[Itinerary]


@dataclass(frozen=True)
class Improve:
    """Walk on from a part, or from the best that `pool` makes of it. Note `samples` plans."""

    part: Part
    climate: Climate
    samples: int = 0
    pool: Sequence[Itinerary] = ()


Job = Start | Improve


@dataclass(frozen=True)
class Outcome:
    """Where a job ended, and the best that it met. `seconds` leaves out its set-up."""

    current: Candidate
    best: Candidate
    penalties: NDArray[np.float64] | None = None
    seen: Sequence[Itinerary] = ()
    usage: Mapping[str, Usage] = field(default_factory=dict)
    work: float = 0.0
    ticks: int = 0
    seconds: float = 0.0


def add_usage(total: dict[str, Usage], more: Mapping[str, Usage], times: int = 1) -> None:
    """Add to each operator's figures, or with `times=-1` take away."""
    for name, usage in more.items():
        before = vars(total.get(name, Usage()))
        total[name] = Usage(**{key: before[key] + times * n for key, n in vars(usage).items()})
