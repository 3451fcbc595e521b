"""`max_wait`, from the checker's verdict to the search. The van costs 1 a minute."""

import random
from dataclasses import replace
from math import inf

import numpy as np
import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.timing.schedule import drive
from tdvrp.checker.timing.visits import Driver
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Item, Reload, Step
from tdvrp.model.status import Status
from tdvrp.search.state.candidate import Candidate, price_actions
from tests.support.combinations import exercise
from tests.support.maps import own_cache  # noqa: F401
from tests.support.random_problems import random_problem
from tests.support.small_problems import MINUTE, at, during, road, route
from tests.support.walks import Trial

TEN = 10 * MINUTE


def order(name, place, *windows, **fields):
    return Item(name, delivery=place, delivery_window=list(map(during, windows)), **fields)


def solved(problem, **keywords):
    plan = tdvrp.solve(problem, iterations=60, workers=1, **keywords).plan
    assert not tdvrp.check(problem, plan).violations
    return plan


def times(plan):
    return [(stop.item or stop.action, stop.start) for stop in plan.tours[0].stops]


def test_the_checker_counts_all_idle_time_but_no_break():
    problem = road([order("a", 1, "9:00-9:30")], max_wait=TEN)
    assert not evaluate(problem, [route("d0", "8:40")]).violations
    (fault,) = evaluate(problem, [route("d0", "8:39")]).violations
    assert "waits for 11 min before the delivery of a, but max_wait is 10 min" in fault
    rest = Break(30 * MINUTE, during("8:25-8:30"))
    problem = road(problem.items, max_wait=TEN, breaks=[rest])
    assert not evaluate(problem, [route("a0 d0", "8:10")]).violations
    assert "11 min" in evaluate(problem, [route("a0 d0", "8:09")]).violations[0]


def test_a_tour_starts_later_though_that_is_dearer():
    items = [
        order("a", 1, "8:00-8:10", late_per_minute=5, group="g"),
        order("b", 2, "9:00-9:05", group="g"),
    ]
    problem = road(items, problem={"groups": {"g": "in_order"}})
    assert times(solved(problem))[0] == ("start", at("8:00"))
    plan = solved(replace(problem, vehicles=[replace(problem.vehicles[0], max_wait=TEN)]))
    assert [time for _, time in times(plan)] == pytest.approx(
        list(map(at, ["8:30", "8:40", "9:00", "9:20"]))
    )
    assert plan.cost == pytest.approx(50 + 5 * 30, abs=1e-3)


def test_a_vehicle_waits_at_its_reload_instead():
    items = [order("a", 1, "8:10-8:10"), order("b", 2, "12:00-12:00")]
    (left,) = solved(road(items, max_wait=TEN)).unserved
    assert left.kind == "no_room" and "max_wait" in left.reason
    plan = solved(road(items, max_wait=TEN, reload=Reload(0)))
    assert not plan.unserved and dict(times(plan))["reload"] == pytest.approx(at("11:30"))


def test_other_stops_fill_the_wait_of_a_fixed_start():
    items = [order("a", 1, "9:00-9:05"), order("b", 3, penalty=1)]
    plan = solved(road(items, max_wait=TEN, depart="at_shift_start"))
    assert [name for name, _ in times(plan)] == ["start", "b", "a", "end"]


@pytest.mark.parametrize("other", ["shrink", "near_arcs"])
@pytest.mark.parametrize("mode", ["watching", "parts"])
def test_bounds_of_travel_times_hide_no_wait(other, mode, tmp_path, monkeypatch):
    with tdvrp.Solver(workers=1) as solver:
        exercise(solver, ["max_wait", "explicit", other], [mode], tmp_path, monkeypatch)


def test_a_cancelled_order_forces_a_longer_wait():
    items = [order("a", 1, "8:10-8:10"), order("b", 2, delivery_service=40 * MINUTE)]
    problem = road([*items, order("c", 3, "9:10-9:10")], max_wait=TEN)
    morning = solved(problem)
    events = [tdvrp.Event(at("8:05"), cancelled="b")]
    with pytest.warns(tdvrp.InputWarning, match="can no longer keep to its plan"):
        noon = solved(tdvrp.lock(problem, morning, status=Status(events=events)), initial=morning)
    assert "c" in dict(times(noon))
    assert "waits for 40 min before the delivery of c" in noon.forced[0]


@pytest.mark.parametrize("features", ["", "profiled", "explicit steps", "several_windows max_late"])
def test_no_start_on_a_grid_beats_the_returned_one(features):
    binding = 0
    for seed in range(12):
        problem = random_problem(seed, 6, ["windows", "service", "max_wait", *features.split()])
        trial, rng, driver = (
            Trial(problem),
            random.Random(seed),
            Driver(problem, problem.vehicles[0]),
        )
        for _ in range(6):
            chosen = rng.sample(range(6), rng.randint(2, 3))
            chosen.sort(key=lambda k: min(problem.items[k].delivery_window or [(0, 0)]))
            steps = [Step("delivery", index) for index in chosen]
            visits = driver.visits(steps)
            tried = [
                drive(driver, visits, x) for x in np.arange(*driver.vehicle.shift, 300).tolist()
            ]
            least = min((each.cost for each in tried if not each.faults), default=inf)
            binding += least < inf and any("max_wait" in str(each.faults) for each in tried)
            (tour,) = trial.translator.itineraries([Route(0, steps)])
            cost = price_actions(trial.walk.trial, 0, tour.actions)
            if cost < inf:
                cost = trial.translator.plan(Candidate([tour], cost, 0)).tours[0].cost
            assert cost <= least + 2e-3
    assert binding > 10
