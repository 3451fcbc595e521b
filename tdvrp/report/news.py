"""After replanning: what has happened on each tour, and what its driver must be told."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from tdvrp.model.events import Change
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.punctuality.simulation import is_past
from tdvrp.report.wording import VERBS, Wording


class Meeting(NamedTuple):
    """Items that one tour collects from another's broken vehicle. Tours go by their numbers."""

    giver: int
    taker: int
    stops: Sequence[Stop]

    @property
    def items(self) -> list[str]:
        return [stop.item or "" for stop in self.stops]


class Incident(NamedTuple):
    """A word for what happened on a tour, such as `broken down`, and a sentence about it."""

    label: str
    text: str


Instruction = tuple[float, str]
"""The time from which it matters, and its text."""


class News:
    """The news of one plan. Tours go by their numbers, from 1."""

    def __init__(self, wording: Wording) -> None:
        self.say, self.plan, self.names = wording, wording.view.plan, wording.view.names
        self.meetings = list(_meetings_of(self.plan))
        self._givers = {
            (each.taker, item): self.names[each.giver - 1]
            for each in self.meetings
            for item in each.items
        }
        self._given_up = {entry.item for entry in self.plan.unserved}
        self._cancelled = {e.cancelled for e in self.plan.log.events} if self.plan.log else set()
        self._changes: dict[int | None, list[Change]] = defaultdict(list)
        for change in self.plan.changes:
            for number in {change.old_tour, change.new_tour}:
                self._changes[number].append(change)

    def giver(self, number: int, stop: Stop) -> str | None:
        """Return the name of the broken vehicle from which this stop takes its item, if any."""
        return self._givers.get((number, stop.item or "")) if stop.action == "pickup" else None

    def events(self, number: int) -> Iterator[Incident]:
        """Yield what has happened on this tour, the gravest first."""
        tour, say = self.plan.tours[number - 1], self.say
        if end := _breakdown(tour):
            yield Incident("broken down", f"It broke down at {say.time(end.start)}.")
        for stop in tour.stops:
            if stop.outcome == "failed" and stop.item:
                text = f"The {stop.action} of {say.item(stop.item)} failed"
                yield Incident("failed stop", f"{text} at {say.time(stop.start)}.")
        if (delay := tour.delay or self._reported_delay(number)) > 0:
            yield Incident("delayed", f"It runs {say.minutes(delay)} behind.")
        for item in dict.fromkeys(each.item for each in self._changes[number]):
            if item in self._cancelled:
                yield Incident("cancellation", f"{say.item(item)} was cancelled.")
        if self._is_new(number):
            yield Incident("extra tour", "It was not planned before.")

    def instructions(self, number: int) -> list[str]:
        """Return what this tour's driver must be told, in the order in which it matters."""
        if self.plan.now is None and not self.plan.changes:
            return []
        tour = self.plan.tours[number - 1]
        told = [*self._meetings(number), *self._leftovers(number, tour), *self._moves(number)]
        if end := _breakdown(tour):
            place = self.say.place(end, {})
            told.append((-inf, f"Your tour ends with the breakdown{place and f' at {place}'}."))
        elif self._is_new(number):
            start = tour.stops[0]
            place = self.say.place(start, {})
            when = f"{self.say.time(start.start)}{place and f' from {place}'}"
            told.append((-inf, f"This is an extra tour. It starts at {when}."))
        return [text for _, text in sorted(told, key=lambda each: each[0])]

    def _reported_delay(self, number: int) -> float:
        """Return the latest delay among the events that are news to this plan."""
        tour, events = self.plan.tours[number - 1], self.plan.log.news if self.plan.log else ()
        keys = (tour.name,) if tour.name else (tour.vehicle, str(number))
        own = (event for event in events if event.vehicle in keys and not event.untimed)
        return next((event.delay for event in reversed(list(own)) if event.delay), 0.0)

    def _is_new(self, number: int) -> bool:
        """Tell whether all of a tour's stops have come to it with this plan."""
        changes, stops = self._changes[number], self.plan.tours[number - 1].stops
        gained = sum(change.old_tour != number for change in changes)
        return 0 < gained == len(changes) == sum(stop.item is not None for stop in stops)

    def _meetings(self, number: int) -> Iterator[Instruction]:
        for each in self.meetings:
            first = each.stops[0]
            if self.say.view.is_past(first):
                continue
            time, items = self.say.time(first.start), self.say.items(each.items)
            if each.giver == number:
                taker = self.names[each.taker - 1]
                yield first.start, f"Wait for {taker}, due at {time}, and hand over {items}."
            elif each.taker == number:
                place = self.say.place(first, {})
                giver = f"{self.names[each.giver - 1]}, broken down{place and f' at {place}'}"
                yield first.start, f"At {time} meet {giver}, and take over {items}."

    def _leftovers(self, number: int, tour: Tour) -> Iterator[Instruction]:
        """Say what to do with the orders that failed, and with cargo that nobody delivers."""
        handed = {item for each in self.meetings if each.giver == number for item in each.items}
        failed = [s for s in tour.stops if s.outcome == "failed" and s.item in self._given_up]
        for stop in failed:
            yield inf, f"Do not try the {stop.action} of {self.say.item(stop.item or '')} again."
        kept = [item for item in _aboard(tour, self.plan.now) if item not in handed]
        if _breakdown(tour):
            if kept:
                yield inf, f"Nobody collects {self.say.items(kept)}: ask the dispatcher what to do."
            return
        items = self.say.view.items
        kept = [item for item in kept if item not in items or items[item].delivery is not None]
        if kept and (home := self._next_depot(tour)):
            yield inf, f"Keep {self.say.items(kept)} aboard, and unload at {home}."

    def _next_depot(self, tour: Tour) -> str | None:
        ahead = (stop for stop in tour.stops if not self.say.view.is_past(stop))
        stop = next((stop for stop in ahead if stop.action in ("reload", "end")), None)
        if stop is None:
            return None
        return f"{self.say.place(stop, {}) or 'the end'} at {self.say.time(stop.start)}"

    def _moves(self, number: int) -> Iterator[Instruction]:
        """Tell each stop that comes or goes, and the first of those that only move."""
        if _breakdown(self.plan.tours[number - 1]) or self._is_new(number):
            return
        fetched = {item for each in self.meetings if each.taker == number for item in each.items}
        moved, order = [], ""
        gone: dict[tuple[str, int | None, bool], list[Change]] = defaultdict(list)
        for change in self._changes[number]:
            if change.new_tour != number:
                gone[change.action, change.new_tour, change.item in self._cancelled].append(change)
                continue
            time = change.new_time
            text = f"{VERBS[change.action]} {change.item}: {self._change(change)}"
            if change.old_tour == change.new_tour and not change.share:
                moved.append((time or 0.0, change.old_time or 0.0, text))
            elif change.item not in fetched:
                yield time or 0.0, f"{text}."
        yield from map(self._loss, gone.values())
        if moved:
            (time, _, text), more = min(moved), len(moved) - 1
            if sorted(moved) != sorted(moved, key=lambda each: each[1]):
                order = " The order of the stops has changed."
            later = f" {more} later stop{' moves' if more == 1 else 's move'} too." if more else ""
            yield time, f"{text}.{later}{order}"

    def _change(self, change: Change) -> str:
        old, new = self.say.time(change.old_time), self.say.time(change.new_time)
        if change.share and change.old_tour == change.new_tour:
            return f"now {self.say.size(change.item)}, at {new}"
        if change.old_tour == change.new_tour:
            return f"now at {new}, not {old}" if old != new else f"in a new order, at {new}"
        return f"{self.source(change)}, at {new}"

    def _loss(self, changes: Sequence[Change]) -> Instruction:
        """Tell of stops that leave a tour for the same reason."""
        first, items = changes[0], ", ".join(change.item for change in changes)
        if first.new_tour:
            why = f"{self.names[first.new_tour - 1]} does that"
        else:
            why = "cancelled" if first.item in self._cancelled else "taken out"
        time = min(change.old_time or 0.0 for change in changes)
        return time, f"Do not {VERBS[first.action].lower()} {items}: {why}."

    def source(self, change: Change) -> str:
        """Return where a stop comes from that is new on its tour."""
        if change.old_tour is None or change.old_tour > len(self.names):
            return "new"
        return f"instead of {self.names[change.old_tour - 1]}"


def _aboard(tour: Tour, now: float | None) -> list[str]:
    """Return what a tour has aboard by `now` or picks up later, and never delivers."""
    items: dict[str, None] = {}
    for stop in tour.stops:
        if stop.action in ("start", "reload") and (stop.loaded or is_past(stop, now)):
            items = dict.fromkeys(stop.loaded)
        elif stop.item and stop.outcome != "failed":
            if stop.action == "pickup":
                items[stop.item] = None
            else:
                items.pop(stop.item, None)
    return list(items)


def _breakdown(tour: Tour) -> Stop | None:
    return next((stop for stop in tour.stops[-1:] if stop.outcome == "broken"), None)


def _meetings_of(plan: Plan) -> Iterator[Meeting]:
    for giver, broken in enumerate(plan.tours, start=1):
        if end := _breakdown(broken):
            cargo = set(_aboard(broken, plan.now))
            for taker, tour in enumerate(plan.tours, start=1):
                stops = [s for s in tour.stops if s.action == "pickup" and s.item in cargo]
                stops = [s for s in stops if s.start >= end.start and s.location == end.location]
                if stops and taker != giver:
                    yield Meeting(giver, taker, stops)
