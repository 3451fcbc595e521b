"""Several days: what `model.week` could not lay out, and what contradicts itself once it has."""

from collections import defaultdict
from itertools import pairwise

from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.skills import refusal
from tdvrp.model.validation.subject import WHOLE, Subject, subject_of
from tdvrp.model.week.days import MAX_DAYS, contradiction
from tdvrp.model.week.drivers import limited_drivers
from tdvrp.model.week.layout import MOST_NUMBERED, day_at, is_on_its_day
from tdvrp.model.week.names import split_day, split_visit
from tdvrp.model.wording import span


def validate(problem: Problem) -> None:
    """Refuse days that do not exist, visits that cannot fit, and shifts that overlap."""
    if problem.days is not None:
        WHOLE.whole(problem.days, "days", 1, MAX_DAYS)
    for parts in (problem.vehicles, problem.items):
        for part in parts:
            if fault := contradiction(part, problem.days):
                subject_of(part).refuse(fault[1])
    _total_hours(problem)
    if problem.days is not None:
        _shifts(problem)
        _visits(problem)


def _total_hours(problem: Problem) -> None:
    for name, types in limited_drivers(problem.vehicles).items():
        subject, days = Subject(f"vehicle {name!r}"), [problem.vehicles[k] for k in types]
        if problem.days is None:
            subject.refuse("'max_total_duration' needs the problem's 'days'")
        if len(limits := sorted({day.max_total_duration for day in days})) > 1:
            one, other = (span(problem, limit) for limit in limits[:2])
            subject.refuse(f"it has one max_total_duration for all days, not {one} and {other}")
        if any(day.count not in (0, 1) for day in days):
            subject.refuse(
                "max_total_duration must tell its vehicles apart; "
                f"give them ids, or from the start a count of at most {MOST_NUMBERED}"
            )


def _shifts(problem: Problem) -> None:
    by_name: dict[str, list[Vehicle]] = defaultdict(list)
    for vehicle in problem.vehicles:
        if not is_on_its_day(vehicle):
            day = day_at(problem, vehicle.shift[0])
            subject_of(vehicle).refuse(f"its shift starts on day {day}, which is not its only day")
        for name in vehicle.ids or [vehicle.id]:
            by_name[split_day(name)[0]].append(vehicle)
    for name, days in by_name.items():
        subject = Subject(f"vehicle {name!r}")
        for one, other in pairwise(sorted(days, key=lambda each: each.day or 0)):
            if one.shift[1] > other.shift[0]:
                subject.refuse(f"its shifts of day {one.day} and day {other.day} overlap")
            if set(one.first_stops) & set(other.first_stops) - {("reload", "")}:
                subject.refuse("only a vehicle that works on one day can have first_stops")


def _visits(problem: Problem) -> None:
    locked = {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}
    alike = [vehicle for vehicle in problem.vehicles if vehicle.count not in (0, 1)]
    for item in (item for item in problem.items if item.visit is not None):
        subject = Subject(f"item {(name := split_visit(item.id)[0])!r}")
        subject.require(locked.isdisjoint((name, item.id)), "its visits cannot be first_stops")
        for vehicle in alike if item.same_vehicle else ():
            if not refusal(item, vehicle):
                subject.refuse(
                    f"same_vehicle must tell the vehicles of {split_day(vehicle.id)[0]!r} apart; "
                    f"give them ids, or from the start a count of at most {MOST_NUMBERED}"
                )
