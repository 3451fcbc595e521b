"""`tdvrp check`: the independent checker, for tdvrp's plans and other solvers'."""

from dataclasses import dataclass, replace
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.messages import count, say_remark, summary, warn_of_unserved
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status
from tdvrp.option import option
from tdvrp.solver.config import MAP, ROUNDING
from tdvrp.solver.restarting import plan_file, replan, require_initial

USAGE = """
usage: tdvrp check FILE PLAN [key=value ...]

Times a plan afresh and checks every rule, and every time and cost that it claims.
The exit code is 1 if it breaks a rule.

  tdvrp check FILE DIR/solution.json
  tdvrp check FILE other_solver.sol
  tdvrp check real_traffic.yaml DIR/solution.json retime=true out=NEW_DIR
"""


@dataclass
class Options:
    instance: Path = option("the problem")
    plan: Path = option("a solution.json or its folder, a stops.csv, a .sol file or VROOM's answer")
    retime: bool = option(
        "keep only the order of the stops, and start each tour at its best time: shows what a plan "
        "that was made under other travel times costs under this problem's",
        False,
    )
    out: Path | None = option("a folder for the plan as timed here, with its report", None)
    initial: Path | None = option("for a table with locks: the plan that it replaces", None)
    lock_until: str | None = option("likewise", None)
    keep_vehicles: tuple[str, ...] = option("likewise", ())
    rounding: str | None = option(ROUNDING, None)
    map: Path | None = option(MAP, None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["instance", "plan"])
    from tdvrp.day.checking import as_planned, check
    from tdvrp.formats.plans.detect import claims_times, read_any_plan
    from tdvrp.run.steps import with_paths
    from tdvrp.solver.results import write_folder

    source = plan_file(options.plan)
    if options.out is not None and options.out.resolve() == source.resolve().parent:
        raise InputError(f"out={options.out}: that would replace the plan; give another folder")
    problem = _problem(options, source)
    claimed = read_any_plan(problem, source)
    try:
        problem = as_planned(problem, claimed)
        plan = check(problem, claimed, retime=options.retime)
    except InputError as error:  # the plan is well formed, but not of this problem
        print(f"Rejected: {source}: {error}")
        return 1
    _tell(problem, plan, claimed.cost if options.retime and claims_times(source) else None)
    _compare_cost_line(plan, source)
    if options.out is not None:
        write_folder(problem, with_paths(problem, plan), options.out)
        print(f"Results are in {options.out}")
    return 1 if plan.violations else 0


def _problem(options: Options, source: Path) -> Problem:
    """Unless `initial` says otherwise, an edited table goes on from the run that wrote it."""
    from tdvrp.formats.detect import read_problem
    from tdvrp.formats.plans.detect import claims_times, read_any_plan, record_beside

    truth: dict[tuple[str, ...], bool] = {("true",): True, ("false",): False}
    kept = truth.get(options.keep_vehicles, options.keep_vehicles or None)
    require_initial(options.initial, options.lock_until, kept)
    problem = read_problem(options.instance, rounding=options.rounding, map_file=options.map)
    say_remark(problem)
    initial = options.initial or record_beside(source)
    if initial is None or (claims_times(source) and read_any_plan(problem, source).log):
        return problem  # such a plan has its own past and locks
    if options.initial is None and problem.status is None:
        problem = replace(problem, status=Status(amends=True))  # at the time of that run
    return replan(problem, initial, options.lock_until, kept)[0]


def _tell(problem: Problem, plan: Plan, claimed_cost: float | None) -> None:
    verdict = (
        f"Rejected, with {count(len(plan.violations), 'fault')}" if plan.violations else "Valid"
    )
    print(f"{verdict}: {summary(plan)}")
    if claimed_cost is not None:
        change = plan.cost - claimed_cost
        print(f"As planned it cost {claimed_cost:,.2f}; the difference is {change:+,.2f}")
    for violation in plan.violations:
        print(f"  {violation}")
    if late := _late_stops(problem, plan):
        print(f"{count(len(late), 'late stop')}:", *late, sep="\n  ")
    if not plan.violations:
        warn_of_unserved(plan)


def _compare_cost_line(plan: Plan, source: Path) -> None:
    """Solvers scale and round a `.sol` file's cost in their own ways, so it rejects no plan."""
    from tdvrp.formats.plans.sol import stated_cost

    stated = stated_cost(source)
    if stated is not None and abs(stated - plan.cost) > 0.01:
        print(f"The file's Cost line says {stated:,.2f}, but the routes cost {plan.cost:,.2f}")


def _late_stops(problem: Problem, plan: Plan) -> list[str]:
    from tdvrp.model.wording import clock, span

    return [
        f"tour {number} ({tour.name or tour.vehicle}): {stop.action} of {stop.item} at "
        f"{clock(problem, stop.start)}, {span(problem, -stop.slack)} late"
        for number, tour in enumerate(plan.tours, 1)
        for stop in tour.stops
        if stop.item and stop.slack is not None and stop.slack < -problem.tolerance
    ]
