"""Brings the log to bear on the problem and on each vehicle of the earlier plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.timing.visits import Driver
from tdvrp.day.fleet import Member
from tdvrp.day.past.positions import is_near, paths_of
from tdvrp.day.past.replay import Replay
from tdvrp.day.past.reports import Reports, reports_of
from tdvrp.day.past.timing import Timer
from tdvrp.day.past.visits import Visits
from tdvrp.day.places import Places, Point, with_locations
from tdvrp.errors import InputError
from tdvrp.model.plan import Log, Stop, Tour
from tdvrp.model.problem import Location, Problem
from tdvrp.model.wording import listing, place_id


def take_in(
    problem: Problem, log: Log, now: float | None, members: Sequence[Member], notes: list[str]
) -> tuple[Problem, dict[str, str]]:
    """Give each member its past and its news, and add to `notes` what the user should be told.

    Return the problem with the vehicles' positions and without the orders that are off the books,
    and why some of those positions are out of reach.
    """
    time = -inf if now is None else now
    known = {member.key: member for member in members if member.kind is not None}
    collections = {item.id for item in problem.items if item.delivery is None}
    reports = reports_of(log, {key: m.tour for key, m in known.items() if m.tour}, collections)
    problem, far = _with_positions(problem, members, reports, time)
    unplaced = {name for key in reports.keys() - known.keys() for name in reports[key].visits}
    if names := sorted(unplaced.intersection(event.item for event in log.news)):
        notes.append(
            f"no tour visits {listing(names)}, which is reported as visited and so is no longer "
            "planned. Say which vehicle it was"
        )
    items, places = {item.id: item for item in problem.items}, Places(problem)
    indices = {name: index for index, name in enumerate(items)}
    gone = unplaced | {event.cancelled for event in log.events}
    kept = [item for item in problem.items if item.id not in gone]
    whole = replace(problem, items=kept) if len(kept) < len(items) else problem
    paths = paths_of(log.tours)
    kinds = {vehicle.id: vehicle for vehicle in whole.vehicles}
    for member in members:
        if member.kind is None:
            _require_idle(member, log, time)
            continue
        member.kind, own = kinds[member.kind.id], reports.get(member.key) or Reports()
        is_same_moment = member.tour is not None and (log.amends or log.since == now)
        member.delay = own.delay or (member.tour and is_same_moment and member.tour.delay) or 0.0
        if member.tour is None and not own.news and not own.visits:
            continue
        tour = member.tour or _at_home(problem, member, time)
        timer = Timer(Driver(problem, member.kind), places, indices)
        replay = Replay(Visits(timer, items, log, time, own, tour.stops), far, paths)
        member.past, member.news = replay.past, replay.news
        if member.tour or member.past:
            member.tour = replace(tour, stops=replay.stops)
        notes += [f"{member.title}: {note}" for note in replay.notes]
    return whole, far


def _at_home(problem: Problem, member: Member, now: float) -> Tour:
    """Return the tour of a spare vehicle, which has no stops."""
    vehicle = member.vehicle
    time, km = max(now, vehicle.shift[0]), None if problem.travel.distances is None else 0.0
    load = dict.fromkeys(vehicle.capacity, 0.0)
    start = Stop(
        "start", None, place_id(problem, vehicle.start), time, time, time, load=load, km=km
    )
    end = replace(start, action="end", location=place_id(problem, vehicle.final))
    return Tour(vehicle.id, [start, end], 0.0, {}, name=member.name)


def _require_idle(member: Member, log: Log, now: float) -> None:
    assert member.tour is not None
    planned = {stop.item for stop in member.tour.stops if stop.item}
    if planned and (member.tour.stops[0].arrival < now or planned.intersection(log.kept)):
        raise InputError(
            f"the earlier plan has stops to lock on {member.label!r}, but the problem has no "
            "such vehicle, or too few. Keep it in the problem, and report it as broken"
        )


def _with_positions(
    problem: Problem, members: Sequence[Member], reports: Mapping[str | None, Reports], now: float
) -> tuple[Problem, dict[str, str]]:
    """Add the new positions that are at no stop, and the earlier ones that still matter."""
    places, points = Places(problem), dict[str, Point]()
    for member in members:
        stops = member.tour.stops if member.tour else ()
        own = (member.kind and reports.get(member.key)) or Reports()
        standing = [s for s in stops if s.action in ("start", "position") or s.outcome == "broken"]
        recent = standing[-1:] if own.news or own.is_stale else []
        recent += [s for s in standing if s.departure >= now or s.outcome == "broken"]
        points |= {s.location: s.parked_at for s in recent if s.location and s.parked_at}
        for at in (event.at for event in own.news if event.at is not None):
            if isinstance(at, str) and at not in places:
                raise InputError(f"status: {member.title}: the problem has no location {at!r}")
            near = (is_near(places, stop, at) for stop in stops if stop.location in places)
            if not isinstance(at, str) and not any(near):
                points[places.id_of(at)] = at
    new = [Location(name, *point) for name, point in points.items() if name not in places]
    return with_locations(problem, new, doors=False)
