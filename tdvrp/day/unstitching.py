"""The reverse of stitching: takes the past off a plan for the whole day."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tdvrp.day.fleet import Member, type_of, whole_tours
from tdvrp.day.past.cutting import Past
from tdvrp.day.remaining.reduction import Reduction
from tdvrp.day.remaining.routes import restated
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem


def futures_of(
    reduction: Reduction, members: Sequence[Member], problem: Problem, plan: Plan
) -> list[Tour]:
    """Return the tours of the remaining problem that `plan` stands for.

    One whose vehicle can do no more work keeps its id, which the remaining problem does not know.
    """
    tours, free = [], [member for member in members if member.id is not None]
    for number, tour in enumerate(whole_tours(problem, plan), 1):
        member = _driver(free, problem, tour, None if plan.now is None else number)
        free = [each for each in free if each is not member]
        kind = type_of(problem, tour)
        name = (member and member.id) or (kind.id if kind else tour.vehicle)
        if member is None or member.past is None:
            tours += [replace(tour, vehicle=name)] * (len(tour.stops) > 2)
            continue
        ahead = _after(member.past, tour.stops)
        if loaded := reduction.loaded.get(name):
            tours.append(restated(reduction.problem, loaded.vehicle, loaded.opening, ahead))
        elif any(stop.item for stop in ahead) and name in reduction.vehicles:
            vehicle = reduction.problem.vehicles[reduction.vehicles[name]]
            tours.append(restated(reduction.problem, vehicle, (), ahead))
        elif any(stop.item for stop in ahead):
            tours.append(Tour(name, ahead, 0.0, {}))
    return tours


def _driver(
    free: Sequence[Member], problem: Problem, tour: Tour, number: int | None
) -> Member | None:
    """The member with the tour's name or number, or else the one that had most of its items."""
    kind = type_of(problem, tour)
    alike = [member for member in free if member.kind is kind]
    if tour.name is not None or (kind is not None and kind.count == 1):
        return next((member for member in alike if tour.name in (member.name, None)), None)
    if number is not None:
        return next((member for member in alike if member.number == number), None)
    items = {stop.item for stop in tour.stops if stop.item}

    def shared(member: Member) -> tuple[int, int, int]:
        past, planned = member.past, member.tour.stops if member.tour else ()
        made = items.intersection(stop.item for stop in past.stops) if past else ()
        aboard = items.intersection(past.aboard) if past and not member.broken else ()
        return len(made), len(aboard), 0 if past else len(items & {s.item for s in planned})

    best = max(alike, key=shared, default=None)
    return best if best is not None and any(shared(best)) else None


def _after(past: Past, stops: Sequence[Stop]) -> list[Stop]:
    """The stops that the past does not hold. Breaks, reloads and waits at home go by count."""
    recorded = Counter((stop.action, stop.item) for stop in _deeds(past.stops))
    ahead = []
    for stop in _deeds(stops):
        recorded[stop.action, stop.item] -= 1
        if recorded[stop.action, stop.item] < 0:
            ahead.append(stop)
    return ahead


def _deeds(stops: Sequence[Stop]) -> list[Stop]:
    marks = ("start", "position", "end")
    return [stop for stop in stops if stop.action not in marks or stop.outcome == "unloaded"]
