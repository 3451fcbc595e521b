"""Refuses a status that contradicts itself, or the plan that is being driven."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import get_args

from tdvrp.model.events import Assumption, Event
from tdvrp.model.plan import Order, Plan, Tour
from tdvrp.model.status import Status, VehicleStatus
from tdvrp.model.validation.subject import Subject
from tdvrp.model.validation.travel import LARGEST
from tdvrp.model.wording import listing


def validate_status(status: Status, now: float | None = None) -> None:
    """Raise an InputError for the first fault. `now` stands in for the status's own."""
    subject = Subject("status")
    subject.of_type(status, "it", Status)
    subject.number(status.change_cost, "change_cost")
    subject.of_type(status.vehicles, "vehicles", Mapping)
    subject.names(status.done, "done")
    subject.names(status.failed, "failed")
    if (now := now if status.now is None else status.now) is not None:
        subject.number(now, "now", low=-LARGEST)
    elif status.vehicles or status.done or status.failed:
        subject.refuse("needs 'now', the time at which all this is so")
    if both := set(status.done) & set(status.failed):
        subject.refuse(f"{listing(sorted(both))} cannot be both done and failed")
    for name, news in status.vehicles.items():
        _vehicle(Subject(f"status.vehicles.{name}"), news)
    subject.known([status.assume or "planned"], get_args(Assumption), "assume", "assumption")
    subject.whole(status.freeze or 0, "freeze")
    for field, kind in (("events", Event), ("orders", Order)):
        subject.of_type(getattr(status, field), field, Sequence)
        for each in getattr(status, field):
            subject.of_type(each, f"each of its {field}", kind)
    for number, event in enumerate(status.events, 1):
        validate_event(Subject(f"status: event {number}"), event)
    if status.plan is not None:
        _plan(subject, status.plan)


def validate_event(subject: Subject, event: Event) -> None:
    """Refuse an event that is not about exactly one item or one vehicle."""
    subject.number(event.time, "time", low=-LARGEST)
    kinds = "done", "picked_up", "failed", "cancelled"
    items = [name for kind in kinds if (name := getattr(event, kind)) is not None]
    subject.require(all(isinstance(name, str) and name for name in items), "an id must be text")
    news = VehicleStatus(event.delay or 0.0, event.at, event.free_at, event.broken)
    _vehicle(subject, news)
    of_vehicle = news != VehicleStatus() or event.delay is not None
    subject.require(
        len(items) + of_vehicle == 1 or (event.untimed and not items),
        f"needs one of {', '.join(kinds)}, or else any of at, delay, free_at and broken",
    )
    subject.require(bool(items) or event.vehicle is not None, "needs its 'vehicle'")


def require_point(subject: Subject, point: object, field: str) -> None:
    """Refuse a place that is given neither by its id nor by its coordinates."""
    if not isinstance(point, tuple | list) or len(point) != 2:
        subject.refuse(f"{field} must be a location's id or (lat, lon), not {point!r}")
    subject.number(point[0], f"the latitude of {field}", -90, 90)
    subject.number(point[1], f"the longitude of {field}", -180, 180)


def _vehicle(subject: Subject, news: VehicleStatus) -> None:
    subject.of_type(news, "it", VehicleStatus)
    subject.number(news.delay, "delay")
    subject.of_type(news.broken, "broken", bool)
    if news.free_at is not None:
        subject.number(news.free_at, "free_at", low=-LARGEST)
        subject.require(not news.broken, "a vehicle that will be free again is not broken")
    if news.at is not None and not isinstance(news.at, str):
        require_point(subject, news.at, "at")


def _plan(subject: Subject, plan: Plan) -> None:
    subject.of_type(plan, "the earlier plan", Plan)
    if plan.now is not None:
        subject.number(plan.now, "the earlier plan's 'now'", low=-LARGEST)
    for number, tour in enumerate(plan.tours, 1):
        if tour.stops:
            _tour(Subject(f"tour {number} ({tour.vehicle}) of the earlier plan"), tour)
    whole = [tour for tour in plan.tours if tour.stops and tour.stops[-1].outcome != "broken"]
    visits = Counter((s.action, s.item) for tour in whole for s in tour.stops if s.item)
    for (action, item), count in visits.most_common(1):
        if count > 1:
            Subject("the earlier plan").refuse(f"has the {action} of {item} {count} times")


def _tour(subject: Subject, tour: Tour) -> None:
    subject.number(tour.delay or 0.0, "its delay")
    first, *between, last = [*tour.stops, *tour.stops[:1]][: max(len(tour.stops), 2)]
    framed = (first.action, last.action) == ("start", "end") and not (first.during or last.during)
    subject.require(framed, "must begin with a start and close with an end")
    for stop in between:
        subject.require(stop.action not in ("start", "end"), f"has a second {stop.action}")
    for stop in tour.stops:
        served = stop.action in ("pickup", "delivery")
        subject.require(served == bool(stop.item), f"a {stop.action} has the item {stop.item!r}")
        subject.require(not stop.during or stop.action == "break", "only a break can interrupt")
        for time in (stop.arrival, stop.start, stop.departure, *stop.load.values(), stop.km or 0):
            subject.number(time, f"a number of a {stop.action}", low=-LARGEST)
    visits = [stop for stop in tour.stops if not stop.during]
    times = [time for stop in visits for time in (stop.arrival, stop.start, stop.departure)]
    subject.require(all(a <= b + 1e-3 for a, b in pairwise(times)), "its times go backwards")
