"""Plans that the user names: to go on from, to plan again from, or to check."""

from collections.abc import Sequence
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import naming, read_text
from tdvrp.formats.plans.plan_json import read_fingerprint, read_plan
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem

PLAN_FILE = "solution.json"


def plan_file(path: Path) -> Path:
    """A run's folder stands for its plan."""
    return path / PLAN_FILE if path.is_dir() else path


def read_any_plan(problem: Problem, path: Path) -> Plan:
    """A `solution.json` as it is, or the routes of a `.sol` file at their best times."""
    with naming(path):
        is_json = read_text(path).lstrip().startswith("{")
    if is_json or path.suffix == ".json":
        return read_plan(path)
    from tdvrp.checker.evaluation import evaluate
    from tdvrp.formats.plans.sol import read_sol

    return evaluate(problem, read_sol(problem, path))


def resume(problem: Problem, folder: Path) -> Plan:
    path = folder / PLAN_FILE
    if not path.is_file():
        raise InputError(f"resume={folder}: there is no {PLAN_FILE} in such a folder")
    if read_fingerprint(path) != fingerprint(problem):
        raise InputError(
            f"resume={folder}: that run solved a different problem, or had other locks. If it had "
            "locks, give the same initial=, lock_until= and keep_vehicles= again; "
            f"to start from its plan without them, use initial={path}"
        )
    return read_plan(path)


def replan(
    problem: Problem, path: Path, lock_until: str | None, keep_vehicles: bool | Sequence[str]
) -> tuple[Problem, Plan]:
    """The problem with what is locked, and the plan to start from."""
    plan = read_any_plan(problem, plan_file(path))
    if lock_until is None and not keep_vehicles:
        return problem, plan
    from tdvrp.formats.problem_file.days import parse_time
    from tdvrp.replanning.locking import lock

    with naming("lock_until"):
        until = None if lock_until is None else parse_time(problem, lock_until)
    with naming(plan_file(path)):
        return lock(problem, plan, until=until, keep_vehicles=keep_vehicles), plan


def require_initial(initial: object, lock_until: str | None, keep_vehicles: object) -> None:
    if initial is None and (lock_until is not None or keep_vehicles):
        key = "keep_vehicles" if lock_until is None else "lock_until"
        raise InputError(f"{key} needs initial=PLAN, the plan that is being driven")
