"""A service starts in its window, or pays for being as late as it may be."""

from collections.abc import Iterator

from tdvrp.checker.rules.rule import Rule
from tdvrp.checker.timing.timeline import Timeline, grace
from tdvrp.checker.timing.visits import Visit
from tdvrp.model.problem import Problem
from tdvrp.model.wording import clock, span


def _time_faults(line: Timeline) -> Iterator[str]:
    problem = line.driver.problem
    for visit, timing in line.rows():
        if timing.window and timing.start > timing.window[1] + grace(visit) + problem.tolerance:
            yield _late(problem, visit, timing.start, timing.window[1])


def _late(problem: Problem, visit: Visit, start: float, closes: float) -> str:
    what = f"the {visit.step.action} of {visit.item.id}" if visit.item else "the break"
    allowed = f" (max_late is {span(problem, grace(visit))})" if grace(visit) else ""
    return (
        f"{what} starts at {clock(problem, start)}, {span(problem, start - closes)} after its "
        f"window closes at {clock(problem, closes)}{allowed}"
    )


def _costs(line: Timeline) -> dict[str, float]:
    problem, deadlines, lateness = line.driver.problem, 0.0, 0.0
    for visit, timing in line.rows():
        if visit.item is None or timing.window is None:
            continue
        closes = timing.window[1]
        for offset, cost in reversed(visit.item.deadline_costs):
            if timing.start > closes + problem.tolerance + offset:
                deadlines += cost
                break
        if timing.start > closes:
            lateness += visit.item.late_per_minute * (timing.start - closes) / (problem.hour / 60)
    return {"deadlines": deadlines} | ({"lateness": lateness} if lateness else {})


RULE = Rule(time_faults=_time_faults, costs=_costs)
