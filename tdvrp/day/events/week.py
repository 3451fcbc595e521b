"""News about a problem of several days, which names vehicles and items by their own ids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tdvrp.model.events import Event
from tdvrp.model.parts.named_vehicles import renamed
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Item, Problem
from tdvrp.model.status import Status
from tdvrp.model.week.layout import day_at, day_ends, late_until, names_by_day
from tdvrp.model.week.names import split_visit


def as_order(problem: Problem, item: Item) -> Item:
    """Return a new item in terms of the problem's days. Its windows hold once."""
    if not problem.days:
        return item
    item = renamed(item, names_by_day(problem.vehicles))
    return late_until(item, day_ends(problem, problem.vehicles), problem.hour / 3600)


def by_day(problem: Problem, plan: Plan, status: Status) -> Status:
    """Return the status with the vehicle's day, and the item's visit, that each event is about."""
    if not problem.days:
        return status
    names = _Names(problem, plan)
    events = tuple(each for event in status.events for each in names.events(event))
    kept = status.kept and [each for name in status.kept for each in names.visits.get(name, [name])]
    return replace(status, events=events, kept=kept)


class _Names:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._vehicles = problem, names_by_day(problem.vehicles)
        self._shifts = {name: v.shift for v in problem.vehicles for name in (v.id, *v.ids)}
        self._starts = {s.item: s.start for tour in plan.tours for s in reversed(tour.stops)}
        self._days = {stop.item: tour.day or 0 for tour in plan.tours for stop in tour.stops}
        self.visits: dict[str, list[str]] = {}
        for item in (item for item in problem.items if item.visit is not None):
            self.visits.setdefault(split_visit(item.id)[0], []).append(item.id)

    def events(self, event: Event) -> Iterator[Event]:
        """A cancellation is of all visits that lie ahead, and any other report of a single one."""
        time = event.time
        if days := self._vehicles.get(event.vehicle or ""):
            nearest = min(
                days, key=lambda n: max(self._shifts[n][0] - time, time - self._shifts[n][1])
            )
            event = replace(event, vehicle=nearest)
        if not (visits := self.visits.get(event.item or "")):
            yield event
        elif event.cancelled:
            ahead = [name for name in visits if self._starts.get(name, time) >= time]
            yield from (replace(event, cancelled=name) for name in ahead or visits[-1:])
        else:
            name = self._latest(visits, time)
            done, picked_up, failed = (
                key and name for key in (event.done, event.picked_up, event.failed)
            )
            yield replace(event, done=done, picked_up=picked_up, failed=failed)

    def _latest(self, visits: Sequence[str], time: float) -> str:
        """Return the nearest visit of those that are planned for that day or before."""
        today = day_at(self._problem, time)
        due = [name for name in visits if self._days.get(name, today + 1) <= today]
        return min(due, key=lambda name: abs(self._starts[name] - time), default=visits[0])
