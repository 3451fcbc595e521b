import random
from itertools import combinations

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.timing.break_clock import BreakClock
from tdvrp.checker.timing.break_placements import first_fit, placements
from tdvrp.checker.timing.visits import Driver
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Item, Step
from tests.support.brute_force.optimum import best_route
from tests.support.random_problems import random_problem, random_steps
from tests.support.small_problems import MINUTE, at, road

RULES = {"breaks", "after_driving", "after_work", "break_during", "empty_breaks", "unpaid_breaks"}


def test_the_checker_accepts_each_placing_from_the_start_that_it_was_made_for():
    interrupted = set()
    for seed in range(60):
        features = RULES | {"steps", "pairs", "service", "windows", "parking", "loading"}
        problem = random_problem(seed, 2, features)
        steps, start = random_steps(problem, random.Random(seed), range(2)), at("8:30")
        for placed in placements(Driver(problem, problem.vehicles[0]), steps, start, 3)[:3]:
            plan = evaluate(problem, [Route(0, placed, start)])
            assert not plan.violations, seed
            interrupted |= {(stop.during, stop.window is None) for stop in plan.tours[0].stops}
    assert interrupted >= {("driving", True), ("driving", False), ("service", True)}


@pytest.mark.parametrize("seed", range(12))
def test_no_breaks_on_a_grid_beat_the_brute_force(seed):
    problem = random_problem(seed, 2, {"after_driving", "windows", "service", "fixed_start"})
    work = [Step("delivery", 0), Step("delivery", 1)]
    spots = [(leg, False, share) for leg in range(3) for share in (0.3, 0.6, 0.9)]
    spots += [(0, True, 0.0), (1, False, 0.0), (1, True, 0.0), (2, False, 0.0)]
    best = best_route(problem, 0, work)
    for chosen in (c for count in range(3) for c in combinations(sorted(spots), count)):
        steps = list(work)
        for leg, ahead, share in reversed(chosen):
            steps.insert(leg, Step("break", 0, ahead, share))
        plan = evaluate(problem, [Route(0, steps)])
        assert plan.violations or best[0] <= plan.cost + 1e-6


def test_the_work_for_breaks_grows_in_line_with_the_days(monkeypatch):
    calls, viable = [], BreakClock.viable
    monkeypatch.setattr(BreakClock, "viable", lambda *a, **k: calls.append(1) or viable(*a, **k))
    work = []
    for days in (3, 12):
        rests = [Break(45 * MINUTE, after_driving=at("4:30"))]
        for midnight in at("24:00") * np.arange(days):
            rests.append(Break(45 * MINUTE, (midnight + at("11:30"), midnight + at("13:30"))))
            rests.append(Break(at("11:00"), (midnight + at("18:00"), midnight + at("21:00"))))
        items = [
            Item(f"o{k}", delivery=1 + k % 2 * 3, delivery_service=1800) for k in range(9 * days)
        ]
        problem = road(items, breaks=rests, shift=(at("6:00"), days * at("24:00")))
        steps = [Step("delivery", k) for k in range(len(items))]
        calls.clear()
        visits, schedule = first_fit(Driver(problem, problem.vehicles[0]), steps)
        assert not schedule.faults and len(visits) > len(steps) + days
        work.append(len(calls))
    assert work[1] < 8 * work[0]
