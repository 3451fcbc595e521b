"""The plans that `tdvrp compare` is given, each timed and priced on its problem.

That is the one problem for all of them, but for a run with `problem.*` overrides: it is a scenario,
and counts on the problem with the same overrides.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from tdvrp.analysis.runs import read_records
from tdvrp.analysis.settings import settings_of
from tdvrp.checker.evaluation import evaluate
from tdvrp.day.checking import check
from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import naming
from tdvrp.formats.plans.detect import claims_times, read_any_plan
from tdvrp.formats.plans.own_sheet import read_own_sheet
from tdvrp.formats.plans.own_sheet_rows import is_own_sheet
from tdvrp.formats.plans.plan_json import read_fingerprint
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.report.comparison import MOST_PLANS
from tdvrp.report.view import ShownPlan, without_leg_prices
from tdvrp.solver.restarting import PLAN_FILE
from tdvrp.solver.results import CONFIG_FILE
from tdvrp.solver.scenario import read_scenario
from tdvrp.warning import collected, warn


class _Contender(NamedTuple):
    name: str
    path: Path


def read_contenders(
    instance: Path, paths: Sequence[Path], columns: Mapping[str, str], **options: Any
) -> dict[str, ShownPlan]:
    """Return the plans by name. A path is a plan's file, a run's folder or a sweep's.

    `columns` gives the headings of a firm's own sheet, and `options` are those of `read_problem`.
    """
    contenders = [each for path in paths for each in _contenders(path)]
    if not 2 <= len(contenders) <= MOST_PLANS:
        raise InputError(f"expected from 2 to {MOST_PLANS} plans, but there are {len(contenders)}")
    problems = {"null": read_scenario(instance, None, **options)}
    names, views = Counter(each.name for each in contenders), {}
    for name, path in contenders:
        overrides = _overrides(path)
        if (key := json.dumps(overrides, default=str)) not in problems:
            with collected():  # the problem's warnings have been told
                problems[key] = read_scenario(instance, overrides, **options)
        problem = replace(problems[key], status=None)  # a plan with a past has its own
        plan = _judged(problem, path, columns)
        name = name if names[name] == 1 else str(path)
        views[name] = ShownPlan(problem, without_leg_prices(plan) if problem.request else plan)
    if len(views) < len(contenders):
        raise InputError("a plan is given twice")
    return views


def _contenders(path: Path) -> Iterator[_Contender]:
    if not path.is_dir():
        yield _Contender(path.resolve().parent.name if path.name == PLAN_FILE else path.stem, path)
    elif (path / PLAN_FILE).exists():
        yield _Contender(path.resolve().name, path / PLAN_FILE)
    else:
        folders, records, _ = read_records(path)
        several_seeds = len({record.seed for record in records}) > 1
        named = []
        for folder, record, setting in zip(folders, records, settings_of(records), strict=True):
            name = setting.label.replace("problem.", "") + f" seed={record.seed}" * several_seeds
            if record.status == "done":
                named.append(_Contender(name, folder / PLAN_FILE))
            else:
                warn(f"{folder}: the run {name} is {record.status}, and is left out")
        yield from sorted(
            named, key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(20), each.name)
        )


def _overrides(path: Path) -> dict[str, Any] | None:
    """Return the overrides of the problem's keys with which the run of this plan was made."""
    config = path.with_name(CONFIG_FILE)
    if path.name != PLAN_FILE or not config.exists():
        return None
    try:
        return dict(yaml.safe_load(config.read_bytes()).get("problem") or {}) or None
    except (yaml.YAMLError, AttributeError, TypeError, ValueError):
        raise InputError(f"{config}: this is not the config of a run, or it is damaged") from None


def _judged(problem: Problem, path: Path, columns: Mapping[str, str]) -> Plan:
    """Return the plan as the checker times it. One made for other times gets its best starts."""
    if is_own_sheet(path):
        routes = read_own_sheet(problem, path, columns)
        plan = evaluate(problem, list(routes.values()))
        tours = [replace(tour, name=name) for name, tour in zip(routes, plan.tours, strict=True)]
        return replace(plan, tours=tours)
    plan = read_any_plan(problem, path)
    if not claims_times(path):
        return plan
    is_own = plan.now is not None or read_fingerprint(path) == fingerprint(problem)
    if plan.now is not None:  # it is judged by what was known when it was made
        problem = replace(problem, status=None)
    with naming(path):
        timed = check(problem, plan, retime=not is_own)
    return replace(timed, changes=())
