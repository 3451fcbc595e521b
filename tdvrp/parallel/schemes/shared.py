"""The scheme `shared`: all workers improve one plan.

Each round splits the plan into parts anew, lets a team of workers walk on each part, and joins the
results. Where every team is a single worker, this is a plain decomposition.
"""

from collections.abc import Sequence

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.masks import join, outline_of, split
from tdvrp.parallel.schemes.master import ROAMING_SHARE, MasterSearch, scaled
from tdvrp.parallel.schemes.recombining import Recombining
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.run import Run
from tdvrp.parallel.schemes.separate_walks import SeparateWalks, dissolving_branch
from tdvrp.parallel.schemes.teams import Teams
from tdvrp.parallel.worker.jobs import Improve, Outcome
from tdvrp.parallel.worker.log_memory import FOLDER
from tdvrp.parallel.worker.packed_tours import PackedTours
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.state.candidate import Candidate

_DISSOLVER_FROM = 8  # workers; with fewer, one is too large a share for the odd success
_DISSOLVER_UNTIL = 0.9  # of the budget


def cooperate(run: Run) -> None:
    """All workers dissolve tours while the master does. After that, one may go on alone."""
    rounds, master, starts, options = run
    walk, scheme = master.walk, _SplitRounds(rounds, master, options)
    dissolver: SeparateWalks | None = None
    may_dissolve = rounds.worker_count >= _DISSOLVER_FROM
    for _ in master.run(scaled(rounds.budget, rounds.worker_count), starts[0].tours):
        if may_dissolve and not walk.pressure:
            may_dissolve, dissolver = False, dissolving_branch(rounds, master, 1, _DISSOLVER_UNTIL)
        if dissolver and not dissolver.goes_on():
            dissolver = None
        count = rounds.workers.available()
        outcomes = scheme.play(count, dissolver.jobs(min(count - 1, 1)) if dissolver else [])
        if dissolver:
            before = rounds.best
            dissolver.take(outcomes)
            if rounds.best is not before:
                master.move(rounds.best.tours)
        walk.work = rounds.work * rounds.worker_count


class _SplitRounds:
    def __init__(self, rounds: Rounds, master: MasterSearch, options: Parallel) -> None:
        self.rounds, self.master, self.outline = rounds, master, outline_of(master.instance)
        self.pool = Recombining(rounds, options.recombinations)
        self.teams = Teams(options.team_tours, rounds.workers.repeats)
        # A user's operator counts on a plan that holds still between its steps. And two steps in
        # different tours may each keep the rule of a group, and break it together.
        built_in = not master.options.has_own_steps
        has_groups = master.instance.plan_rules.has_groups
        self.may_share = built_in and not has_groups and options.team_tours > 0
        self.may_share &= not master.is_light

    def play(self, count: int, aside: Sequence[Improve]) -> list[Outcome | None]:
        """One round for `count` workers. Returns the outcomes of the jobs `aside`."""
        rounds, walk, pool, teams = self.rounds, self.master.walk, self.pool, self.teams
        roams = self.master.roams
        machines = (rounds.machines() if self.may_share and not roams else []) or [1] * count
        teams.form([machines[0] - len(aside), *machines[1:]], walk.solution.used)
        recombines = not walk.pressure and pool.is_due()
        parts = split(walk, self.outline, len(teams.sizes), rounds.random)
        samples = pool.samples(walk.solution.used)
        jobs = [Improve(part, self.master.annealing, samples, roams=roams) for part in parts]
        jobs = teams.jobs([pool.offered_to(job) for job in jobs] if recombines else jobs)
        outcomes = rounds.run([*aside, *jobs], max(pool.share * recombines, ROAMING_SHARE * roams))
        pool.collect(outcomes)
        self._join(parts, _best_of_each(parts, jobs, outcomes[len(aside) :]))
        self._note_troubles([each for each in outcomes if each])
        return outcomes[: len(aside)]

    def _note_troubles(self, outcomes: Sequence[Outcome]) -> None:
        if any(each.lacked_memory for each in outcomes):
            self.may_share = False
            self.rounds.notices.append(
                f"a worker cannot get shared memory in {FOLDER}, "
                "so the run goes on as with parallel=decomposition"
            )
        elif self.rounds.workers.repeats and any(each.left_team for each in outcomes):
            self.teams.needs_new_log = True
            self.rounds.notices.append("a worker has lost its team, so this run may not repeat")

    def _join(self, parts: Sequence[PlanPart], outcomes: Sequence[Outcome | None]) -> None:
        """Move the master to where the parts have ended, and offer the best that they have met."""
        for part, outcome in zip(parts, outcomes, strict=True):
            if outcome and outcome.penalties is not None:
                self.master.walk.penalties[part.items] = outcome.penalties
        ends = [each.current if each else None for each in outcomes]
        self.rounds.offer(self.master.move(join(parts, ends)))
        bests = [each.best for each in outcomes if each]
        if len(bests) == len(parts):
            self.rounds.offer(_together(bests))


def _together(parts: Sequence[Candidate]) -> Candidate:
    """Costs and shortfalls add up, since no rule reaches from one part into another."""
    return Candidate(
        PackedTours(tour for each in parts for tour in each.tours),
        sum(each.cost for each in parts),
        sum(each.missing for each in parts),
        None if parts[0].shortfall is None else sum(each.shortfall or 0 for each in parts),
    )


def _best_of_each(
    parts: Sequence[PlanPart], jobs: Sequence[Improve], outcomes: Sequence[Outcome | None]
) -> list[Outcome | None]:
    """Where several workers had the same part, the one that ended best counts."""
    answered = [(job.part, each) for job, each in zip(jobs, outcomes, strict=True) if each]
    answered.sort(key=lambda pair: pair[1].current.rank)
    return [next((each for own, each in answered if own is part), None) for part in parts]
