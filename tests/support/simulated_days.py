"""Simulated days: something happens every half hour, the day is planned again, and judged.

Each new plan is stored and read, taken through a spreadsheet, and now and then given the same news
once more. On one day in five, nothing is done unless it is reported.
"""

import random
import re
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import tdvrp
from tdvrp.day.stored import restored
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.plans.plan_json import parse_plan, plan_text
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.staff import own_id
from tdvrp.model.objective import shortfall
from tdvrp.report.tables import write_stops
from tests.support.day_events import EVENTS, happen
from tests.support.day_judge import judge
from tests.support.random_problems import mixed_features, random_problem

STEP = 1800.0
INNER = re.compile(r"⟨|#\d")


def simulate(seed, items=10, iterations=60, features=None):
    """Live through one day, and count its replans by event and the plans with forced faults."""
    rng = random.Random(f"day {seed}")
    everything = random_problem(seed, items, mixed_features(seed) if features is None else features)
    locked = {name for vehicle in everything.vehicles for _, name in vehicle.first_stops}
    locked |= {everything.items[step.index].id for step in linked_steps(everything)}
    late = [item.id for item in everything.items[-items // 3 :] if item.id not in locked]
    known = {item.id for item in everything.items} - set(late)
    plan = solve(with_items(everything, known), None, iterations)
    counts, upset = Counter(), set()
    now = min((tour.stops[0].start for tour in plan.tours), default=0.0) - rng.choice([0, 200, 900])
    assume = "reported" if rng.random() < 0.2 else "planned"
    closes = max(vehicle.shift[1] for vehicle in everything.vehicles) + 4 * STEP
    while now < closes and any(tour.stops[-1].departure + STEP > now for tour in plan.tours):
        event, earlier = rng.choice(EVENTS + ["reports"] * 20 * (assume == "reported")), plan
        known, status = happen(event, rng, everything, plan, known, late, now)
        problem, status = with_items(everything, known), replace(status, assume=assume)
        upset |= touched(plan, status, known if event == "cancel" else None)
        try:
            if event == "quote" and late:
                plan = book(rng, everything, problem, plan, status, late.pop(), counts)
            else:
                plan = replan(everything, problem, plan, status, iterations)
            if assume == "planned":
                is_passed_on = upset and linked_steps(problem)
                assert is_passed_on or named_tours(plan) <= upset, (
                    f"no event has forced {plan.forced}"
                )
                if event in ("none", "repeated") and not plan.log.news:
                    assert is_no_worse(problem, plan, earlier), "it got worse"
            if rng.random() < 0.2 and plan.now == now:
                once, plan = plan, replan(everything, problem, plan, status, iterations)
                assert is_no_worse(problem, plan, once), "news counted twice"
        except Exception as error:
            error.add_note(f"day {seed}, {event} at {now}: {status}")
            raise
        counts.update([event, *["forced"] * bool(plan.forced)])
        now += STEP
    return counts


def replan(everything, problem, earlier, status, iterations):
    """The next plan, which has passed the checker and the judge."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", tdvrp.InputWarning)
        day = tdvrp.lock(problem, earlier, status=status)
        plan = stored(problem, solve(day, earlier, iterations))
        judge(everything, day, earlier, plan, status)
        with TemporaryDirectory() as folder:
            write_stops(day, plan, Path(folder, "stops.csv"))
            read = read_any_plan(day, Path(folder, "stops.csv"))
    assert not read.violations, f"its table is rejected: {read.violations}"
    assert work(read) == work(plan), "its table says something else"
    texts = [
        *(str(each.message) for each in said),
        *plan.forced,
        *(u.reason for u in plan.unserved),
    ]
    ranks = len({item.priority for item in day.items}) > 1
    for text in texts:
        assert not INNER.search(text) and (ranks or "priority" not in text), f"inner words: {text}"
    return plan


def stored(problem, plan):
    """The plan as it is read back, which the checker accepts with the problem alone."""
    read = parse_plan(plan_text(problem, plan))
    violations = tdvrp.check(problem, read).violations
    assert not violations, violations
    return read


def book(rng, everything, problem, plan, status, name, counts):
    """The plan with the order in one of its windows, which adds just what was quoted."""
    item = next(each for each in everything.items if each.id == name)
    windows = [(status.now + k * 3600, status.now + (k + 2) * 3600) for k in range(-1, 5)]
    with warnings.catch_warnings(action="ignore", category=tdvrp.InputWarning):
        try:
            desk = tdvrp.Quotes(problem, plan, status=status)
        except tdvrp.InputError as error:
            is_upset = status.assume == "reported" or plan.forced
            assert is_upset and "Plan again" in str(error), error
            return plan
        quotes, before = desk.quote(item, windows), desk.plan
        assert not any(INNER.search(quote.reason or "") for quote in quotes), quotes
        if not (possible := [quote for quote in quotes if quote.cost is not None]):
            return plan
        quote = rng.choice(possible)
        booked = stored(problem, desk.book(quote))
    added = booked.cost - before.cost
    assert abs(added - quote.cost) < 1e-3, f"quoted {quote.cost}, but booking adds {added}"
    assert status.assume == "reported" or before is plan, f"{plan.cost} became {before.cost}"
    judge(everything, desk.problem, plan, booked, status)
    visit = [stop for tour in booked.tours for stop in tour.stops if stop.item == name][-1]
    assert abs(visit.start - quote.time) < 1e-2
    counts["booked"] += 1
    return booked


def work(plan):
    return sorted([(s.action, s.item) for s in tour.stops if s.item] for tour in plan.tours)


def touched(plan, status, known):
    """The numbers of the tours that an event concerns. Orders not `known` are cancelled."""
    items = {*status.failed, *status.done, *(event.item for event in status.events)} - {None}
    if any(event.item for event in status.events):  # a late one may be about any earlier plan
        return set(range(1, len(plan.tours) + 1))
    vehicles = {*status.vehicles, *(event.vehicle for event in status.events)}
    return {
        number
        for number, tour in enumerate(plan.tours, 1)
        for stop in tour.stops
        if str(number) in vehicles
        or stop.item in items
        or (stop.item and known is not None and stop.item not in known)
    }


def named_tours(plan):
    return {int(found[1]) for text in plan.forced if (found := re.match(r"Tour (\d+)", text))}


def solve(problem, initial, iterations):
    return tdvrp.solve(problem, initial=initial, iterations=iterations, workers=1).plan


def with_items(problem, names):
    gone = {own_id(item) for item in problem.items if item.id not in names}
    items = [item for item in problem.items if own_id(item) not in gone]
    links = [k for k in problem.links if gone.isdisjoint(f"{k.first} {k.then}".split())]
    unreachable = {name: why for name, why in problem.unreachable.items() if name not in gone}
    return replace(problem, items=items, unreachable=unreachable, links=links)


def is_no_worse(problem, plan, earlier):
    """Only a plan that breaks its forced rules by less may be."""
    if earlier.forced and (len(plan.forced) < len(earlier.forced) or is_less_forced(plan, earlier)):
        return True
    return rank(problem, plan) <= rank(problem, earlier, 1e-3)


def is_less_forced(plan, earlier):
    """Whether some time or amount in the sentences on its forced rules has become smaller."""
    new, old = ([re.findall(r"\d+(?:\.\d+)?", text) for text in p.forced] for p in (plan, earlier))
    return any(list(map(float, a)) < list(map(float, b)) for a, b in zip(new, old, strict=False))


def rank(problem, plan, allowance=0.0):
    problem = restored(problem, plan)
    driven = sum(len(tour.stops) > 2 for tour in plan.tours) if problem.tours_first else 0
    changes = sum(tour.costs.get("changes", 0.0) for tour in plan.tours) if allowance else 0.0
    return shortfall(problem, plan), driven, plan.cost - changes + allowance
