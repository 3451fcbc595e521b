"""One walk that all workers share: each round splits its plan anew, and joins the parts."""

from collections.abc import Iterable, Sequence

import numpy as np

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes import time_of_day
from tdvrp.parallel.schemes.annealing_plan import Pilot, scaled
from tdvrp.parallel.schemes.branch import Branch, dissolving_branch
from tdvrp.parallel.schemes.pool import ROUND_SHARE, Pool
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.splits import ByTime, ByTours, Split
from tdvrp.parallel.schemes.walk_groups import Teams
from tdvrp.parallel.worker.bundles import Bundle, position_of
from tdvrp.parallel.worker.jobs import Improve, Outcome
from tdvrp.search.state.candidate import Candidate

_PIECE_STOPS = 8  # the fewest in a piece of a tour, on average
_DISSOLVER_FROM = 8  # workers; with fewer, one is too large a share for the odd success
_DISSOLVER_UNTIL = 0.9  # of the budget


def run(rounds: Rounds, pilot: Pilot, starts: Sequence[Candidate], options: Parallel) -> None:
    """All workers dissolve tours while the pilot does. After that, one may go on alone."""
    walk, scheme = pilot.walk, _Decomposition(rounds, pilot, options)
    dissolver: Branch | None = None
    may_dissolve = rounds.workers >= _DISSOLVER_FROM
    for _ in pilot.run(scaled(rounds.budget, rounds.workers), starts[0].tours):
        if may_dissolve and not walk.pressure:
            may_dissolve, dissolver = False, dissolving_branch(rounds, pilot, 1, _DISSOLVER_UNTIL)
        if dissolver and not dissolver.goes_on():
            dissolver = None
        count = rounds.crew.available()
        outcomes = scheme.play(count, dissolver.jobs(min(count - 1, 1)) if dissolver else [])
        if dissolver:
            before = rounds.best
            dissolver.take(outcomes)
            if rounds.best is not before:
                pilot.move(rounds.best.tours)
        walk.work = rounds.work * rounds.workers


class _Decomposition:
    def __init__(self, rounds: Rounds, pilot: Pilot, options: Parallel) -> None:
        self.rounds, self.pilot, self.options = rounds, pilot, options
        self.pool, self.teams = Pool(rounds, options.recombinations), Teams(options.team_tours)
        # A user's operator counts on the problem's vehicle types, and on a plan that holds still.
        built_in = not any("file" in each for each in filter(None, pilot.options.mix.values()))
        self.may_share = built_in and options.scheme == "shared"
        self.may_cut = built_in and options.by_time and time_of_day.can_cut(pilot.instance)

    def play(self, count: int, aside: Sequence[Improve]) -> list[Outcome | None]:
        """One round for `count` workers. Returns the outcomes of the jobs `aside`."""
        rounds, pilot, pool, teams = self.rounds, self.pilot, self.pool, self.teams
        machines = (rounds.crew.machines() if self.may_share else []) or [1] * count
        teams.form([machines[0] - len(aside), *machines[1:]], pilot.walk.solution.used)
        recombines = not pilot.walk.pressure and pool.is_due()
        split = self._split(len(teams.sizes), whole_tours=recombines or max(teams.sizes) > 1)
        samples = 0 if isinstance(split, ByTime) else pool.samples(pilot.walk.solution.used)
        jobs = [Improve(part, pilot.climate, samples) for part in split.parts]
        jobs = teams.jobs([pool.offered_to(job) for job in jobs] if recombines else jobs)
        outcomes = rounds.run([*aside, *jobs], ROUND_SHARE * recombines)
        pool.collect(outcomes)
        _join(rounds, pilot, split, zip(jobs, outcomes[len(aside) :], strict=True))
        return outcomes[: len(aside)]

    def _split(self, count: int, whole_tours: bool) -> Split:
        """Where tours are too few for the parts, every other round also splits by time of day."""
        walk, random = self.pilot.walk, self.rounds.random
        tours = position_of(walk).tours
        groups = max(len(tours) // max(self.options.part_tours, 1), 1)
        most_bands = sum(len(tour.actions) for tour in tours) // max(_PIECE_STOPS * len(tours), 1)
        bands = min(-(-count // groups), most_bands)
        if self.may_cut and self.rounds.count % 2 == 1 and not whole_tours and bands > 1:
            return ByTime(walk, tours, min(count // bands, groups), bands, random)
        return ByTours(walk, tours, min(count, max(len(tours) // 2, 1)), random)


def _join(
    rounds: Rounds, pilot: Pilot, split: Split, done: Iterable[tuple[Improve, Outcome | None]]
) -> None:
    """Where several workers had the same part, the one that ended best counts."""
    answered = [(job.part, outcome) for job, outcome in done if outcome]
    answered.sort(key=lambda pair: pair[1].current.rank)
    chosen = [next((each for own, each in answered if own is part), None) for part in split.parts]
    for part, outcome in zip(split.parts, chosen, strict=True):
        if outcome and outcome.penalties is not None:
            pilot.walk.penalties[part.items] = outcome.penalties
    rounds.offer(pilot.move(split.join([each.current if each else None for each in chosen])))
    bests = [each.best for each in chosen if each]
    if isinstance(split, ByTours) and len(bests) == len(chosen):
        cost, missing = np.sum([(each.cost, each.missing) for each in bests], axis=0)
        rounds.offer(Candidate(Bundle(split.join(bests)), float(cost), int(missing)))
