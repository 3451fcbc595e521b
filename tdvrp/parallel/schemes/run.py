"""What a scheme of cooperation is given, be it built in or a user's own."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from numpy.random import Generator

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.separate_walks import SeparateWalks
from tdvrp.search.state.candidate import Candidate


class Run(NamedTuple):
    """A run whose workers have each constructed a plan. Its fields are the engine's own."""

    rounds: Rounds
    master: MasterSearch
    starts: Sequence[Candidate]  # the best first
    options: Parallel

    @property
    def best(self) -> Candidate:
        """The best plan that any worker has met."""
        return self.rounds.best

    @property
    def progress(self) -> float:
        """The share of the budget that is gone."""
        return self.rounds.used

    @property
    def random(self) -> Generator:
        """It follows from the run's seed."""
        return self.rounds.random

    def walks(self) -> Iterator[list[Candidate]]:
        """Before each round, yield the workers' plans. Each walks on from what the list then has.

        The rounds go through the stages of an ordinary search, until the budget is used up.
        """
        rounds, stages = self.rounds, self.master.run(self.rounds.budget, self.starts[0].tours)
        walks = SeparateWalks(rounds, self.master, stages, rounds.worker_count)
        walks.populate(self.starts)
        while walks.goes_on():
            yield walks.members
            if not walks.members or not all(isinstance(each, Candidate) for each in walks.members):
                raise TypeError("the list must be left with a plan for each worker")
            walks.take(rounds.run(walks.jobs(rounds.workers.available())))
