"""Solving a stored job, and its pages and tables."""

from dataclasses import asdict

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.search.statistics import Progress
from tdvrp.service.messages import Json, Planned, ResultFiles
from tdvrp.service.tasks.context import Context, problem_content, rendered


def solve(context: Context, name: str, options: Json) -> Planned:
    """Search, from the job's saved plan if it has one. Tell the server of progress and of plans."""
    context.tell("progress", asdict(Progress("loading")))
    problem, initial = _stored(context, name)
    warnings = context.solver.warnings_of(problem)
    result = context.solver.solve(
        problem,
        **options,
        initial=initial,
        progress=lambda progress: context.tell("progress", asdict(progress)),
        checkpoint=lambda plan: context.tell("plan", context.planned(problem, plan, warnings)),
        stop=context.stop,
    )
    return context.planned(problem, result.plan, result.warnings)


def results(context: Context, name: str, version: int) -> ResultFiles:
    """Return the files for its best plan, which has at least this version."""
    problem, plan = _stored(context, name)
    assert plan is not None
    return rendered(problem, plan)


def _stored(context: Context, name: str) -> tuple[Problem, Plan | None]:
    query = "SELECT content FROM job_files WHERE job = ? AND name = ?"
    (problem,) = context.store.row(f"job {name}", query, name, "problem")
    plans = [context.unpacked(plan) for (plan,) in context.store.rows(query, name, "plan")]
    return context.read(problem_content(problem)), plans[0] if plans else None
