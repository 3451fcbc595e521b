"""Python programs that were written for the first release."""

import json
import threading
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import tdvrp
from tests.released.interface import interface

HOUR = 3600
KERNELS = {
    "evaluate": "evaluate invert restrict travel_range",
    "compose": "compose compose_many",
    "minimum": "minimum winners",
    "envelope": "minimum_many",
    "costs": "cost_at compose_costs select_costs",
    "approximate": "approximate",
    "tighten": "tighten",
    "tree": "store query",
}


def accepts(new, old):
    """Whether every call that fits the old parameters fits the new ones, and means the same."""

    def fits(own, theirs):
        return own == theirs or own.partition("=")[0] == theirs  # it may have gained a default

    in_order = [each for each in old if not each.startswith("*")]
    return (
        all(map(fits, new, in_order))
        and all(any(fits(own, each) for own in new) for each in old)
        and all("=" in own or own in old or own[:2] == "**" for own in new)
    )


def test_the_comparison_of_parameters():
    old = ["a", "b=1", "*, c=2"]
    assert accepts(["a=0", "b=1", "d=3", "*, e=4", "*, c=2"], old)
    for new in ["b=1 a", "a d=3 b=1", "a b=2", "a b=1 d", "a"]:
        assert not accepts([*new.split(), "*, c=2"], old)


def test_every_public_name_takes_its_old_arguments():
    released = json.loads(Path(__file__).with_name("interface.json").read_text("utf-8"))
    today = interface()
    assert released.keys() <= today.keys()
    assert not {
        name: today[name] for name, old in released.items() if old and not accepts(today[name], old)
    }


def test_a_problem_from_arrays_is_solved_and_checked():
    minutes = np.array([[0, 10, 20], [10, 0, 15], [20, 15, 0]])
    travel = tdvrp.Travel(60 * minutes, boundaries=[0, 8 * HOUR, 9 * HOUR], speeds=[[1, 0.5, 1]])
    van = tdvrp.Vehicle("van", shift=(8 * HOUR, 18 * HOUR), capacity={"kg": 100})
    items = [
        tdvrp.Item("a", delivery=1, delivery_window=[(8 * HOUR, 10 * HOUR)], size={"kg": 60}),
        tdvrp.Item("b", pickup=1, delivery=2, size={"kg": 70}),
        tdvrp.Item("c", delivery=2, size={"kg": 170}, penalty=5),
    ]
    problem, heard = tdvrp.Problem(travel, [van], items), []
    result = tdvrp.solve(
        problem,
        iterations=300,
        effort={"least_iterations": 10},
        workers=1,
        operators={"mix": {"strings": {"weight": 100}}, "acceptance": {"hot": 2.0}},
        parallel={"scheme": "pool"},
        progress=heard.append,
        checkpoint=lambda plan: None,
        stop=threading.Event(),
    )
    plan = result.plan
    assert round(plan.cost) == 50 and round(heard[-1].cost) == 50
    assert [stop.item for stop in plan.tours[0].stops[1:-1]] == ["a", "b", "b"]
    assert [(each.item, each.kind, each.penalty) for each in plan.unserved] == [
        ("c", "impossible", 5)
    ]
    statistics = result.statistics
    assert statistics.iterations >= 300 and statistics.seconds > 0 and statistics.history
    assert statistics.operators["strings"].work > 0
    assert not tdvrp.check(problem, plan).violations


def test_planning_again_keeps_the_morning():
    def morning(plan):
        stops = [stop for tour in plan.tours for stop in tour.stops]
        return sorted((s.item, round(s.start)) for s in stops if s.item and s.start < 12 * HOUR)

    earlier = tdvrp.read_plan("runs/morning/solution.json")
    problem = tdvrp.lock(tdvrp.read("noon.yaml"), earlier, until=12 * HOUR)
    plan = tdvrp.solve(problem, initial=earlier, iterations=100, workers=1).plan
    assert morning(plan) == morning(earlier) != []


def test_errors_keep_their_classes():
    with pytest.raises(tdvrp.InputError):
        tdvrp.read("missing.yaml")
    Path("mine.py").write_text("def step(plan):\n    plan.actions(99)\n")
    operators = {"mix": {"mine": {"file": "mine.py"}}}
    with pytest.raises(tdvrp.OperatorError):
        tdvrp.solve(tdvrp.read("morning.yaml"), iterations=9, workers=1, operators=operators)


def test_the_algebra_of_arrival_time_functions():
    lane, window = tdvrp.ATF.constant(20), tdvrp.ATF.window(50, 110, service=5)
    road = tdvrp.ATF([(0, 10), (60, 90), (120, 130)], costs=[(0, 4)]).minimum(lane)
    assert road([0, 60, 120]).tolist() == [10, 80, 130]
    assert road.cost([0, 60, 120]).tolist() == [4, 0, 4]
    assert road.then(window).invert(85) == 60
    assert tdvrp.TourTree([road, window, lane], levels=1).compose(0, 3)(0) == 75
    for module, names in KERNELS.items():
        assert set(names.split()) <= vars(import_module(f"tdvrp.kernels.atf.{module}")).keys()
