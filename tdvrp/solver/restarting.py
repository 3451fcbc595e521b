"""Plans that the user names: to go on from, to plan again from, or to check."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tdvrp.day.next_day import carry_over, to_start_from
from tdvrp.day.stored import is_of_the_day, is_under_way, restored
from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import naming
from tdvrp.formats.plans.plan_json import read_fingerprint, read_plan
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.status import Status
from tdvrp.model.wording import clock
from tdvrp.warning import warn

PLAN_FILE = "solution.json"


def plan_file(path: Path) -> Path:
    """A run's folder stands for its plan."""
    return path / PLAN_FILE if path.is_dir() else path


def read_any_plan(problem: Problem, path: Path, *, earlier: bool = False) -> Plan:
    """A plan in any of its forms. An `earlier` one may have items that the problem has lost."""
    from tdvrp.formats.plans import detect

    return detect.read_any_plan(problem, path, earlier=earlier)


def resume(problem: Problem, folder: Path) -> tuple[Problem, Plan]:
    """Return the problem with the day of a run that solved it, and that run's plan."""
    path = folder / PLAN_FILE
    if not path.is_file():
        raise InputError(f"resume={folder}: there is no {PLAN_FILE} in such a folder")
    plan = read_plan(path)
    if is_under_way(plan) or problem.status is None or problem.status.plan is None:
        with naming(path):
            problem = restored(problem, plan)
    if read_fingerprint(path) == fingerprint(problem):
        return problem, plan
    if doubt := _doubt(problem, plan):
        warn(f"resume={folder}: {doubt}; going on from its tours, which are timed afresh")
        return problem, plan
    raise InputError(
        f"resume={folder}: that run solved a different problem; to plan this one from its plan, "
        f"use initial={path}"
    )


def replan(
    problem: Problem,
    path: Path,
    lock_until: str | None,
    keep_vehicles: bool | Sequence[str] | None,
    change_cost: float | None = None,
    new_day: bool = False,
) -> tuple[Problem, Plan]:
    """Return the problem with what is locked, and the plan to start from."""
    plan = read_any_plan(problem, plan_file(path), earlier=True)
    if new_day or lock_until is None:
        plan = carry_over(problem, plan) if new_day else to_start_from(problem, plan)
    if problem.status is None and lock_until is None and plan.now is not None:
        warn(
            f"initial={path} has the day until {clock(problem, plan.now)}, which stays as it was. "
            "To plan another day from it, add new_day=true"
        )
    if change_cost is not None:
        problem = replace(
            problem, status=replace(problem.status or Status(), change_cost=change_cost)
        )
    is_locked = lock_until is not None or keep_vehicles or problem.status is not None
    if not is_locked and not is_of_the_day(problem, plan):
        return problem, plan
    from tdvrp.day.locking import lock
    from tdvrp.formats.problem_file import parse_time

    with naming("lock_until"):
        until = None if lock_until is None else parse_time(problem, lock_until)
    with naming(plan_file(path)):
        kept = False if keep_vehicles is None else keep_vehicles or ()
        return lock(problem, plan, until=until, keep_vehicles=kept), plan


def require_initial(initial: object, lock_until: str | None, keep_vehicles: object) -> None:
    if initial is None and (lock_until is not None or keep_vehicles):
        key = "keep_vehicles" if lock_until is None else "lock_until"
        raise InputError(f"{key} needs initial=PLAN, the plan that is being driven")


def _holds(problem: Problem, plan: Plan) -> bool:
    """Whether the plan has the problem's items, and all its times and costs are right for it."""
    from tdvrp.day.checking import check

    try:
        return not check(problem, plan).violations
    except InputError:
        return False


def _doubt(problem: Problem, plan: Plan) -> str | None:
    """Why a plan of the same items may be of this problem, though its fingerprint is another."""
    from tdvrp.day.fleet import type_of

    planned = {stop.item for tour in plan.tours for stop in tour.stops if stop.item}
    names = planned | {entry.item for entry in plan.unserved}
    known = all(type_of(problem, tour) for tour in plan.tours)
    items = {item.id for item in as_cut(problem, plan).items}
    if not known or not (names == items or (problem.status is not None and names >= items)):
        return None
    if plan.log is None and problem.status is not None:
        return "that run did not record its locks, so they cannot be compared"
    if problem.roads is not None:
        return "the travel times on the map, or the problem, have changed since that run"
    return None
