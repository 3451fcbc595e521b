"""Users' own criteria, selections and constructions, in each of the forms that a config takes."""

import threading
from itertools import pairwise
from math import log

import numba
import pytest

import tdvrp
from tdvrp.errors import InputError, OperatorError
from tdvrp.search.selection import Roulette, Turn
from tests.support.random_problems import random_problem

PROBLEM = random_problem(1, 30, {"capacity"})


def solve(iterations=1000, problem=PROBLEM, keywords=None, **operators):
    return tdvrp.solve(
        problem, iterations=iterations, workers=1, operators=operators, **(keywords or {})
    )


def annealing(step, heat: float = 1.0):
    return -heat * step.temperature * log(1.0 - step.random)


class Annealing:
    def __init__(self, heat: float):
        self.heat = heat

    def __call__(self, step):
        return annealing(step, self.heat)


def trajectory(criterion):
    result = solve(acceptance={"criterion": criterion}, keywords={"trace": 100})
    return result.statistics.trajectory


def test_a_criterion_of_ones_own_walks_like_the_built_in_one_in_every_form(tmp_path):
    path = tmp_path / "my.py"
    path.write_text(f"from {__name__} import Annealing, annealing as accept")
    forms = [
        annealing,
        numba.njit(annealing),
        Annealing(1.0),
        {"_target_": Annealing, "heat": 1},
        f"{__name__}.annealing",
        {"_target_": f"{__name__}.Annealing", "heat": 1},
        str(path),
        {"file": path, "_target_": "Annealing", "heat": 1},
    ]
    expected = trajectory("annealing")
    assert all(trajectory(form) == expected for form in forms)
    assert trajectory({"_target_": annealing, "heat": 9}) != expected


def test_a_criterion_sees_each_step_and_binds_it():
    seen = []

    def within_one_percent(step):
        seen.append((step.number, step.current, step.best, step.progress))
        return 1.01 * step.best - step.current

    solve(acceptance={"criterion": within_one_percent}, mix={"strings": {}})
    numbers, currents, bests, progress = zip(*seen, strict=True)
    assert list(numbers) == list(range(len(seen))) and len(seen) >= 1000
    assert all(best <= now * (1 + 1e-9) <= 1.01001 * best for _, now, best, _ in seen)
    assert currents != bests and max(progress) > 0.99


def failing(step):
    if step.number > 5:
        raise ValueError("tired")
    return 0.0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"acceptance": {"criterion": failing}}, r"test_parts.py, line \d+: ValueError: tired"),
        ({"acceptance": {"criterion": numba.njit(failing)}}, r"line \d+: ValueError: tired"),
        ({"acceptance": {"criterion": lambda step: True}}, "by how much the cost may rise"),
        ({"acceptance": {"criterion": lambda: 0.0}}, r"must take \(step\)"),
        ({"acceptance": {"criterion": "no_such.module"}}, "no_such.module: ModuleNotFoundError"),
        ({"selection": lambda weights, random: "nobody"}, "chose 'nobody', not one of strings"),
        ({"selection": {"_target_": "roulette", "decay": 2}}, "decay from 0 to 1"),
        ({"stopping": {"criterion": lambda snapshot: 1 / 0}}, "ZeroDivisionError"),
        ({"construction": {"method": lambda plan: plan.add_tour(0, range(30))}}, "infeasible"),
    ],
)
def test_a_failing_part_is_named_and_leaves_nothing_behind(options, message):
    with pytest.raises(OperatorError, match=message):
        solve(**options)
    assert solve(0).plan.tours


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"acceptance": {"criterion": "anealing"}}, "criterion='anealing'.*mean 'annealing'"),
        ({"acceptance": {"criterion": 3}}, "expected one of annealing"),
        ({"acceptance": {"criterion": Annealing}}, "criterion.heat is missing"),
        ({"acceptance": {"criterion": {"_target_": annealing, "heat": "x"}}}, "expected a number"),
        ({"acceptance": {"criterion": "none.py"}}, "criterion.file: cannot read none.py"),
        ({"selection": "math.pi"}, "expected a function or a class"),
        ({"stopping": {"criterion": "never"}}, "expected a part of your own"),
    ],
)
def test_a_bad_entry_is_refused_with_its_place(options, message):
    with pytest.raises(InputError, match=message):
        solve(**options)


def test_a_selection_gives_the_turns_and_hears_how_they_went():
    class InTurn:
        def __init__(self):
            self.turns = []

        def __call__(self, weights, random):
            return list(weights)[len(self.turns) % len(weights)]

        def update(self, turn):
            self.turns.append(turn)

    selection, mix = (
        InTurn(),
        {"strings": {"success": 0, "scatter": 0}, "sequences": {"weight": 99}},
    )
    usage = solve(200, selection=selection, turn=1, mix=mix).statistics.operators
    assert [turn.operator for turn in selection.turns] == ["strings", "sequences"] * 100
    assert all(turn.best <= turn.accepted <= turn.steps == 1 for turn in selection.turns)
    improved = sum(turn.improved for turn in selection.turns)
    assert improved == sum(each.improvements for each in usage.values()) > 0


def test_the_roulette_follows_success_and_repeats_with_the_seed():
    import numpy as np

    roulette, random = Roulette(best=30, rejected=10, decay=0), np.random.default_rng(0)
    roulette.update(Turn("good", 2, 2, 2, 2, 1.0, 2.0))
    roulette.update(Turn("poor", 5, 0, 0, 0, 0.0, 5.0))
    draws = [roulette({"good": 1, "poor": 1}, random) for _ in range(2000)]
    assert draws.count("good") == pytest.approx(1500, abs=80)
    first, second = (solve(selection="roulette", keywords={"trace": 100}) for _ in range(2))
    assert first.statistics.trajectory == second.statistics.trajectory


def test_a_stopping_criterion_ends_the_run():
    stopping = {"criterion": lambda snapshot: snapshot.iterations >= 300}
    assert solve(10**5, stopping=stopping, turn=10).statistics.iterations == pytest.approx(
        305, abs=6
    )


def test_a_construction_is_kept_whatever_it_costs_and_completed():
    problem = random_problem(1, 8, ())

    def construct(plan, lonely: int):
        plan.add_tour(0, range(lonely))

    method = {"_target_": construct, "lonely": 7}
    plan = solve(0, problem, construction={"method": method}).plan
    order = [stop.item for tour in plan.tours for stop in tour.stops if stop.item]
    expected = [item.id for item in problem.items]
    assert [item for item in order if item != expected[7]] == expected[:7] and len(order) == 8
    assert plan.cost > solve(0, problem).plan.cost


@pytest.mark.parametrize("features", [{"capacity"}, {"capacity", "windows", "optional"}])
def test_callbacks_hear_of_each_best_plan_and_the_trajectory_and_change_nothing(features):
    problem, bests, traced = random_problem(2, 30, features), [], []
    keywords = {
        "on_best": lambda snapshot, plan: bests.append((snapshot, plan())),
        "trace": 100,
        "on_trace": traced.append,
    }
    watched, plain = solve(problem=problem, keywords=keywords), solve(problem=problem)
    assert watched.plan == plain.plan == bests[-1][1]
    assert len(bests) > 2 and bests[0][0].iterations == 0
    assert all(snapshot.best == pytest.approx(plan.cost) for snapshot, plan in bests)
    ranks = [(snapshot.unserved, snapshot.best) for snapshot, _ in bests]
    assert all(earlier > later for earlier, later in pairwise(ranks))
    assert traced == watched.statistics.trajectory
    assert [snapshot.iterations // 100 for snapshot in traced] == list(range(11))
    assert traced[1].temperature > traced[-1].temperature
    assert all(0 < snapshot.acceptance <= 1 for snapshot in traced[1:])


def test_a_callback_may_stop_the_run_or_raise():
    stop = threading.Event()
    keywords = {"trace": 50, "on_trace": lambda at: at.iterations and stop.set(), "stop": stop}
    assert solve(10**7, keywords=keywords).statistics.iterations < 10**5
    with pytest.raises(ZeroDivisionError):
        solve(keywords={"trace": 50, "on_trace": lambda at: at.iterations and 1 / 0})


@numba.njit
def remember(memory, index, value):
    memory[index] = value


@numba.njit
def late_acceptance(step, length: int = 50_000):
    remember(step.memory, (length - 1 - step.number) % length, step.current)
    return 0.0


@numba.njit
def overrunning_step(plan):
    plan.actions(0)[10**9] = 0


@numba.njit
def overrunning_rule(tour):
    return float(tour.items[10**9])


def test_a_compiled_criterion_has_the_memory_that_the_config_states():
    with pytest.raises(OperatorError, match=r"IndexError.*10,000 numbers.*acceptance.memory"):
        solve(10, acceptance={"criterion": late_acceptance})
    assert solve(10, acceptance={"criterion": late_acceptance, "memory": 50_000}).plan.tours


@pytest.mark.parametrize(
    "options", [{"mix": {"mine": overrunning_step}}, {"rules": {"mine": overrunning_rule}}]
)
def test_an_index_past_the_end_in_compiled_code_is_an_error(options):
    with pytest.raises(OperatorError, match=r"test_parts.py.*IndexError"):
        solve(10, **options)
