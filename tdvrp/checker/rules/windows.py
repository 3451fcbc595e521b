"""A service starts in its window, or pays for being as late as it may be."""

from collections.abc import Iterator

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline, Timing, grace
from tdvrp.checker.timing.visits import Visit
from tdvrp.model.problem import Problem
from tdvrp.model.wording import clock, span


def time_faults(line: Timeline) -> Iterator[str]:
    """The services and breaks that start too late."""
    problem = line.driver.problem
    for visit, timing in line.rows():
        if timing.window and timing.start > timing.window[1] + grace(visit) + problem.tolerance:
            yield _late(problem, visit, timing.start, timing.window[1])
        elif timing.start > visit.deadline + problem.tolerance:
            what = f"the {visit.step.action} of {visit.item.id}" if visit.item else "a reload"
            yield (
                f"{what} starts at {clock(problem, timing.start)}, but other stops need it to "
                f"start by {clock(problem, visit.deadline)}"
            )


def _late(problem: Problem, visit: Visit, start: float, closes: float) -> str:
    what = f"the {visit.step.action} of {visit.item.id}" if visit.item else "the break"
    allowed = f" (max_late is {span(problem, grace(visit))})" if grace(visit) else ""
    return (
        f"{what} starts at {clock(problem, start)}, {span(problem, start - closes)} after its "
        f"window closes at {clock(problem, closes)}{allowed}"
    )


def late_costs(problem: Problem, visit: Visit, timing: Timing) -> tuple[float, float]:
    """What one visit pays by its deadline costs, and what by the minute."""
    if visit.item is None or timing.window is None:
        return 0.0, 0.0
    closes, deadline = timing.window[1], 0.0
    for offset, cost in visit.item.deadline_costs:
        if timing.start > closes + problem.tolerance + offset:
            deadline = cost
    minutes = max(timing.start - closes, 0.0) / (problem.hour / 60)
    return deadline, visit.item.late_per_minute * minutes


def _costs(line: Timeline) -> dict[str, float]:
    paid = (late_costs(line.driver.problem, visit, timing) for visit, timing in line.rows())
    deadlines, lateness = map(sum, zip(*paid, strict=True))
    return {"deadlines": deadlines} | ({"lateness": lateness} if lateness else {})


RULE = RuleChecks(time_faults=time_faults, costs=_costs)
