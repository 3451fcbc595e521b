"""Users' parts see the real times of a tour, and the problem that they search."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tdvrp
from tdvrp.checker.own_rules import view_of
from tdvrp.checker.routes import routes_of
from tests.support.random_problems import mixed_features, random_problem
from tests.support.small_problems import at, road

PARTS = Path(__file__).parents[3] / "examples/parts"
RUSH = {"boundaries": [0, at("8:10"), at("12:00")], "speeds": [[1, 0.5, 1]]}


def seen_by_an_operator(problem, initial=None):
    views = []

    def look(plan):
        views[:] = [plan.timetable(tour) for tour in range(plan.tour_count())]

    operators = {"mix": {"look": look}, "dissolving": {"share": 0}}
    plan = tdvrp.solve(problem, iterations=5, workers=1, operators=operators, initial=initial).plan
    return plan, views


def test_an_operator_sees_each_leg_and_break():
    lunch = tdvrp.Break(600, (at("8:12"), at("8:15")))
    terms = {"capacity": {"kg": 9}, "depart": "at_shift_start", "breaks": [lunch]}
    problem = road([tdvrp.Item("a", delivery=1, size={"kg": 4}, delivery_service=120)], **terms)
    _, (tour,) = seen_by_an_operator(replace(problem, travel=replace(problem.travel, **RUSH)))
    assert tour.legs.departures.tolist() == [at("8:00"), at("8:22")]
    assert tour.legs.arrivals.tolist() == [at("8:10"), at("8:42")]
    assert (tour.legs.driving.tolist(), tour.legs.km.tolist()) == ([600, 1200], [5, 5])
    assert tour.legs.loads.tolist() == [[4], [0]] and tour.begins.tolist() == [at("8:10")]
    assert tour.breaks.tolist() == [[at("8:12"), at("8:22")]]


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_drives_a_timetable_as_an_operator_sees_it(seed):
    features = mixed_features(seed) - {"breaks", "after_driving", "after_work", "max_ride"}
    problem = random_problem(seed, 8, features)
    plan, views = seen_by_an_operator(problem)
    seen = {(view.vehicle, *view.actions.tolist()): view for view in views}
    for route in routes_of(problem, plan):
        shown = view_of(problem, route, tdvrp.checker.tours.tour_of(problem, route)[0])
        view = seen[(shown.vehicle, *shown.actions.tolist())]
        route = replace(route, start=view.start - 4e-4)
        driven = view_of(problem, route, tdvrp.checker.tours.tour_of(problem, route)[0])
        for ours, theirs in zip(
            (*view.legs, view.begins), (*driven.legs, driven.begins), strict=True
        ):
            np.testing.assert_allclose(ours, theirs, atol=0.01)


def test_setup_gets_the_problem_as_a_method_or_beside_a_function(tmp_path):
    class Criterion:
        def setup(self, problem):
            heard.append(problem.items[0].id)

        def __call__(self, step):
            return 0.0

    heard, problem = [], road([tdvrp.Item("parcel", delivery=1)])
    (tmp_path / "fee.py").write_text(
        "def setup(problem):\n    return [len(item.id) for item in problem.items]\n"
        "def cost(tour, data, each: int = 1):\n    return each * data[tour.items[0]]\n"
    )
    problem = replace(problem, rules={"fee": tdvrp.Rule(tmp_path / "fee.py", each=2)})
    operators = {"acceptance": {"criterion": Criterion}}
    plan = tdvrp.solve(problem, iterations=5, workers=1, operators=operators).plan
    assert set(heard) == {"parcel"} and plan.cost == tdvrp.check(problem, plan).cost == 20 + 12


def test_emissions_are_exact_and_make_the_heavy_load_go_first():
    items = [
        tdvrp.Item(name, delivery=k, size={"kg": kg})
        for name, k, kg in [("a", 1, 900), ("b", 2, 0)]
    ]
    rules = {"co2": tdvrp.Rule(PARTS / "emissions.py", forbids=False, per_kg=1.0)}
    problem = road(items, capacity={"kg": 1000}, problem={"rules": rules})
    (tour,) = tdvrp.solve(problem, iterations=50, workers=1).plan.tours
    litres = 1.2 * 40 / 60 + 0.022 * (20 * 2.2 + 5 * 0.9) + 9e-6 * 20 * 30**2
    assert [stop.item for stop in tour.stops[1:-1]] == ["a", "b"]
    assert tour.costs["own rule co2"] == pytest.approx(2.65 * litres)


def test_a_files_own_modules_travel_with_it_and_follow_an_edit(tmp_path):
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/__init__.py").write_text("from tariff_table import FEE\n")
    (tmp_path / "fee.py").write_text("import tariffs\ndef cost(tour):\n    return tariffs.FEE\n")
    for fee in (3, 5):
        (tmp_path / "tariff_table.py").write_text(f"FEE = {fee}\n")
        rule = tdvrp.Rule(tmp_path / "fee.py")
        (tmp_path / "tariff_table.py").unlink()  # as on another machine
        problem = road([tdvrp.Item("a", delivery=1)], problem={"rules": {"fee": rule}})
        assert tdvrp.solve(problem, iterations=0, workers=1).plan.cost == 20 + fee
