"""Sorts the log's events by vehicle, and settles those that repeat or contradict each other.

Of the reports on one item the latest says how its visit went, and the first that agrees says when.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple, TypeVar

from tdvrp.model.events import Event
from tdvrp.model.plan import Log, Tour

K = TypeVar("K")
V = TypeVar("V")


class ItemReports(NamedTuple):
    """The reports that count for an item: on its `pickup`, and on its `last` visit."""

    pickup: Event | None
    last: Event | None


@dataclass
class Reports:
    """What the log says about one vehicle's day.

    `dropped` has the items that it is not to serve, each with the time from which that is so.
    `news` are the new events about the vehicle itself, by time, and `seen` the times of its earlier
    positions. At the times `freed` it was said to go on. `is_stale` says that its tour has yet to
    take in some of the `visits` or `dropped`.
    `delay` is the one that the short keys of the status state for it, whether new or not.
    """

    visits: dict[str, ItemReports] = field(default_factory=dict)
    dropped: dict[str, float] = field(default_factory=dict)
    news: list[Event] = field(default_factory=list)
    seen: list[float] = field(default_factory=list)
    freed: set[float] = field(default_factory=set)
    is_stale: bool = False
    delay: float | None = None


def reports_of(
    log: Log, tours: Mapping[str, Tour], collections: Collection[str]
) -> dict[str | None, Reports]:
    """Return the reports by vehicle. Those under None are of items that no vehicle ever had.

    The items that are only `collections` are done once they are picked up.
    """
    reports: dict[str | None, Reports] = defaultdict(Reports)
    carriers, fresh = _Carriers(log, tours), {event.item for event in log.news}
    for item, events in _grouped((e.item, e) for e in log.events if e.item).items():
        if item in collections:
            events = [replace(e, done=None, picked_up=item) if e.done else e for e in events]
        visits = carriers.outcomes([event for event in events if not event.cancelled])
        cancelled = min((event.time for event in events if event.cancelled), default=None)
        for key, outcome in visits.items():
            reports[key].visits[item] = outcome
        for key in carriers.having.get(item, ()):
            if key not in visits and carriers.rules_out(visits, key):
                reports[key].dropped[item] = -inf
            elif cancelled is not None:
                reports[key].dropped[item] = cancelled
        for key in (*visits, *carriers.having.get(item, ())) if item in fresh else ():
            reports[key].is_stale = True
    own = [(e.vehicle, (k, e)) for k, e in enumerate(log.events) if not e.item]
    for key, rows in _grouped(own).items():
        old, new = ([e for k, e in rows if (k >= log.known) == is_new] for is_new in (False, True))
        reports[key].seen = [event.time for event in old if event.at is not None]
        reports[key].freed = {event.free_at for event in old if event.free_at is not None}
        _add_news(reports[key], old, new, tours[key].delay if key and key in tours else None)
    return reports


def _add_news(reports: Reports, old: list[Event], new: list[Event], standing: float | None) -> None:
    """Keep the latest position and delay, and nothing after a breakdown.

    A short key that says what it said last is no news, and a delay that has grown since the plan
    before is news only by its growth.
    """
    stated = {k: v for e in old if e.untimed for k, v in vars(e).items() if v is not None}
    for event in new:
        if event.untimed:
            reports.delay = max(event.delay or 0.0, standing or 0.0) if event.delay else None
            same = [
                key for key in ("at", "delay", "free_at") if vars(event)[key] == stated.get(key)
            ]
            grown = max((event.delay or 0.0) - (standing or 0.0), 0.0) or None
            event = replace(replace(event, delay=grown), **dict.fromkeys(same))  # type: ignore[arg-type]
        outdated = [key for key in ("at", "delay") if vars(event)[key] is not None]
        reports.news = [replace(each, **dict.fromkeys(outdated)) for each in reports.news]  # type: ignore[arg-type]
        reports.news = [each for each in (*reports.news, event) if _says_something(each)]
        if event.broken:
            break


def _says_something(event: Event) -> bool:
    return bool(event.broken or event.delay) or (event.at, event.free_at) != (None, None)


class _Carriers:
    """Tells which vehicle a report on an item is about. `having` lists those that visit it."""

    def __init__(self, log: Log, tours: Mapping[str, Tour]) -> None:
        self._broken = {key for key, tour in tours.items() if tour.stops[-1].outcome == "broken"}
        stops = [(key, stop) for key in self._broken for stop in tours[key].stops]
        self._stock = {(key, name) for key, stop in stops for name in stop.loaded}
        self._stock -= {(key, stop.item) for key, stop in stops if stop.action == "pickup"}
        self._handovers = _grouped((each.item, each) for each in log.handovers)
        visits = [
            (key not in self._broken, stop.start, stop.item, key)
            for key, tour in tours.items()
            for stop in tour.stops
            if stop.item
        ]
        self.having = _grouped(dict.fromkeys((item, key) for *_, item, key in sorted(visits)))

    def outcomes(self, events: Sequence[Event]) -> dict[str | None, ItemReports]:
        """Return what counts of one item's reports. Only a breakdown gives it several carriers."""
        events = sorted(events, key=lambda e: (e.time, bool(e.failed), bool(e.done)))
        keys = [self._of(event) for event in events]
        working = {e: key for e, key in zip(events, keys, strict=True) if key not in self._broken}
        named = [key for event, key in working.items() if event.vehicle]
        named = named or [working[event] for event in _settled(list(working)) if event][:1]
        keys = [key if key in self._broken else named[-1] for key in keys]
        found = {k: _settled(each) for k, each in _grouped(zip(keys, events, strict=True)).items()}
        final = max((key for key in found if found[key].last), default=None, key=keys.index)
        if final in self._broken:
            found = {key: each for key, each in found.items() if key in self._broken}
        found = {k: each if k == final else each._replace(last=None) for k, each in found.items()}
        return {key: each for key, each in found.items() if any(each)}

    def rules_out(self, visits: Mapping[str | None, ItemReports], key: str) -> bool:
        """Whether the visits of other vehicles show that this one does not serve the item."""
        final = any(each.last or other not in self._broken for other, each in visits.items())
        return final and key not in self._broken

    def _of(self, event: Event) -> str | None:
        assert event.item is not None
        handovers = self._handovers.get(event.item, [])
        if event.picked_up:  # stock is picked up only by the vehicle that fetches it from another
            handovers = [each for each in handovers if (each.vehicle, each.item) not in self._stock]
        options = [event.vehicle, *(h.vehicle for h in handovers if h.time >= event.time)]
        options += [*self.having.get(event.item, [])[::-1], *(h.vehicle for h in handovers[::-1])]
        return next(filter(None, options), None)


def _settled(events: Sequence[Event]) -> ItemReports:
    """Return the reports that count among one carrier's, which are in the order of their times."""
    pickups = [event for event in events if event.picked_up]
    run: list[Event] = []
    for event in events:
        if event.picked_up:
            run = [each for each in run if each.done]  # a second try has succeeded
        else:
            run = [*(each for each in run if bool(each.done) == bool(event.done)), event]
    last = min(run, key=lambda event: event.untimed, default=None)
    pickups = [event for event in pickups if last is None or event.time <= last.time]
    pickup = min(pickups, key=lambda event: event.untimed, default=None)
    return ItemReports(pickup, last)


def _grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    groups: dict[K, list[V]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups
