"""Judges a replanned day from the plans' stops alone. It shares no code with `tdvrp.day`."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import inf

from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.rules.ride import ride_limit
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.status import VehicleStatus
from tdvrp.model.travel import arcs

ROUNDING = 1e-2


def judge(everything, problem, earlier, plan, status):
    cancelled = {event.cancelled for event in plan.log.events}
    everything, problem = as_cut(everything, plan), as_cut(problem, plan)
    problem = replace(problem, items=[item for item in problem.items if item.id not in cancelled])
    everything = replace(everything, items=[*everything.items, *problem.items])
    is_revised = plan.log.assume == "reported" or any(
        e.item or not e.untimed for e in plan.log.news
    )
    judge_reports(plan)
    for number, tour in enumerate(plan.tours, 1):
        vehicle = next(each for each in problem.vehicles if each.id == tour.vehicle)
        named = " ".join(text for text in plan.forced if text.startswith(f"Tour {number} "))
        if number <= len(earlier.tours):
            news = status.vehicles.get(str(number), VehicleStatus())
            if not is_revised and news.at is None:
                judge_past(earlier.tours[number - 1], tour, status, news)
        judge_cargo(everything, vehicle, tour, status.now, named)
        if tour.stops[-1].outcome != "broken" and len(tour.stops) > 2:
            judge_times(problem, vehicle, tour, status.now, named)
            judge_rides(problem, vehicle, tour, named)
            judge_hours(vehicle, tour, named)
    judge_items(problem, plan)


def judge_reports(plan):
    """The latest report on an item says how it went, and a single one also says when."""
    stops = [stop for tour in plan.tours for stop in tour.stops]
    for name in {event.item for event in plan.log.events} - {None}:
        events = [e for e in plan.log.events if e.item == name and not e.cancelled]
        visits = [stop for stop in stops if stop.item == name]
        if not events or not visits:
            continue
        last = max(events, key=lambda e: (e.time, bool(e.failed), bool(e.done)))
        failed = any(stop.outcome == "failed" for stop in visits)
        assert last.picked_up or failed == bool(last.failed), f"{last} is not taken in"
        made = [stop for stop in visits if stop.action == "delivery"] or visits
        assert last.picked_up or min(stop.start for stop in made) <= plan.now, f"{name} is not past"
        if len(events) == 1 and not last.untimed:
            assert any(abs(s.departure - last.time) < ROUNDING for s in visits), (
                f"{last} is mistimed"
            )
    for tour in plan.tours if plan.log.assume == "reported" else ():
        told = {event.item for event in plan.log.events}
        assumed = [s for s in tour.stops if s.item and s.start < plan.now - ROUNDING]
        assert all(stop.item in told for stop in assumed), "a stop is past without a report"


def judge_past(before, tour, status, news):
    """What has begun keeps its vehicle, its turn and its times, and nothing is added to it."""
    assert (tour.vehicle, tour.name) == (before.vehicle, before.name)
    old, new = (
        [(s.action, s.item, round(s.start, 2)) for s in each.stops if s.item and s.start < limit]
        for each, limit in ((before, status.now - news.delay), (tour, status.now - ROUNDING))
    )
    sure = [visit for visit in old if visit[2] < status.now - news.delay - 2 * ROUNDING]
    assert new[: len(sure)] == sure, "the past has changed"
    assert news.delay or len(new) <= len(old), "the past has grown"


def judge_cargo(everything, vehicle, tour, now, named):
    """Loads change only by what a stop hands over, and stock comes only from a depot."""
    items = {item.id: item for item in everything.items}
    aboard, picked_up = set(), {stop.item for stop in tour.stops if stop.action == "pickup"}
    for before, stop in pairwise(tour.stops):
        aboard |= set(before.loaded)
        if before.action in ("start", "reload"):
            stock = before.loaded if before.loaded or before.start < now - ROUNDING else None
        assert stop.start >= before.start - ROUNDING
        sign = 0 if stop.outcome == "failed" else {"pickup": 1, "delivery": -1}.get(stop.action, 0)
        if stop.action == "pickup":
            aboard.add(stop.item)
        elif stop.action == "delivery" and (stop.item in picked_up or items[stop.item].pickup):
            assert stop.item in aboard, f"{stop.item} appears"
        elif stop.action == "delivery" and stock is not None:
            assert stop.item in stock, f"{stop.item} was not loaded"
        if stop.action in ("reload", "end") or stop.outcome == "unloaded":
            continue
        for name, capacity in vehicle.capacity.items():
            size = items[stop.item].size.get(name, 0) if stop.item else 0
            change = stop.load.get(name, 0) - before.load.get(name, 0)
            assert abs(change - sign * size) < 1e-5, f"the load jumps at {stop}"
            assert -1e-5 < stop.load[name] < capacity + 1e-5 or "capacity" in named


def judge_times(problem, vehicle, tour, now, named):
    """After `now`, legs take their time, and any rule that is broken is named."""
    items = {item.id: item for item in problem.items}
    places = {location.id: index for index, location in enumerate(problem.locations)}
    stops = [stop for stop in tour.stops if not stop.during]
    for before, stop in pairwise(stops):
        if before.departure > now and None not in (before.location, stop.location):
            ends = places[before.location], places[stop.location]
            arrival = arcs.arrival(problem.travel_of(vehicle), *ends, before.departure - ROUNDING)
            rests = any(s.during == "driving" for s in tour.stops)
            assert rests or stop.arrival >= arrival - ROUNDING, f"too fast to {stop}"
        if stop.item in items and stop.start >= now and stop.outcome is None and stop.window:
            assert stop.window[0] <= stop.start + ROUNDING
            late = stop.start - stop.window[1] - items[stop.item].max_late
            assert late < ROUNDING or f"{stop.action} of {stop.item} " in named
    start, end = stops[0].arrival, stops[-1].departure
    assert end < vehicle.shift[1] + ROUNDING or "shift" in named
    assert end - start < vehicle.max_duration + ROUNDING or "max_duration" in named
    assert (tour.km or 0) < vehicle.max_km + ROUNDING or "max_km" in named


def judge_rides(problem, vehicle, tour, named):
    items, since, trip = {item.id: item for item in problem.items}, {}, None
    for stop in tour.stops:
        if stop.action in ("start", "reload"):
            trip = stop.departure
        elif stop.action == "pickup":
            since[stop.item] = stop.departure
        elif stop.item in items and (items[stop.item].pickup is not None or stop.item not in since):
            limit = ride_limit(problem, vehicle, items[stop.item])
            ride = stop.start - since.get(stop.item, trip)
            assert ride < limit + ROUNDING or f"{stop.item} rides" in named


def judge_hours(vehicle, tour, named):
    """The stops and the hours of work count from the morning, and not from the replan."""
    made = sum(stop.item is not None for stop in tour.stops)
    assert made <= (inf if vehicle.max_stops is None else vehicle.max_stops) or "max_stops" in named
    for rule in (rest for rest in vehicle.breaks if rest.after_work < inf):
        since = tour.stops[0].arrival
        for stop in tour.stops:
            rests = stop.action == "break" or stop.outcome == "unloaded"
            if rests or stop.action == "end":
                assert stop.start - since < rule.after_work + ROUNDING or "after_work" in named
                lasts = stop.departure - stop.start
                since = stop.departure if lasts > rule.duration - ROUNDING else since + lasts


def judge_items(problem, plan):
    """Each order is finished once, or is listed as unserved."""
    stops = [stop for tour in plan.tours for stop in tour.stops if stop.outcome != "failed"]
    visits = Counter((stop.action, stop.item) for stop in stops)
    left_out = {entry.item for entry in plan.unserved}
    told = {event.item for event in plan.log.events} - {stop.item for stop in stops} - left_out
    groups = {item.id: item.group for item in problem.items}
    for item in (item for item in problem.items if item.id not in told):
        if item.delivery is None:
            assert visits["pickup", item.id] or item.id in left_out or groups[first_of_staff(item)]
        elif problem.groups.get(groups.get(first_of_staff(item))) != "one_of":
            assert visits["delivery", item.id] + (item.id in left_out) == 1, f"{item.id} is lost"
    names = [tour.name for tour in plan.tours if tour.name]
    assert len(set(names)) == len(names)
    for vehicle in problem.vehicles:
        used = sum(tour.vehicle == vehicle.id for tour in plan.tours)
        assert vehicle.count is None or used <= vehicle.count
