"""The paper's scheme (sections 4.2 and 4.3): candidates, two branches, and a common finish.

It has a walk for each worker, and at least two. On one worker they take turns, a round each.
"""

from collections.abc import Sequence

from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.run import Run
from tdvrp.parallel.schemes.separate_walks import SeparateWalks, dissolving_branch
from tdvrp.parallel.worker.jobs import Job, Outcome, Start
from tdvrp.search.budget import Limits
from tdvrp.search.state.candidate import Candidate

_CANDIDATES_UNTIL, _BRANCHES_UNTIL = 0.1, 0.8  # shares of the budget


def cooperate(run: Run) -> None:
    """Spend the budget on the three stages, through which the cost branch cools once."""
    rounds, master, starts, _ = run
    master.begin(starts[0].tours)
    budget, cold = rounds.budget, master.options.acceptance.cold
    cooling = master.anneal(budget, 1.0, master.options.acceptance.hot, cold)
    cost = SeparateWalks(rounds, master, cooling, _walk_count(rounds))
    cost.populate(starts if len(starts) > 1 else _with_another(rounds, starts[0]))
    while rounds.used < _CANDIDATES_UNTIL and cost.goes_on():
        cost.take(_play(rounds, cost.jobs(_walk_count(rounds))))
    _exchange(rounds, cost)
    while cost.goes_on():
        if rounds.used >= _BRANCHES_UNTIL:
            cost.populate([min(cost.members, key=lambda member: member.rank)])
        cost.take(rounds.run(cost.jobs(rounds.workers.available())))


def _walk_count(rounds: Rounds) -> int:
    return max(rounds.workers.available(), 2)


def _with_another(rounds: Rounds, start: Candidate) -> list[Candidate]:
    """Construct a second candidate, unless the first has used up their time. The best is first."""
    if rounds.used >= _CANDIDATES_UNTIL or rounds.task.initial:
        return [start]
    left = rounds.budget.seconds_left(0.0)
    (second,) = rounds.workers.run([Start(())], Limits(left, rounds.budget.iterations))
    return sorted([start, second.best], key=lambda plan: plan.rank) if second else [start]


def _play(rounds: Rounds, jobs: Sequence[Job]) -> list[Outcome | None]:
    """Do the jobs in one round, or in several if there are fewer workers, while time is left."""
    outcomes: list[Outcome | None] = []
    while len(outcomes) < len(jobs) and rounds.used < 1.0:
        outcomes += rounds.run(jobs[len(outcomes) :][: rounds.workers.available()])
    return outcomes


def _exchange(rounds: Rounds, cost: SeparateWalks) -> None:
    """Let half the walks dissolve tours. Each branch hands its better plans to the other."""
    fewer = dissolving_branch(rounds, cost.master, _walk_count(rounds) // 2, _BRANCHES_UNTIL)
    while fewer and fewer.goes_on() and cost.goes_on():
        count, before = _walk_count(rounds), rounds.best
        jobs = fewer.jobs(count // 2)
        outcomes = _play(rounds, jobs + cost.jobs(count - len(jobs)))
        cost.take(outcomes[len(jobs) :])
        of_cost = rounds.best
        fewer.take(outcomes[: len(jobs)])
        if rounds.best is not of_cost:
            cost.populate([rounds.best])
        elif len(of_cost.tours) < len(before.tours) or of_cost.rank[0] < before.rank[0]:
            fewer.populate([of_cost])
