"""Where a break may lie, and when one with a window is due."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import inf

from tdvrp.checker.rules.cargo import cargo_of, scaled
from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit, interrupted
from tdvrp.model.problem import Amounts, Break, Item, Problem, Window
from tdvrp.model.rules.breaks import openings, precedes
from tdvrp.model.wording import clock, listing, number, span

MISSED_BREAK = "without the break that is due"


def is_due(rest: Break, start: float, end: float, tolerance: float) -> bool:
    """Whether a tour from `start` to `end` must take this break, which has a window."""
    if rest.always:
        return True
    opens, closes = rest.window
    overlaps = start < closes - tolerance and end > opens + tolerance
    return overlaps and end - start > rest.after + tolerance


def missed_breaks(
    driver: Driver, visits: Sequence[Visit], start: float, end: float, tolerance: float
) -> Iterator[str]:
    """The breaks with a window that `visits` lack, if they run from `start` to `end`."""
    problem, breaks = driver.problem, driver.vehicle.breaks
    if not breaks:
        return
    taken = {visit.step.index: visit.step for visit in visits if visit.rest}

    def fault(rest: Break, when: str) -> str:
        runs = f"it runs from {clock(problem, start)} to {clock(problem, end)}"
        return f"{runs} {MISSED_BREAK} {when}{hindrances(rest)}"

    for index, rest in enumerate(breaks):
        lacks = index not in taken or taken[index].moved
        if lacks and not rest.repeats and is_due(rest, start, end, tolerance):
            opens, closes = (clock(problem, time) for time in rest.window)
            yield fault(rest, f"between {opens} and {closes}")
    for index in breaks_to_move(driver, start, end, tolerance):
        if index not in taken:
            yield fault(breaks[index], f"within {span(problem, breaks[index].after)} of its start")


def breaks_to_move(driver: Driver, start: float, end: float, tolerance: float) -> list[int]:
    """Return the breaks that a tour from `start` to `end` owes though it misses their windows."""
    return [
        index
        for index, since, until in driver.stretches
        if start >= since - tolerance and end <= until + tolerance
        if end - start > driver.vehicle.breaks[index].after + tolerance
    ]


def overload(rest: Break, *loads: Amounts) -> str | None:
    """Return a dimension in which any of these loads is more than the break's `max_load`."""
    for name, most in rest.max_load.items():
        if most < inf and any(scaled(load.get(name, 0.0)) > scaled(most) for load in loads):
            return name
    return None


def hindrances(rest: Break) -> str:
    """A clause on the terms, other than the usual ones, that may leave a break without a place."""
    terms = ["must be taken empty"] * rest.empty
    terms += ["has a max_load"] * bool(rest.max_load)
    terms += ["may not interrupt driving"] * (rest.repeats and "driving" not in rest.interrupts)
    return f", which {' and '.join(terms)}" if terms else ""


def passengers(visits: Sequence[Visit]) -> Iterator[list[str]]:
    """For each visit, the ids of the items that were picked up and are aboard on arrival."""
    aboard: dict[str, Item] = {}
    for visit in visits:
        yield list(aboard)
        if visit.item and visit.step.action == "pickup":
            aboard[visit.item.id] = visit.item
        elif visit.item:
            aboard.pop(visit.item.id, None)
        elif visit.step.action == "reload":
            aboard = {name: item for name, item in aboard.items() if item.delivery is not None}


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    problem = driver.problem
    breaks = [(k, visit.step, visit.rest) for k, visit in enumerate(visits) if visit.rest]
    aboard = list(passengers(visits)) if any(rest.empty for *_, rest in breaks) else []
    for position, step, rest in breaks:
        during = interrupted(step)
        if during is None and not _beside_work(visits, position):
            where = "just before or after a pickup, delivery or reload"
            yield f"{_name(problem, rest)} is not {where}"
        elif during is not None and during not in rest.interrupts:
            yield f"{_name(problem, rest)} may not interrupt {during}"
        if rest.empty:
            host = next(visit for visit in visits[position:] if not visit.rest)
            boarding = during == "service" and host.step.action == "pickup"
            if names := aboard[position] + ([host.item.id] if host.item and boarding else []):
                yield f"{_name(problem, rest)} must be taken empty, but it carries {listing(names)}"
    if any(rest.max_load for *_, rest in breaks):
        yield from _overloads(driver, visits)
    once = [(step, rest) for _, step, rest in breaks if not rest.repeats]
    timed = combinations((rest for step, rest in once if not step.moved), 2)
    if len({step.index for step, _ in once}) < len(once):
        yield "it takes the same break twice"
    elif any(precedes(second, first) and not precedes(first, second) for first, second in timed):
        yield "its breaks are not in the order of their windows"


def _overloads(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    """A break within a service counts what is aboard both before and after that."""
    loads = cargo_of(driver, visits).loads
    for position, visit in enumerate(visits):
        if not visit.rest:
            continue
        host = next(k for k in range(position, len(visits)) if not visits[k].rest)
        aboard = loads[position], loads[host if interrupted(visit.step) == "service" else position]
        if (name := overload(visit.rest, *aboard)) is not None:
            yield (
                f"it carries {number(max(load[name] for load in aboard))} during "
                f"{_name(driver.problem, visit.rest)}, whose max_load is "
                f"{number(visit.rest.max_load[name])} ({name})"
            )


def _beside_work(visits: Sequence[Visit], position: int) -> bool:
    before = next(visits[k] for k in reversed(range(position)) if not visits[k].rest)
    after = next(visits[k] for k in range(position, len(visits)) if not visits[k].rest)
    sides = [after] if visits[position].step.ahead else [before, after]
    place = visits[position].place
    return any(v.place == place and v.step.action not in ("start", "end") for v in sides)


def _name(problem: Problem, rest: Break) -> str:
    if rest.repeats:
        return f"its break of {span(problem, rest.duration)}"
    return f"its break from {clock(problem, rest.window[0])}"


def _interruptions(line: Timeline) -> list[tuple[float, Window]]:
    """When each interruption that has a window begins, and that window."""
    if not line.driver.vehicle.breaks:
        return []
    return [(t.arrival, t.window) for visit, t in line.rows() if visit.step.into and t.window]


def _time_faults(line: Timeline) -> Iterator[str]:
    problem = line.driver.problem
    for time, (opens, _) in _interruptions(line):
        if time < opens - problem.tolerance:
            yield (
                f"it stops for a break at {clock(problem, time)}, before its window opens at "
                f"{clock(problem, opens)}"
            )
    yield from missed_breaks(line.driver, line.visits, line.start, line.end, problem.tolerance)


def _thresholds(line: Timeline) -> Iterator[float]:
    for visit, timing in line.rows() if line.driver.vehicle.breaks else ():
        if visit.rest and visit.step.moved:
            yield timing.start - line.start - visit.rest.after
        elif visit.rest and visit.step.into and not visit.rest.repeats:
            yield from (timing.arrival - end for window in openings(visit.rest) for end in window)


RULE = RuleChecks(route_faults=_route_faults, time_faults=_time_faults, thresholds=_thresholds)
