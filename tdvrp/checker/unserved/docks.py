"""What becomes of a trial once it waits for the docks that the plan's other tours have taken."""

from collections.abc import Sequence
from dataclasses import replace

from tdvrp.checker.together.queueing import line_of, pinned_to, queued, stays_of
from tdvrp.checker.tours import retimed, tour_of
from tdvrp.model.docks import Stay, booked_stays
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.wording import clock


def after_waiting(problem: Problem, route: Route, others: Sequence[Stay]) -> tuple[Route, str]:
    """Return a feasible route with its waits for docks, and a clause if those break a rule."""
    taken = [*booked_stays(problem), *others]
    fault = ""
    for start in (route.start, problem.vehicles[route.vehicle].shift[0]):
        line = line_of(problem, replace(route, start=start))
        wanted = stays_of(line)
        stays = {k: stay for (_, k), stay in queued(problem, {0: line}, taken).items()}
        waiting = pinned_to(replace(route, start=line.start), stays)
        if stays == wanted and start == route.start:
            return waiting, ""
        if 0 in stays:
            waiting = retimed(problem, waiting)
        faults = tour_of(problem, waiting)[1]
        if not faults:
            return waiting, ""
        if late := next((stay for k, stay in stays.items() if stay != wanted[k]), None):
            place = problem.locations[late.place].id
            fault = (
                f"no dock at {place} is free until {clock(problem, late.begins)}, so {faults[0]}"
            )
    return route, fault
