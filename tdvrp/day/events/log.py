"""Adds what a status says to the log that the plan before it has kept.

The short keys of a status become events. What the log has already is no news.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from tdvrp.day.fleet import Member, named, whole_tours
from tdvrp.errors import InputError
from tdvrp.model.events import Event
from tdvrp.model.plan import Handover, Log, Plan, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status
from tdvrp.model.wording import clock, listing


def time_of(problem: Problem, status: Status, plan: Plan) -> float | None:
    """Return the status's `now`, or else the time of its last event or of the plan."""
    times = [event.time for event in status.events] + [plan.now] * (plan.now is not None)
    latest = max(times, default=None)  # type: ignore[type-var]
    if status.now is None or latest is None or status.now >= latest:
        return latest if status.now is None else status.now
    now, later = clock(problem, status.now), clock(problem, latest)
    if latest == plan.now:
        raise InputError(
            f"it is {now}, but the earlier plan has recorded the day until {later}; use a later "
            "time, or a plan that was made before"
        )
    raise InputError(f"status: it is {now}, but an event is at {later}")


def date_of(problem: Problem) -> str | None:
    """Return the problem's date as a log has it."""
    return None if problem.date is None else f"{problem.date:%Y-%m-%d}"


def spelled_out(status: Status, plan: Plan) -> Status:
    """Return the status with events for its short keys. Those of a time gone by are late events."""
    events = (*status.events, *_short_keys(status, plan.log or Log()))
    has_reports = bool(events or status.done or status.failed)
    is_late = has_reports and None not in (status.now, plan.now) and status.now < plan.now  # type: ignore[operator]
    now = None if is_late else status.now
    return replace(status, now=now, events=events, vehicles={}, done=(), failed=())


def next_log(problem: Problem, status: Status, members: Sequence[Member]) -> Log:
    """Return the log of the plan that follows `status.plan`."""
    plan = status.plan
    assert plan is not None
    old = plan.log or Log()
    known = set(old.events)
    stated = (_in_full(event) for event in (*status.events, *_short_keys(status, old)))
    news = {_by_key(event, members) for event in stated if event not in known} - known
    keys = {event.vehicle for event in news if event.at is not None}
    seen = {member.number for member in members if member.kind and member.key in keys}
    since, now = (-inf if time is None else time for time in (plan.now, status.now))
    tours = enumerate(whole_tours(problem, plan), 1)
    return Log(
        events=(*old.events, *sorted(news, key=lambda event: (event.time, repr(event)))),
        orders=tuple(status.orders),
        assume=status.assume or old.assume,
        freeze=old.freeze if status.freeze is None else status.freeze,
        kept=tuple(sorted(old.kept if status.kept is None else status.kept)),
        change_cost=status.change_cost,
        amends=status.amends,
        handovers=(*old.handovers, *_handovers(plan, members)),
        date=date_of(problem),
        known=len(old.events),
        since=plan.now,
        tours=[_lighter(tour, since if number in seen else inf, now) for number, tour in tours],
        unserved=[entry for entry in plan.unserved if entry.share is not None],
    )


def _lighter(tour: Tour, since: float, until: float) -> Tour:
    """Return a tour with only the paths that are driven in between, which place a position."""
    stops, left = [], -inf
    for stop in tour.stops:
        is_kept = not stop.path or (stop.departure >= since and left <= until)
        stops.append(stop if is_kept else replace(stop, path=()))
        left = left if stop.during else stop.departure
    return replace(tour, stops=stops)


def _short_keys(status: Status, old: Log) -> Iterator[Event]:
    if status.now is None:
        return
    blank = Event(status.now, untimed=True)
    done, failed = {e.done for e in old.events}, {e.failed for e in old.events}
    yield from (replace(blank, done=name) for name in status.done if name not in done)
    yield from (replace(blank, failed=name) for name in status.failed if name not in failed)
    for key, news in status.vehicles.items():
        yield replace(replace(blank, **vars(news)), vehicle=key, delay=news.delay or None)


def _in_full(event: Event) -> Event:
    """Return the event with the types that it has once it is stored and read."""
    at = event.at
    if at is not None and not isinstance(at, str):
        at = float(at[0]), float(at[1])
    vehicle = None if event.vehicle is None else str(event.vehicle)
    return replace(event, time=float(event.time), at=at, vehicle=vehicle)


def _by_key(event: Event, members: Sequence[Member]) -> Event:
    """Return the event with the one name under which the log knows its vehicle."""
    if event.vehicle is None:
        return event
    return replace(event, vehicle=named(members, event.vehicle).key)


def require_items(problem: Problem, plan: Plan, events: Sequence[Event]) -> None:
    """Refuse a report on an item that nothing knows of, or on a pickup that it does not have."""
    if not any(event.item for event in events):
        return
    names = {stop.item for tour in plan.tours for stop in tour.stops}
    names.update(item.id for item in problem.items)
    names.update([entry.item for entry in plan.unserved], [each.item for each in plan.changes])
    names.update(event.item for event in (plan.log.events if plan.log else ()))
    for kind in ("done", "picked_up", "failed", "cancelled"):
        if unknown := sorted({getattr(event, kind) for event in events} - names - {None}):
            raise InputError(
                f"status: {kind} names {listing(unknown)}, which neither the problem nor the plan "
                "has"
            )
    stock = {item.id for item in problem.items if item.pickup is None}
    stock -= {s.item for tour in plan.tours for s in tour.stops if s.action == "pickup"}
    stock -= {event.picked_up for event in (plan.log.events if plan.log else ())}
    if wrong := sorted(stock.intersection(event.picked_up for event in events)):
        raise InputError(f"status: picked_up names {listing(wrong)}, which has no pickup")


def _handovers(plan: Plan, members: Sequence[Member]) -> list[Handover]:
    """Return the items that the plan took away from a vehicle."""
    keys = {member.number: member.key for member in members if member.kind is not None}
    taken = {c.item: c.old_tour for c in plan.changes if c.old_tour not in (None, c.new_tour)}
    return [
        Handover(plan.now, item, keys[number])
        for item, number in taken.items()
        if number in keys and plan.now is not None
    ]
