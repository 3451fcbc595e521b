"""Whose turn it is among the operators.

Turns follow from counted work, gains and seeded random numbers, never from the clock, so that a run
can be repeated.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple, Protocol

from numpy.random import Generator

_MEMORY = 0.98  # of an operator's recent gain and work, with each of its turns


class Turn(NamedTuple):
    """What one operator did in one turn. `work` is in iterations, and `gain` in money."""

    operator: str
    steps: int
    accepted: int
    improved: int
    best: int  # the steps that found the best plan so far
    gain: float
    work: float


class Selection(Protocol):
    """Chooses the next operator. A method `update(turn)`, if it has one, hears of each turn."""

    def __call__(self, weights: Mapping[str, float], random: Generator) -> str:
        """The name of the next operator. `weights` has those of the config, by name."""


class Shares:
    """Each operator gets a share of the work in line with its weight.

    Within a factor of `adaptation`, that share follows what it has lately gained for its work,
    against the operator with the largest weight.
    """

    def __init__(self, adaptation: float = 2.0) -> None:
        self._adaptation = max(adaptation, 1.0)
        self._weights: Mapping[str, float] = {}
        self._due: dict[str, float] = defaultdict(float)  # its work so far, over its share
        self._gain: dict[str, float] = defaultdict(float)
        self._work: dict[str, float] = defaultdict(float)

    def __call__(self, weights: Mapping[str, float], random: Generator) -> str:
        self._weights = weights
        return min(weights, key=self._due.__getitem__)

    def update(self, turn: Turn) -> None:
        name = turn.operator
        self._gain[name] = _MEMORY * self._gain[name] + turn.gain
        self._work[name] = _MEMORY * self._work[name] + turn.work
        self._due[name] += turn.work / (self._weights[name] * self._favour(name))

    def _favour(self, name: str) -> float:
        gain, work = self._gain, self._work
        lead = max(self._weights, key=self._weights.__getitem__)
        if gain[lead] <= 0.0 or work[name] <= 0.0:
            return 1.0
        ratio = gain[name] / work[name] * work[lead] / gain[lead]
        return min(max(ratio, 1.0 / self._adaptation), self._adaptation)


class Roulette:
    """Draws an operator by its weight times its recent score for a step (Ropke and Pisinger)."""

    def __init__(
        self,
        best: float = 33.0,
        improved: float = 9.0,
        accepted: float = 3.0,
        rejected: float = 0.5,
        decay: float = 0.8,
    ) -> None:
        if not (min(best, improved, accepted, rejected) >= 0 and 0 <= decay <= 1):
            raise ValueError("scores must be at least 0, and decay from 0 to 1")
        self._points, self._decay = (best, improved, accepted, rejected), decay
        self._scores: dict[str, float] = {}

    def __call__(self, weights: Mapping[str, float], random: Generator) -> str:
        chances = [
            weight * max(self._scores.get(name, 1.0), 1e-9) for name, weight in weights.items()
        ]
        total = sum(chances)
        return list(weights)[random.choice(len(chances), p=[each / total for each in chances])]

    def update(self, turn: Turn) -> None:
        improved = max(turn.improved, turn.best)
        counts = (
            turn.best,
            improved - turn.best,
            turn.accepted - improved,
            turn.steps - turn.accepted,
        )
        points = sum(count * each for count, each in zip(counts, self._points, strict=True))
        kept = self._decay * self._scores.get(turn.operator, 1.0)
        self._scores[turn.operator] = kept + (1.0 - self._decay) * points / max(turn.steps, 1)


SELECTIONS = {"shares": Shares, "roulette": Roulette}
