"""The paper's scheme (sections 4.2 and 4.3): candidates, two branches, and a common finish."""

from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.run import Run
from tdvrp.parallel.schemes.separate_walks import SeparateWalks, dissolving_branch

_CANDIDATES_UNTIL, _BRANCHES_UNTIL = 0.1, 0.8  # shares of the budget


def cooperate(run: Run) -> None:
    """The cost branch cools once, through all three stages."""
    rounds, master, starts, _ = run
    master.begin(starts[0].tours)
    budget, cold = rounds.budget, master.options.acceptance.cold
    cost = SeparateWalks(
        rounds,
        master,
        master.anneal(budget, 1.0, master.options.acceptance.hot, cold),
        rounds.worker_count,
    )
    cost.populate(starts)
    while rounds.used < _CANDIDATES_UNTIL and cost.goes_on():
        cost.take(rounds.run(cost.jobs(rounds.workers.available())))
    if rounds.worker_count > 1:
        _exchange(rounds, cost)
    while cost.goes_on():
        if rounds.used >= _BRANCHES_UNTIL:
            cost.populate([min(cost.members, key=lambda member: member.rank)])
        cost.take(rounds.run(cost.jobs(rounds.workers.available())))


def _exchange(rounds: Rounds, cost: SeparateWalks) -> None:
    """Half the workers dissolve tours, and hand each better plan to the others."""
    fewer = dissolving_branch(rounds, cost.master, rounds.worker_count // 2, _BRANCHES_UNTIL)
    while fewer and fewer.goes_on() and cost.goes_on():
        count, before = rounds.workers.available(), rounds.best
        jobs = fewer.jobs(count // 2)
        outcomes = rounds.run(jobs + cost.jobs(count - len(jobs)))
        cost.take(outcomes[len(jobs) :])
        of_cost = rounds.best
        fewer.take(outcomes[: len(jobs)])
        if rounds.best is not of_cost:
            cost.populate([rounds.best])
        elif len(of_cost.tours) < len(before.tours) or of_cost.rank[0] < before.rank[0]:
            fewer.populate([of_cost])
