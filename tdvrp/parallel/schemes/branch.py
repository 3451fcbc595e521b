"""Several walks on the whole plan that follow one pilot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tdvrp.parallel.schemes.annealing_plan import Pilot
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Improve, Outcome
from tdvrp.search.stages import dissolving
from tdvrp.search.state.candidate import Candidate


class Branch:
    """Each member walks on from where it stood, until the pilot moves of its own accord.

    That is when it dissolves a tour or goes back to its best plan; then all follow it.
    """

    def __init__(self, rounds: Rounds, pilot: Pilot, stage: Iterator[None], size: int) -> None:
        self.rounds, self.pilot, self.size = rounds, pilot, size
        self.members: list[Candidate] = []
        self._stage = stage
        self._penalties: dict[int, NDArray[np.float64] | None] = {}
        self._left_at: tuple[int, float] | None = None

    def populate(self, plans: Sequence[Candidate]) -> None:
        """Spread the members over these plans, of which the pilot's is the first."""
        self.members = [plans[k % len(plans)] for k in range(self.size)]
        self._penalties = {}
        self._left_at = self.pilot.move(plans[0].tours).rank

    def goes_on(self) -> bool:
        """Let the pilot prepare a round. Returns False once its stage is over."""
        walk = self.pilot.walk
        walk.work = self.rounds.work
        if next(self._stage, False) is False:
            return False
        cost, missing = walk.solution.cost + walk.solution.forfeited, walk.solution.missing
        left_at = self._left_at
        if left_at is None or missing != left_at[0] or abs(cost - left_at[1]) > 1e-9 * cost:
            self.populate([Candidate(self.pilot.whole.tours, cost, missing)])
        return True

    def jobs(self, count: int, samples: int = 0) -> list[Improve]:
        """For the first `count` members."""
        whole, climate = self.pilot.whole, self.pilot.climate
        jobs = []
        for k, member in enumerate(self.members[:count]):
            penalties = self._penalties.get(k, whole.penalties) if climate.pressure else None
            part = replace(whole, tours=member.tours, penalties=penalties)
            jobs.append(Improve(part, climate, samples))
        return jobs

    def take(self, outcomes: Sequence[Outcome | None]) -> None:
        """Move the members on, and the pilot to the best of them."""
        for k, outcome in enumerate(outcomes):
            if outcome:
                self.members[k], self._penalties[k] = outcome.current, outcome.penalties
                self.rounds.offer(outcome.best)
        record = self.pilot.walk.best
        if self.rounds.best.rank < (record.missing, record.cost * (1 - 1e-9)):
            self.pilot.move(self.rounds.best.tours)
        leader = min(self.members, key=lambda member: member.rank)
        self._left_at = self.pilot.move(leader.tours).rank


def dissolving_branch(rounds: Rounds, main: Pilot, size: int, until: float) -> Branch | None:
    """A branch that dissolves tours of the best plan, if that is promising."""
    pilot = main.sibling(rounds.best)
    pilot.begin(rounds.best.tours)
    if not dissolving.is_promising(pilot.walk):
        return None
    return Branch(rounds, pilot, pilot.dissolve(rounds.budget, until), size)
