"""A whole run: a start from each worker, the choice of a scheme, and its rounds."""

from collections.abc import Callable
from dataclasses import replace
from pkgutil import resolve_name

from tdvrp.parallel.options import Parallel, spelt_out
from tdvrp.parallel.schemes import population, shared
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.run import Run
from tdvrp.parallel.schemes.tracing import Tracer
from tdvrp.parallel.worker.jobs import Outcome, Start
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.recombination.pool import POOLED_STOPS
from tdvrp.search.state.candidate import Candidate

_SCHEMES: dict[str, Callable[[Run], None]] = {
    "paper": lambda run: resolve_name("tdvrp.bonntour.scheme:cooperate")(run),
    "shared": shared.cooperate,
    "population": population.cooperate,
}
_SPLIT_FROM = 150  # stops in the plan
_PART_STOPS, _SHARED_STOPS = 20, 10  # for each worker


def cooperate(
    rounds: Rounds, master: MasterSearch, options: Parallel, resumed: Candidate | None = None
) -> None:
    """Spend the budget. The result is `rounds.best`."""
    starts = [resumed] if resumed else _starts(rounds)
    rounds.offer(starts[0])
    rounds.look = tracer = Tracer(rounds, master)
    tracer()
    rounds.on_round()
    if rounds.used < 1.0 and rounds.task.instance.wanted.any():
        options = choose_scheme(options, starts[0], rounds.worker_count, bool(rounds.machines()))
        scheme_of(options)(Run(rounds, master, starts, options))
        rounds.offer(master.completed(rounds.best, rounds.budget))
        tracer.note_last()


def scheme_of(options: Parallel) -> Callable[[Run], None]:
    """A built-in scheme under its full name, or a user's own."""
    if isinstance(options.scheme, str) and options.scheme in _SCHEMES:
        return _SCHEMES[options.scheme]
    return load_part(options.scheme, Role("cooperate", ("run",), _SCHEMES), "parallel.scheme")


def choose_scheme(
    options: Parallel, plan: Candidate, workers: int, may_share: bool = False
) -> Parallel:
    """The options with one of the three schemes, for a run that begins at this plan."""
    if options.scheme != "auto":
        return spelt_out(options)
    stops = sum(len(tour.actions) for tour in plan.tours)
    least = workers * (_SHARED_STOPS if may_share else _PART_STOPS)
    splits = stops >= max(_SPLIT_FROM, least) and len(plan.tours) >= 4
    pools = stops <= POOLED_STOPS * len(plan.tours)
    return replace(
        options,
        scheme="shared" if splits else "population",
        recombinations=options.recombinations if pools else 0,
    )


def _starts(rounds: Rounds) -> list[Candidate]:
    """The best first."""
    task = rounds.task
    outcomes: list[Outcome] = []
    while not outcomes:
        jobs = [Start(task.initial)] * rounds.workers.available()
        outcomes = [each for each in rounds.workers.run(jobs, task.limits) if each]
    rounds.searching_seconds += sum(each.seconds for each in outcomes)
    return sorted((each.best for each in outcomes), key=lambda plan: plan.rank)
