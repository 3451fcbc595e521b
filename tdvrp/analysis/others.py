"""Other solvers' results, as further settings of a study.

A folder holds their plans, which are checked and priced on the study's problems: as `.sol` files
for benchmark instances, and as `.json` files for problem files, which have no such form.
A table holds only their figures, which are taken on trust.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tdvrp.analysis.cost_tables import PathEnd, ends_of, read_costs
from tdvrp.analysis.runs import StudyRun, fingerprint_of, in_order
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.plans.sol import read_sol, stated_cost
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.wording import listing
from tdvrp.solver.record import Judgement, RunRecord, with_figures
from tdvrp.warning import warn

_SEED = re.compile(r"(.+?)(?:\.|[._-](?:seed|run)[_=-]?)(\d{1,9})", re.IGNORECASE)


def with_others(runs: Sequence[StudyRun], sources: Sequence[Path]) -> list[StudyRun]:
    """Return the runs and the results in these folders and tables, each named after its source."""
    everything, problems = list(runs), _Problems(runs)
    for source in sources:
        read = _plans_in if source.is_dir() else _figures_in
        added = list(read(source, problems))
        if not added:
            raise InputError(f"others={source}: it has no result for any instance of the sweep")
        if taken := {run.label for run in added} & {run.label for run in everything}:
            raise InputError(f"others={source}: there is a setting called {min(taken)} already")
        everything += added
    return in_order(everything)


class _Problems:
    """One run of each problem in the study, by the ends of its instance's path."""

    def __init__(self, runs: Sequence[StudyRun]) -> None:
        self._named: dict[PathEnd, list[StudyRun]] = defaultdict(list)
        for run in {run.problem: run for run in runs if run.record.status == "done"}.values():
            for end in ends_of(run.record.instance.casefold()):
                self._named[end].append(run)

    def named(self, parts: PathEnd, place: str) -> StudyRun | None:
        """Return the run whose instance has the longest end of this path."""
        for first in range(len(parts)):
            runs = self._named.get(tuple(part.casefold() for part in parts[first:]), [])
            if len(runs) > 1:
                raise InputError(f"{place}: this could be {listing(run.problem for run in runs)}")
            if runs:
                return runs[0]
        return None


def _figures_in(path: Path, problems: _Problems) -> Iterator[StudyRun]:
    seeds: Counter[tuple[str, str]] = Counter()
    for row in read_costs(path, "results"):
        if (ours := problems.named(row.instance, row.place)) is None:
            continue
        if ours.record.tours_first and row.tours is None:
            raise InputError(f"{row.place}: {ours.problem} ranks by tours first; give its tours")
        label = row.setting or path.stem
        seed = seeds[label, ours.problem] if row.seed is None else row.seed
        seeds[label, ours.problem] += 1
        record = replace(_record_like(ours, seed), cost=row.cost, tours=row.tours, unserved=0)
        record = replace(record, seconds=row.seconds or 0.0)
        yield StudyRun(path, record, {}, label, ours.problem, ours.best)


def _plans_in(folder: Path, problems: _Problems) -> Iterator[StudyRun]:
    """Yield a run for each `NAME.sol`, `NAME.3.sol` or `NAME-seed3.sol`, or `.json` likewise."""
    files: dict[str, list[tuple[StudyRun, Path, int | None]]] = defaultdict(list)
    unmatched = []
    for path in sorted([*folder.rglob("*.sol"), *folder.rglob("*.json")]):
        folders, seed = path.relative_to(folder).parts[:-1], None
        ours = problems.named((*folders, path.stem), str(path))
        if ours is None and (numbered := _SEED.fullmatch(path.stem)):
            ours, seed = problems.named((*folders, numbered[1]), str(path)), int(numbered[2])
        if ours is not None:
            files[ours.problem].append((ours, path, seed))
        elif path.suffix == ".sol":
            unmatched.append(path.name)
    if unmatched and files:
        warn(f"others={folder}: the sweep has no instance for {listing(unmatched)}")
    for plans in files.values():
        problem = _problem_of(plans[0][0])
        plans = [each for each in plans if each[1].suffix == ".sol" or not problem.benchmark]
        for position, (ours, path, seed) in enumerate(plans):
            record = _checked(problem, path, _record_like(ours, position if seed is None else seed))
            yield StudyRun(path, record, {}, folder.resolve().name, ours.problem, ours.best)


def _problem_of(run: StudyRun) -> Problem:
    """Read the problem that a run counts on once more."""
    instance = run.record.instance
    if not Path(instance).exists():
        raise InputError(
            f"{instance}: other solvers' plans are checked on this file, but it is not there; "
            "run the command in the folder in which the sweep was started"
        )
    problem = read_problem(Path(instance), rounding=run.record.setting.get("rounding"))
    if fingerprint(problem) != fingerprint_of(run.record):
        raise InputError(f"{instance}: this is not the problem that the sweep has solved")
    return problem


def _checked(problem: Problem, path: Path, record: RunRecord) -> RunRecord:
    """Return the record of another solver's plan. A file that cannot be read is a failed run."""
    try:
        if path.suffix == ".sol":
            plan = evaluate(problem, read_sol(problem, path))
        else:
            cut = as_cut(problem, given := read_any_plan(problem, path))
            plan = evaluate(cut, routes_of(cut, given))
    except InputError as error:
        return replace(record, status="failed", error=str(error))
    record = with_figures(record, problem, plan)
    fault = plan.violations[0] if plan.violations else ""
    claimed = stated_cost(path) or plan.cost
    return replace(record, cost=claimed, judged=Judgement.of(problem, plan), error=fault)


def _record_like(ours: StudyRun, seed: int) -> RunRecord:
    record = RunRecord("done", ours.record.instance, seed, {}, fingerprint_of(ours.record))
    return replace(record, tours_first=ours.record.tours_first)
