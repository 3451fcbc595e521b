"""Simulated days: something happens every half hour, the day is planned again, and judged.

Each new plan is also taken through a spreadsheet, and now and then given the same news once more.
"""

import random
import re
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import tdvrp
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.objective import shortfall
from tdvrp.model.status import Status, VehicleStatus
from tdvrp.model.travel import arcs
from tdvrp.report.tables import write_stops
from tests.support.day_judge import judge
from tests.support.random_problems import mixed_features, random_problem

STEP = 1800.0
EVENTS = "none none none new new cancel delay position hold broken failed done tidy".split()


def simulate(seed, items=10, iterations=60, features=None):
    """Live through one day, and count its replans by event and the plans with forced faults."""
    rng = random.Random(f"day {seed}")
    everything = random_problem(seed, items, mixed_features(seed) if features is None else features)
    locked = {name for vehicle in everything.vehicles for _, name in vehicle.first_stops}
    late = [item.id for item in everything.items[-items // 3 :] if item.id not in locked]
    known = {item.id for item in everything.items} - set(late)
    plan = solve(with_items(everything, known), None, iterations)
    counts, upset = Counter(), set()
    now = min((tour.stops[0].start for tour in plan.tours), default=0.0) - rng.choice([0, 200, 900])
    while any(tour.stops[-1].departure + STEP > now for tour in plan.tours):
        event, earlier = rng.choice(EVENTS), plan
        known, status = happen(event, rng, everything, plan, known, late, now)
        problem = with_items(everything, known)
        upset |= touched(plan, status, known if event == "cancel" else None)
        try:
            plan = replan(everything, problem, plan, status, iterations)
            assert named_tours(plan) <= upset, f"no event has forced {plan.forced}"
            if event == "none":
                assert rank(problem, plan) <= rank(problem, earlier, 1e-3), "it got worse"
            if rng.random() < 0.2:
                once, plan = plan, replan(everything, problem, plan, status, iterations)
                assert rank(problem, plan) <= rank(problem, once, 1e-3), "news counted twice"
        except (AssertionError, ValueError, RuntimeError) as error:
            error.add_note(f"day {seed}, {event} at {now}: {status}")
            raise
        counts.update([event, *["forced"] * bool(plan.forced)])
        now += STEP
    return counts


def replan(everything, problem, earlier, status, iterations):
    """The next plan, which has passed the checker and the judge."""
    with warnings.catch_warnings(action="ignore", category=tdvrp.InputWarning):
        day = tdvrp.lock(problem, earlier, status=status)
        plan = solve(day, earlier, iterations)
        assert not tdvrp.check(day, plan).violations, tdvrp.check(day, plan).violations
        judge(everything, problem, earlier, plan, status)
        with TemporaryDirectory() as folder:
            write_stops(problem, plan, Path(folder, "stops.csv"))
            read = read_any_plan(day, Path(folder, "stops.csv"))
    assert not read.violations, f"its table is rejected: {read.violations}"
    assert work(read) == work(plan), "its table says something else"
    return plan


def work(plan):
    return sorted([(s.action, s.item) for s in tour.stops if s.item] for tour in plan.tours)


def touched(plan, status, known):
    """The numbers of the tours that an event concerns. Orders not `known` are cancelled."""
    items = {*status.failed, *status.done}
    return {
        number
        for number, tour in enumerate(plan.tours, 1)
        for stop in tour.stops
        if str(number) in status.vehicles
        or stop.item in items
        or (stop.item and known is not None and stop.item not in known)
    }


def named_tours(plan):
    return {int(found[1]) for text in plan.forced if (found := re.match(r"Tour (\d+)", text))}


def solve(problem, initial, iterations):
    return tdvrp.solve(problem, initial=initial, iterations=iterations, workers=1).plan


def with_items(problem, names):
    items = [item for item in problem.items if item.id in names]
    unreachable = {name: why for name, why in problem.unreachable.items() if name in names}
    return replace(problem, items=items, unreachable=unreachable)


def rank(problem, plan, allowance=0.0):
    driven = sum(len(tour.stops) > 2 for tour in plan.tours) if problem.tours_first else 0
    changes = sum(tour.costs.get("changes", 0.0) for tour in plan.tours) if allowance else 0.0
    return shortfall(problem, plan), driven, plan.cost - changes + allowance


def happen(event, rng, everything, plan, known, late, now):
    """The ids of the orders in the books after the event, and the status."""
    status = Status(now, change_cost=rng.choice([0.0, 0.0, 5.0]))
    out = [(k, t) for k, t in enumerate(plan.tours, 1) if t.stops[-1].departure > now]
    out = [(k, t) for k, t in out if len(t.stops) > 2 and t.stops[-1].outcome != "broken"]
    fixed = {name for vehicle in everything.vehicles for _, name in vehicle.first_stops}
    if event == "new" and late:
        return known | {late.pop()}, status
    if not out:
        return known, status
    number, tour = rng.choice(out)
    visits = [stop for stop in tour.stops if stop.item in known]
    past = [s.item for s in visits if s.start < now and s.outcome is None]
    ahead = [s.item for s in visits if s.start >= now and s.outcome is None]
    place = rng.choice(everything.locations).id
    roads = all(arcs.curve(t, u, v).xs for t, u, v in arcs_from(everything, place))
    news = {
        "delay": VehicleStatus(delay=60.0 * rng.randint(5, 90)),
        "position": VehicleStatus(at=place if roads else None, free_at=now + rng.choice([0, 600])),
        "hold": VehicleStatus(free_at=now + 60.0 * rng.randint(1, 60)),
        "broken": VehicleStatus(at=rng.choice([None, place]), broken=True),
    }
    if event in news:
        return known, replace(status, vehicles={str(number): news[event]})
    if event == "failed" and past:
        return known, replace(status, failed=past[-1:])
    if event == "done" and ahead and roads_everywhere(everything):
        return known, replace(status, done=ahead[:1])
    if event == "cancel" and roads_everywhere(everything):
        return known - (set(rng.sample(ahead, min(len(ahead), 1))) - fixed), status
    if event == "tidy":
        grouped = {item.id for item in everything.items if item.group}
        delivered = {s.item for s in visits if s.action == "delivery" and s.departure < now - 7200}
        return known - (delivered - fixed - grouped), status
    return known, status


def arcs_from(problem, place):
    origin = [location.id for location in problem.locations].index(place)
    travels = {problem.travel_of(vehicle) for vehicle in problem.vehicles}
    return [(travel, origin, target) for travel in travels for target in range(travel.size)]


def roads_everywhere(problem):
    legs = (leg for location in problem.locations for leg in arcs_from(problem, location.id))
    return all(arcs.curve(*leg).xs for leg in legs)
