import json

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.problem import Break, Item, Reload, Vehicle
from tests.support.benchmark_files import priced, sample
from tests.support.small_problems import MINUTE, road

A, B, PAIR = Item("a", delivery=1), Item("b", delivery=2), Item("p", pickup=4, delivery=3)
FLEET = {"vehicles": [Vehicle("van", ids=["x", "y"]), Vehicle("bike")]}


def work(plan):
    return [[(stop.action, stop.item) for stop in tour.stops[1:-1]] for tour in plan.tours]


@pytest.mark.parametrize("routes", [[[1, 2]], [[0, 1, 2, 0], []], np.array([[1, 2]])])
def test_numbers_mean_what_they_do_in_a_sol_file(tmp_path, routes):
    problem = sample("cvrp.vrp")
    assert tdvrp.check(problem, routes) == priced(problem, tmp_path, "1 2")


def test_ids_and_numbers_name_the_same_stops():
    problem = road([A, B, PAIR], reload=Reload(0))
    plan = tdvrp.check(problem, [["a", "reload", "p", "p", "b"]])
    stops = [("delivery", "a"), ("reload", None), ("pickup", "p"), ("delivery", "p")]
    assert (work(plan), plan.violations) == ([[*stops, ("delivery", "b")]], [])
    assert tdvrp.check(problem, [[0, 1, 0, 4, 3, 2, 0]]) == plan


def test_an_id_is_found_however_its_accents_are_encoded():
    plan = tdvrp.check(road([Item("M\u00fcller", delivery=1)]), [["Mu\u0308ller"]])
    assert work(plan) == [[("delivery", "M\u00fcller")]]


def test_a_broken_rule_is_reported_and_a_due_break_is_placed():
    assert "max_stops is 1" in tdvrp.check(road([A, B], max_stops=1), [["a", "b"]]).violations[0]
    plan = tdvrp.check(
        road([A, B], breaks=[Break(MINUTE, after_driving=25 * MINUTE)]), [["a", "b"]]
    )
    assert ("break", None) in work(plan)[0] and not plan.violations


def test_vehicles_go_by_name_or_in_turn():
    problem = tdvrp.Problem(road([]).travel, items=[A, B], **FLEET)
    by_name = tdvrp.check(problem, {"y": ["a"], "bike": [["b"]]})
    assert [(tour.vehicle, tour.name) for tour in by_name.tours] == [("van", "y"), ("bike", None)]
    assert [t.vehicle for t in tdvrp.check(problem, [["a"], [], ["b"]]).tours] == ["van", "bike"]
    with pytest.raises(InputError, match="the vehicles differ"):
        tdvrp.check(problem, [["a"], ["b"]])


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        (["a", "b"], "route 1: expected a list of stops"),
        ([["a", "c"]], "route 1, stop 2: the problem has no item 'c'"),
        ([[1.0]], "expected an item's id or a location's number"),
        ([[1]], "location 1 has 2 stops"),
        ([[2]], "both a location's number and an item's id"),
        ({"bus": ["a"]}, "no vehicle 'bus'"),
        ("plan", "expected a plan or a list of routes"),
    ],
)
def test_refusals(routes, words):
    with pytest.raises(InputError, match=words):
        tdvrp.check(road([A, B, Item("2", delivery=1)]), routes)


def test_routes_are_a_start_for_the_search_and_a_plan_file(tmp_path):
    problem = road([A, B, PAIR])
    with pytest.warns(InputWarning, match="no gone"):
        routes = [["p", "a", "gone", "p", "b"]]
        plan = tdvrp.solve(problem, initial=routes, iterations=0, workers=1).plan
    (tmp_path / "routes.json").write_text(json.dumps([["p", "a", "p", "b"]]))
    assert work(plan) == work(read_any_plan(problem, tmp_path / "routes.json"))
