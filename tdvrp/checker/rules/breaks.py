"""Where a break may lie, and when one with a window is due."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tdvrp.checker.rules.rule import Rule
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit, interrupted
from tdvrp.model.problem import Break, Item, Problem, Window
from tdvrp.model.wording import clock, listing, span

MISSED_BREAK = "without the break that is due"


def is_due(rest: Break, start: float, end: float, tolerance: float) -> bool:
    """Whether a tour from `start` to `end` must take this break, which has a window."""
    opens, closes = rest.window
    overlaps = start < closes - tolerance and end > opens + tolerance
    return overlaps and end - start > rest.after + tolerance


def missed_breaks(
    driver: Driver, visits: Sequence[Visit], start: float, end: float, tolerance: float
) -> Iterator[str]:
    """The breaks with a window that `visits` lack, if they run from `start` to `end`."""
    problem = driver.problem
    for index, rest in enumerate(driver.vehicle.breaks):
        due = not rest.repeats and is_due(rest, start, end, tolerance)
        if due and not any(visit.rest and visit.step.index == index for visit in visits):
            yield (
                f"it runs from {clock(problem, start)} to {clock(problem, end)} {MISSED_BREAK} "
                f"between {clock(problem, rest.window[0])} and {clock(problem, rest.window[1])}"
                f"{hindrances(rest)}"
            )


def hindrances(rest: Break) -> str:
    """A clause on the terms, other than the usual ones, that may leave a break without a place."""
    terms = ["must be taken empty"] * rest.empty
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
    once = [(step.index, tuple(rest.window)) for _, step, rest in breaks if not rest.repeats]
    if len(dict(once)) < len(once):
        yield "it takes the same break twice"
    elif any(first[1] > second[1] for first, second in pairwise(once)):
        yield "its breaks are not in the order of their windows"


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
    return (time - end for time, window in _interruptions(line) for end in window)


RULE = Rule(route_faults=_route_faults, time_faults=_time_faults, thresholds=_thresholds)
