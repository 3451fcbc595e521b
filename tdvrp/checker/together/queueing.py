"""The order in which routes use docks: as it is pinned, or else first come, first served."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from math import inf

from tdvrp.checker.rules.plan.docks import overlap_allowed
from tdvrp.checker.rules.rule import Place, Tie
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.timeline import Timeline, last_starts, timeline
from tdvrp.checker.timing.visits import Driver
from tdvrp.checker.together.pins import bounded, positions_of, work_of
from tdvrp.model.docks import Stay, booked_stays, scarce_docks
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem


def line_of(problem: Problem, route: Route) -> Timeline:
    """Return a route's timeline from its start, or from its best one if it has none."""
    driver = Driver(problem, problem.vehicles[route.vehicle], route.loads_at)
    visits, start = driver.visits(route.steps), route.start
    if start is None:
        start = best_schedule(driver, visits).timings[0].arrival
    return timeline(driver, visits, start)


def stays_of(line: Timeline) -> dict[int, Stay]:
    """Return a timeline's stays at docks that can run short, by the number that a `Place` gives."""
    problem, stays = line.driver.problem, {}
    docks = {} if line.driver.vehicle.needs_no_dock else scarce_docks(problem)
    for k, position in enumerate(positions_of(line)):
        visit, timing = line.visits[position], line.timings[position]
        is_work = k == 0 or visit.item or visit.step.action == "reload"
        if visit.place in docks and is_work and visit.duration > overlap_allowed(problem):
            stays[k] = Stay(visit.place, timing.start, timing.departure)
    return stays


def pinned_to(route: Route, stays: Mapping[int, Stay]) -> Route:
    """Return the route that waits for these stays."""
    work = work_of(route)
    closes = {k: work[k].not_after if work[k].is_pinned else LARGEST for k in stays}
    return bounded(route, {k: (stay.begins, closes[k]) for k, stay in stays.items()})


def dock_ties(problem: Problem, routes: Sequence[Route]) -> Iterator[Tie]:
    """Give each stay the dock that has been free for longest, and tie it to the stay before."""
    lines = dict(enumerate(line_of(problem, route) for route in routes))
    stays = {(n, k): stay for n, line in lines.items() for k, stay in stays_of(line).items()}
    works = [work_of(route) for route in routes]
    if not all(works[number][k].is_pinned for number, k in stays):
        stays = queued(problem, lines, booked_stays(problem))
    docks: dict[int, list[tuple[float, Place]]] = defaultdict(list)
    for at, stay in sorted(stays.items(), key=lambda pair: pair[1].begins):
        if len(docks[stay.place]) == scarce_docks(problem)[stay.place]:
            before = heappop(docks[stay.place])[1]
            yield Tie(before, at, stays[before].ends - stays[before].begins, inf)
        else:
            yield Tie(at, at, -inf, inf)  # so that it gets its time with all others
        heappush(docks[stay.place], (stay.ends, at))


def queued(
    problem: Problem, lines: Mapping[int, Timeline], taken: Iterable[Stay]
) -> dict[Place, Stay]:
    """Return the stays of timelines that wait their turn, beside the docks that are `taken`.

    Of those that come at once, the one with the least time to spare goes first.
    """
    lines, stays, others = dict(lines), dict[Place, Stay](), defaultdict(list)
    for stay in taken:
        others[stay.place].append(stay)
    waiting: list[tuple[float, float, Place, Stay]] = []

    def line_up(number: int, first: int) -> None:
        ahead = [pair for pair in stays_of(lines[number]).items() if pair[0] >= first]
        for k, stay in ahead[:1]:
            heappush(waiting, (stay.begins, _time_to_spare(lines[number], k), (number, k), stay))

    for number in lines:
        line_up(number, 0)
    while waiting:
        *_, (number, k), stay = heappop(waiting)
        if (free := next_try(problem, others[stay.place], stay)) > stay.begins:
            line, position = lines[number], positions_of(lines[number])[k]
            visits = list(line.visits)
            visits[position] = visits[position]._replace(release=free)
            lines[number] = timeline(line.driver, visits, line.start)
        else:
            stays[number, k] = stay
            others[stay.place].append(stay)
        line_up(number, k + ((number, k) in stays))
    return stays


def next_try(problem: Problem, others: Sequence[Stay], stay: Stay) -> float:
    """Return when the stay begins if it finds a dock, and otherwise a later time to try."""
    slack = overlap_allowed(problem)
    near = [o for o in others if o.begins < stay.ends - slack and o.ends > stay.begins + slack]
    for moment in (other.begins for other in near):
        ends = [other.ends for other in near if other.begins <= moment < other.ends - slack]
        if len(ends) >= scarce_docks(problem)[stay.place]:
            return min(ends)
    return stay.begins


def _time_to_spare(line: Timeline, k: int) -> float:
    ahead = list(line.rows())[positions_of(line)[k] :]
    spare = (last_starts(visit)[-1] - timing.start for visit, timing in ahead if visit.windows)
    return min([line.driver.vehicle.shift[1] - line.end, *spare])
