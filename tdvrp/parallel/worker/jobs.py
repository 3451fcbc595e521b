"""The messages between a coordinator and its workers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.state.candidate import Candidate, Itinerary
from tdvrp.search.statistics import Usage


class Annealing(NamedTuple):
    """The fields of a `Walk` that decide what it accepts."""

    temperature: float
    progress: float
    pressure: float
    urgency: float
    pressed_level: int = 0
    known_best: float = inf


class TeamLog(NamedTuple):
    """Names the log in shared memory through which a team takes one walk together."""

    name: str
    round: int  # rises for as long as the name stays
    members: int
    seat: int | None = None  # if the members take turns


@dataclass(frozen=True)
class Start:
    """Construct a plan. Its allowance is that of the whole run."""

    initial: Sequence[Itinerary]


@dataclass(frozen=True)
class Improve:
    """Walk on from a part, or from the best that `pool` makes of it. Note `samples` plans."""

    part: PlanPart
    annealing: Annealing
    samples: int = 0
    pool: Sequence[Itinerary] = ()
    log: TeamLog | None = None
    roams: bool = False  # whether the walk makes excursions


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
    lacked_memory: bool = False  # for its team's log, so that it walked alone
    accepted: int = 0  # steps
    left_team: bool = False  # it fell too far behind, or another member kept it waiting
    posts: tuple[int, int] = (0, 0)  # steps that it tried to share, and those that clashed
