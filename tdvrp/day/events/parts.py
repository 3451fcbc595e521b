"""News about a split item, which names it by its own id and not by a part's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import isclose

from tdvrp.errors import InputError
from tdvrp.model.events import Event
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Problem
from tdvrp.model.shares.names import split_part
from tdvrp.model.status import Status


def by_part(plan: Plan, status: Status) -> Status:
    """Return the status with the part that each event is about."""
    parts = _Parts(plan)
    if not parts.ids:
        return status
    events = tuple(each for event in status.events for each in parts.events(event))
    kept = status.kept and [each for name in status.kept for each in parts.ids.get(name, [name])]
    return replace(status, events=events, kept=kept)


class _Parts:
    def __init__(self, plan: Plan) -> None:
        self._stops: dict[str, list[tuple[Stop, Sequence[str]]]] = defaultdict(list)
        self._known = set(plan.log.events if plan.log else ())
        for number, tour in enumerate(plan.tours, 1):
            for stop in (stop for stop in tour.stops if stop.share is not None):
                names = tour.name or tour.vehicle, str(number)
                self._stops[split_part(stop.item or "")[0]].append((stop, names))
        self.ids = {
            o: list(dict.fromkeys(s.item or "" for s, _ in v)) for o, v in self._stops.items()
        }
        self._waiting = [entry.item for entry in plan.unserved if entry.share is not None]

    def events(self, event: Event) -> Iterator[Event]:
        """A cancellation is of all parts that lie ahead, and any other report of the nearest."""
        order = (event.item or "").removesuffix(" (part 1)")
        if order not in self.ids or event in self._known:
            yield event
        elif order != event.item:
            yield _about(event, order)
        elif event.cancelled:
            ends = {stop.item or "": stop.start for stop, _ in self._stops[order]}
            ahead = [name for name, time in ends.items() if time >= event.time]
            ahead += [name for name in self._waiting if split_part(name)[0] == order]
            if not any(_about(event, name) in self._known for name in self._cancelled(order)):
                yield from (_about(event, name) for name in ahead or list(ends)[-1:])
        else:
            yield from self._reported(event, order)

    def _cancelled(self, order: str) -> list[str]:
        return [
            e.cancelled for e in self._known if e.cancelled and split_part(e.cancelled)[0] == order
        ]

    def _reported(self, event: Event, order: str) -> Iterator[Event]:
        """A report without a time of its own is of all parts that were due by then, if any."""
        stops = self._stops[order]
        stops = [each for each in stops if str(event.vehicle) in each[1]] or stops
        own = [
            s for s, _ in stops if (s.action == "pickup") == bool(event.picked_up) or event.failed
        ]
        own = own or [stop for stop, _ in stops]
        due = [stop.item or "" for stop in own if stop.start <= event.time and event.untimed]
        if any(_about(event, name) in self._known for name in self.ids[order]):
            return
        nearest = min(own, key=lambda stop: abs(stop.departure - event.time)).item or ""
        yield from (_about(event, name) for name in (due if event.done else ()) or [nearest])


def _about(event: Event, name: str) -> Event:
    done, picked_up, failed, cancelled = (
        key and name for key in (event.done, event.picked_up, event.failed, event.cancelled)
    )
    return replace(event, done=done, picked_up=picked_up, failed=failed, cancelled=cancelled)


def require_same_sizes(problem: Problem, plan: Plan, now: float | None) -> None:
    """Refuse a new size for an item of which a part is done. Its share would be another amount."""
    parts = {item.id: item for item in problem.items if item.part and item.part.share < 1}
    for tour in plan.tours if parts and now is not None else ():
        for before, stop in pairwise(stop for stop in tour.stops if not stop.during):
            item = parts.get(stop.item or "")
            if not (item and item.part) or stop.outcome or now is None or stop.start >= now:
                continue
            for name in stop.load.keys() & before.load.keys():
                back = item.returns.get(name, 0.0) * (stop.action == "delivery")
                handled = abs(stop.load[name] - before.load[name])
                if not isclose(handled, abs(item.size.get(name, 0.0) - back), abs_tol=2e-3):
                    raise InputError(
                        f"item {item.part.order!r}: a part of it is done, so its size cannot change"
                        "; put it back, and add the difference as an order of its own"
                    )
