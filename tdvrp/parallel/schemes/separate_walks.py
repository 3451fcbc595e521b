"""Several workers that each walk on a whole plan of their own, under one master."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Improve, Outcome
from tdvrp.parallel.worker.packed_tours import position_of
from tdvrp.search.stages import dissolving
from tdvrp.search.state.candidate import Candidate, standing_at


class SeparateWalks:
    """Each member walks on from where it stood, until the master moves of its own accord.

    That is when it dissolves a tour or goes back to its best plan; then all follow it.
    """

    def __init__(
        self, rounds: Rounds, master: MasterSearch, stage: Iterator[None], size: int
    ) -> None:
        self.rounds, self.master, self.size = rounds, master, size
        self.members: list[Candidate] = []
        self._stage = stage
        self._penalties: dict[int, NDArray[np.float64] | None] = {}
        self._left_at: tuple[float, float] | None = None

    def populate(self, plans: Sequence[Candidate]) -> None:
        """Spread the members over these plans, of which the master's is the first."""
        self.members = [plans[k % len(plans)] for k in range(self.size)]
        self._penalties = {}
        self._left_at = self.master.move(plans[0].tours).rank

    def goes_on(self) -> bool:
        """Let the master prepare a round. Returns False once its stage is over."""
        walk = self.master.walk
        walk.work = self.rounds.work
        if next(self._stage, False) is False:
            return False
        shortfall, cost = standing_at(walk.solution, ()).rank
        left_at = self._left_at
        if left_at is None or shortfall != left_at[0] or abs(cost - left_at[1]) > 1e-9 * cost:
            self.populate([position_of(walk)])
        return True

    def jobs(self, count: int, samples: int = 0) -> list[Improve]:
        """For the first `count` members. Workers that have joined the run become members."""
        self.size = max(self.size, count)
        self.members += self.members[:1] * (self.size - len(self.members))
        whole, annealing = self.master.whole, self.master.annealing
        jobs = []
        for k, member in enumerate(self.members[:count]):
            penalties = self._penalties.get(k, whole.penalties) if annealing.pressure else None
            part = replace(whole, tours=member.tours, penalties=penalties)
            jobs.append(Improve(part, annealing, samples, roams=self.master.roams))
        return jobs

    def take(self, outcomes: Sequence[Outcome | None]) -> None:
        """Move the members on, and the master to the best of them."""
        for k, outcome in enumerate(outcomes):
            if outcome:
                self.members[k], self._penalties[k] = outcome.current, outcome.penalties
                self.rounds.offer(outcome.best)
        shortfall, cost = self.master.best.rank
        if self.rounds.best.rank < (shortfall, cost * (1 - 1e-9)):
            self.master.move(self.rounds.best.tours)
        leader = min(self.members, key=lambda member: member.rank)
        self._left_at = self.master.move(leader.tours).rank


def dissolving_branch(
    rounds: Rounds, main: MasterSearch, size: int, until: float
) -> SeparateWalks | None:
    """A branch that dissolves tours of the best plan, if that is promising."""
    master = main.sibling(rounds.best)
    master.begin(rounds.best.tours)
    if not dissolving.is_promising(master.walk):
        return None
    return SeparateWalks(rounds, master, master.dissolve(rounds.budget, until), size)
