"""Changes a tour so that it agrees with the reports on its items.

The reported visits take place in the order of their times. Between them, the other stops are made
as planned for as long as the time allows, or under `assume: reported` not at all. The rest follows.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from tdvrp.day.past.cargo import restocked, with_loading, with_weights, without_weights
from tdvrp.day.past.reports import ItemReports, Reports
from tdvrp.day.past.stops import Task, last_visit, left_by, standing, task_of
from tdvrp.day.past.timing import Call, Timer, calls_of
from tdvrp.model.events import Event
from tdvrp.model.plan import Log, Stop
from tdvrp.model.problem import Action, Item
from tdvrp.model.shares.cutting import share_of
from tdvrp.model.windows import ordered
from tdvrp.model.wording import place_id

_SERVICES: tuple[Action, ...] = ("pickup", "delivery")


@dataclass(frozen=True)
class Visits:
    """The `reports` on a `planned` tour. `items` has the problem's, cancelled or not."""

    timer: Timer
    items: Mapping[str, Item]
    log: Log
    now: float
    reports: Reports
    planned: Sequence[Stop]

    @cached_property
    def reported(self) -> dict[Task, Event]:
        """The event that counts for each visit that is reported."""
        events: dict[Task, Event] = {}
        for name, outcome in self.reports.visits.items():
            if outcome.pickup is not None:
                events["pickup", name] = outcome.pickup
            if outcome.last is not None:
                events[self._action(name, outcome), name] = outcome.last
        return events

    def is_certain(self, stop: Stop) -> bool:
        """Whether a stop is known to have been made, and not only assumed."""
        if stop.item is None:
            seen = stop.action == "position" and stop.arrival in self.reports.seen
            return stop.outcome == "broken" or (seen and stop.outcome is None)
        if stop.outcome or task_of(stop) in self.reported or self._was_freed(stop):
            return True
        is_deleted = stop.item not in self.items and stop.item not in self.reports.dropped
        return is_deleted and self.log.since is not None and stop.start < self.log.since

    def _was_freed(self, stop: Stop) -> bool:
        since = self.log.since
        return stop.departure in self.reports.freed and since is not None and stop.start < since

    def revised(self) -> Sequence[Stop]:
        """Return the tour's stops with the reports taken in."""
        dropped = self.reports.dropped
        has_lapsed = any(s.item in dropped and s.start < self.now for s in self.planned)
        if not self.reports.is_stale and not has_lapsed:
            return self.planned
        stops = without_weights(with_loading(self.planned), self.items)
        first, *calls = (c for call in calls_of(stops) for c in self._as_reported(call))
        calls[-1:-1] = self._unplanned()
        return with_weights(restocked(self._merged(first.stop, calls)), self.items)

    def _action(self, name: str, outcome: ItemReports) -> str:
        """Return which of an item's visits its last report is about."""
        assert outcome.last is not None
        visits, item = [stop for stop in self.planned if stop.item == name], self.items.get(name)
        actions = [stop.action for stop in visits]
        if item is not None:
            planned = actions if outcome.last.failed or item.delivery is None else []
            actions = planned or [a for a in ("pickup", "delivery") if getattr(item, a) is not None]
        if outcome.last.done or outcome.pickup or len(actions) < 2:
            return actions[-1] if actions else "delivery"
        if any(stop.action == "delivery" and stop.outcome for stop in visits):
            return "delivery"
        begun = [stop.action for stop in visits if stop.start < outcome.last.time]
        return begun[-1] if begun and self.log.assume == "planned" else "pickup"

    def _as_reported(self, call: Call) -> list[Call]:
        """Return the call with its outcome, or what is left of it if it is not to be made."""
        stop, dropped = call.stop, self.reports.dropped
        if stop.loaded:
            loaded = [n for n in stop.loaded if dropped.get(n, inf) >= stop.departure]
            return [call._replace(stop=replace(stop, loaded=loaded))]
        if event := self.reported.get(task_of(stop)):
            other = None if stop.outcome == "failed" else stop.outcome
            return [call._replace(stop=replace(stop, outcome="failed" if event.failed else other))]
        name = stop.item or ""
        if stop.outcome == "failed" and ("delivery", name) in self.reported:
            return [call._replace(stop=replace(stop, outcome=None))]  # a pickup that succeeded
        pickup = self.reported.get(("pickup", name))
        since = pickup.time if pickup and pickup.failed else dropped.get(name, inf)
        is_void = since == -inf or bool(pickup and pickup.failed)
        is_needed = ("delivery", name) in self.reported
        if is_needed or not (is_void or (since <= stop.start < self.now and not stop.outcome)):
            return [call]
        if is_void or call.before is None or since <= call.before.departure:
            return []
        passed = replace(standing([stop], stop.location, stop.arrival, stop.arrival), load={})
        passed = replace(passed, km=stop.km, path=stop.path, parked_at=stop.parked_at)
        return [call._replace(stop=passed, within=())]

    def _unplanned(self) -> list[Call]:
        """Return calls for the visits of reported items that the tour does not have."""
        planned, calls = set(map(task_of, self.planned)), []
        for item in (self.items[name] for name in self.reports.visits if name in self.items):
            for action in _SERVICES:
                event = self.reported.get((action, item.id))
                is_wanted = event is not None or item.id not in self.reports.dropped
                if (
                    is_wanted
                    and getattr(item, action) is not None
                    and (action, item.id) not in planned
                ):
                    calls.append(Call(self._visit(item, action, event)))
                if event is not None and event.failed:
                    break
        return calls

    def _visit(self, item: Item, action: Action, event: Event | None) -> Stop:
        """Return a stop that ends at the event's time, or without one begins at `now`."""
        lasts = self.timer.service(action, item.id)
        start = event.time - lasts if event else self.now
        windows = ordered(getattr(item, f"{action}_window"))
        window = min(windows, key=lambda w: max(w[0] - start, start - w[1]), default=None)
        location = place_id(self.timer.driver.problem, getattr(item, action))
        stop = Stop(
            action, item.id, location, start, start, start + lasts, window, share=share_of(item)
        )
        slack = None if window is None else window[1] - start
        return replace(stop, slack=slack, outcome="failed" if event and event.failed else None)

    def _time(self, stop: Stop) -> float:
        """Return when a certain stop ended. An untimed report leaves its time, if it can."""
        event = self.reported.get(task_of(stop))
        if event is None:
            return stop.arrival if stop.item is None else stop.departure
        if not event.untimed:
            return event.time
        may_go_on = event.failed and self.log.assume == "planned"
        keeps = stop.start < event.time if may_go_on else stop.departure <= event.time
        return stop.departure if keeps else event.time

    def _merged(self, start: Stop, calls: Sequence[Call]) -> list[Stop]:
        """Return the stops in the order in which they are made, with their times."""
        *numbered, end = enumerate(calls)
        certain = [(self._time(c.stop), k, c) for k, c in numbered if self.is_certain(c.stop)]
        due = {call.stop.item: time for time, _, call in certain if call.stop.action == "delivery"}
        certain = [(min(t, due.get(call.stop.item, inf)), k, call) for t, k, call in certain]
        certain.sort(key=lambda row: row[:2])
        waiting = {k: call for k, call in numbered if not self.is_certain(call.stop)}
        if is_broken := end[1].stop.outcome == "broken":
            certain.append((max([end[1].stop.arrival, *(row[0] for row in certain)]), *end))
        stops = [start]
        for time, turn, call in certain:
            needed, is_on_plan = self._needed(call.stop, stops, waiting), True
            to_load = {
                c.stop.item for t, _, c in certain if c.stop.action == "pickup" and t >= time
            }
            for position in [k for k in waiting if k < turn or k in needed]:
                if waiting[position].stop.item in to_load:
                    continue
                made = self.timer.after(last_visit(stops), waiting[position])
                is_assumed = self.log.assume == "planned" or made.stop.item is None
                is_on_plan = is_on_plan and is_assumed and made.stop.start < time
                if is_on_plan or position in needed:
                    stops += _marked(made, made.stop.start >= time).stops
                if is_on_plan or position in needed or made.stop.action == "position":
                    del waiting[position]
            stops = left_by(stops, time)
            made = self.timer.ending(last_visit(stops), call, time)
            planned = call.stop if self.log.assume == "planned" else made.stop
            stops += _marked(made, max(planned.start, made.stop.start) >= time).stops
        return stops if is_broken else self.timer.followed(stops, [*waiting.values(), end[1]])

    def _needed(self, stop: Stop, made: Sequence[Stop], waiting: Mapping[int, Call]) -> set[int]:
        """Return the waiting calls without which a stop cannot be: its pickup or its loading."""
        if stop.action != "delivery" or any(stop.item in (s.item, *s.loaded) for s in made):
            return set()
        rows = [(k, call.stop) for k, call in waiting.items()]
        source = next(((k, s) for k, s in rows if stop.item in (s.item, *s.loaded)), None)
        if source is None:
            return set()
        all_before = source[1].item is None and self.log.assume == "planned"
        before = (k for k, s in rows if k < source[0] and (all_before or s.outcome == "unloaded"))
        return {source[0], *before}


def _marked(call: Call, is_early: bool) -> Call:
    """Return the call, with the outcome "early" for a service that is so and has no other."""
    if not is_early or call.stop.item is None or call.stop.outcome:
        return call
    return call._replace(stop=replace(call.stop, outcome="early"))
