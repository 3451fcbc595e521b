"""What planning again has changed, and for whom."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from tdvrp.model.events import Change
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.wording import listing

NOTABLE_MINUTES = 5
"""A stop that keeps its tour and its turn counts as changed if its time moves by this much."""

Key = tuple[str, str]
Visits = Mapping[Key, tuple[int, Stop]]


def changes_between(
    problem: Problem, earlier: Sequence[Tour], tours: Sequence[Tour]
) -> list[Change]:
    """Return the stops that are new, gone, on another tour, in another turn, time or amount."""
    old, new = _visits(earlier), _visits(tours)
    staying = [key for key in new if key in old and old[key][0] == new[key][0]]
    staying = [key for key in staying if new[key][1].outcome is None]
    before, after = _predecessors(old, staying), _predecessors(new, staying)
    changes = []
    for key, (number, stop) in new.items():
        was, planned = old.get(key, (None, None))
        moved = planned is None or was != number or before.get(key) != after.get(key)
        share = None if planned and (planned.share or 1.0) == (stop.share or 1.0) else stop.share
        shift = 0.0 if planned is None else abs(stop.start - planned.start)
        if stop.outcome is None and (
            moved or share or shift >= NOTABLE_MINUTES * problem.hour / 60
        ):
            old_start = None if planned is None else planned.start
            changes.append(Change(*key, was, number, old_start, stop.start, share))
    gone = [(key, *visit) for key, visit in old.items() if key not in new]
    return changes + [Change(*key, number, None, stop.start, None) for key, number, stop in gone]


def describe(problem: Problem, plan: Plan) -> list[str]:
    """A line for each tour whose driver must be told, and one for each rule that is broken."""
    lines = []
    numbers = {number for c in plan.changes for number in (c.old_tour, c.new_tour) if number}
    for number in sorted(numbers):
        tour = plan.tours[number - 1] if number <= len(plan.tours) else None
        gets = {c.item: None for c in plan.changes if c.new_tour == number != c.old_tour}
        loses = {c.item: None for c in plan.changes if c.old_tour == number != c.new_tour}
        staying = [c for c in plan.changes if c.old_tour == number == c.new_tour]
        moved, cut = sum(not c.share for c in staying), {c.item: None for c in staying if c.share}
        parts = [f"gets {listing(gets)}"] * bool(gets) + [f"gives up {listing(loses)}"] * bool(
            loses
        )
        parts += [f"has {moved} stop{'s' * (moved > 1)} at another time"] * bool(moved)
        parts += [f"has another amount of {listing(cut)}"] * bool(cut)
        name = f" ({tour.name or tour.vehicle})" if tour else ""
        lines.append(f"Tour {number}{name} {'; '.join(parts)}.")
    if plan.now is not None and not lines:
        lines.append("Nothing changes for the drivers.")
    return lines + [f"Forced by events: {sentence}" for sentence in plan.forced]


def _visits(tours: Sequence[Tour]) -> Visits:
    """Return the services in the order of each tour. Of two pickups of one item, the later."""
    visits: dict[Key, tuple[int, Stop]] = {}
    for number, tour in enumerate(tours, 1):
        for stop in tour.stops:
            key = stop.item or "", stop.action
            if stop.item and (key not in visits or visits[key][1].start <= stop.start):
                visits.pop(key, None)
                visits[key] = number, stop
    return visits


def _predecessors(visits: Visits, among: Sequence[Key]) -> dict[Key, Key]:
    chosen = set(among)
    keys = [key for key in visits if key in chosen]
    return {key: first for first, key in pairwise(keys) if visits[first][0] == visits[key][0]}
