"""A vehicle as it is available from now on: where and when, and with what left of its limits."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.timing.charging import drained_after
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.day.fleet import Member
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.ledger import Ledger, since_break, usage_of
from tdvrp.day.past.stops import at_home, moment
from tdvrp.model.parts.using_up import left_after
from tdvrp.model.parts.vehicle import SoFar
from tdvrp.model.plan import Stop
from tdvrp.model.problem import ANYWHERE, Break, Overtime, Vehicle


def not_before(vehicle: Vehicle, time: float) -> Vehicle | None:
    """Return the vehicle if it cannot start before `time`, or None if its shift is over by then."""
    opens, closes = max(vehicle.shift[0], time), vehicle.shift[1]
    return replace(vehicle, shift=(opens, closes)) if opens <= closes else None


def not_begun(ledger: Ledger, member: Member, now: float) -> Vehicle | None:
    """Return a vehicle that has yet to set out.

    Away from its depot it has no stock to set out with, and its locked stops no longer bind it.
    """
    vehicle, news, places = member.vehicle, member.news, ledger.places
    first, held = member.tour.stops[0] if member.tour else None, member.held
    times = [now]
    if news.free_at is not None:
        times.append(news.free_at)
    elif held is not None and held.window is not None:
        times.append(held.window[0])
    if news.delay:
        times.append((first.arrival if first else max(now, vehicle.shift[0])) + news.delay)
    awaited = held.location if held else None
    location = awaited if news.at is None else places.id_of(news.at)
    if (start := places.get(location, vehicle.start)) != vehicle.start:
        so_far = SoFar(depot=vehicle.start)
        vehicle = replace(vehicle, start=start, end=vehicle.final, so_far=so_far, first_stops=())
    elif held is not None and member.tour and len(member.tour.stops) == 2:
        vehicle = replace(vehicle, first_stops=())  # an earlier status has lifted them
    return not_before(vehicle, max(times))


def under_way(ledger: Ledger, vehicle: Vehicle, past: Past) -> Vehicle:
    """Return a vehicle whose tour goes on from the end of its past, as yet without its cargo.

    It starts a trace earlier, so that rounding cannot make a stop late that was just in time.
    """
    problem, line = ledger.problem, ledger.timeline(vehicle, past.stops)
    used, start = usage_of(line), past.last.departure - problem.tolerance / 8
    breaks = _breaks_left(line, past.ahead)
    hours = [since_break(line, rest) if rest.repeats else (0.0, 0.0) for rest in breaks]
    spare = problem.tolerance / 8
    spent = used._replace(duration=used.duration - 2 * spare, driving=used.driving - spare)
    return replace(
        left_after(vehicle, spent._asdict()),
        start=ledger.places[past.last.location],
        end=vehicle.final,
        shift=(start, max(vehicle.shift[1], start)),
        depart="at_shift_start",
        extra_per_hour=_wages(vehicle, used.duration, start, problem.hour),
        breaks=breaks,
        first_stops=(),
        so_far=SoFar(
            depot=vehicle.start,
            drained_km=drained_after(problem, vehicle, past.stops),
            driving=[min(h[0], r.after_driving) for h, r in zip(hours, breaks, strict=True)],
            work=[min(h[1], r.after_work) for h, r in zip(hours, breaks, strict=True)],
        ),
    )


def without_overdue_breaks(vehicle: Vehicle, hour: float) -> Vehicle | None:
    """Return the vehicle, kept short enough not to need the breaks whose windows have closed.

    That is None if one is due however soon the tour ends.
    """
    closed = vehicle.shift[0] + 1.5 * moment(hour)
    overdue = [rest for rest in vehicle.breaks if vehicle.shift[0] <= rest.window[1] < closed]
    if any(rest.after == 0 for rest in overdue):
        return None
    return replace(vehicle, max_duration=min([vehicle.max_duration, *(r.after for r in overdue)]))


def waiting_at_home(ledger: Ledger, past: Past, now: float) -> Past | None:
    """The past of a finished tour, as it would stand if the vehicle went out again at once."""
    end = past.last
    place = next((s.location for s in reversed(past.stops) if s.location is not None), None)
    if place not in ledger.places:
        return None
    free = max(now, end.window[0] if end.window else now)
    return Past([*past.stops[:-1], at_home(replace(end, location=place), free)])


def out_again(ledger: Ledger, vehicle: Vehicle, waited: Past, expected: float) -> Vehicle | None:
    """Return a finished vehicle, which may set out at any time.

    Its wait counts towards `max_duration` and `balance`. The search has no price for the time at
    which a tour starts, so it pays the `balance` of a wait until the `expected` time.
    """
    closes = min(vehicle.shift[1], waited.stops[0].arrival + vehicle.max_duration)
    if closes < waited.last.departure:
        return None
    again = under_way(ledger, vehicle, waited)
    began, hour, opens = waited.stops[0].arrival, ledger.problem.hour, again.shift[0]
    so_far, paid_for = min(max(expected, opens), closes) - began, waited.last.arrival - began
    return replace(
        _without_minimum(again, closes - opens),
        depart="best",
        shift=(opens, closes),
        max_duration=inf,
        so_far=again.so_far and replace(again.so_far, home_since=waited.last.arrival),
        fixed_cost=vehicle.balance.hours * max(so_far**2 - paid_for**2, 0.0) / hour**2,
        extra_per_hour=_wages(vehicle, so_far, opens, hour),
    )


def _without_minimum(vehicle: Vehicle, longest: float) -> Vehicle:
    """Return a vehicle whose `min_paid` is owed whether it drives or not, so that time is free."""
    if not vehicle.min_paid or (vehicle.overtime and vehicle.overtime.after < longest):
        return replace(vehicle, min_paid=0.0)
    later = Overtime(vehicle.min_paid, vehicle.cost_per_hour)
    return replace(vehicle, min_paid=0.0, cost_per_hour=0.0, overtime=later)


def _breaks_left(line: Timeline, ahead: Sequence[Stop]) -> list[Break]:
    """Return the breaks that may still fall due.

    One whose window has closed during the tour can be taken only at once. If it had closed before,
    a long tour owes the break by its hours. One that is owed by now and planned in its window
    stays there, however short the rest of the tour becomes.
    """
    problem, vehicle = line.driver.problem, line.driver.vehicle
    taken = {visit.step.index for visit in line.visits if visit.rest}
    moved = {
        k
        for k, since, until in line.driver.stretches
        if since - problem.tolerance <= line.start <= until
    }
    is_at_end = vehicle.final in (ANYWHERE, line.visits[-1].place)  # the rest may take no time
    left, elapsed = [], line.end - line.start - problem.tolerance / 4
    for index, rest in enumerate(vehicle.breaks):
        opens, closes = rest.window
        if rest.repeats:
            left.append(rest)
        elif index in taken or rest.after == inf:
            continue
        elif line.start < closes - problem.tolerance or rest.always:
            window = opens, max(closes, line.end + moment(problem.hour))
            after = max(rest.after - elapsed, 0.0)
            is_planned = any(s.action == "break" and s.window == (opens, closes) for s in ahead)
            is_owed = index in moved or (is_at_end and opens < line.end)
            always = rest.always or (is_planned and is_owed and not after)
            left.append(replace(rest, window=window, after=after, always=always))
        elif index in moved:
            left.append(replace(rest, after=max(rest.after - elapsed, moment(problem.hour))))
    return left


def _wages(vehicle: Vehicle, so_far: float, start: float, hour: float) -> list[tuple[float, float]]:
    """Return the wages, with the term 2 · so far · rest of the `balance` (so far + rest)²."""
    rate = 2 * vehicle.balance.hours * so_far / hour
    if not rate:
        return list(vehicle.extra_per_hour)
    current = next((pay for time, pay in reversed(vehicle.extra_per_hour) if time <= start), 0.0)
    later = [(time, pay + rate) for time, pay in vehicle.extra_per_hour if time > start]
    return [(start, current + rate), *later]
