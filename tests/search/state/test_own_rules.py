"""Users' own rules and costs of a tour bind the search, and show in the plan that it returns."""

from dataclasses import replace
from itertools import permutations
from math import inf, isnan

import numba
import numpy as np
import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import OperatorError
from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Item
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search
from tdvrp.search.state.translation import Translator
from tests.support.random_problems import mixed_features, random_problem
from tests.support.small_problems import road
from tests.support.walks import Trial

ROAD = road([Item(f"i{k}", delivery=k, size={"kg": k}) for k in (1, 2, 3, 4)], capacity={"kg": 10})


def solve(problem, iterations=300, **rules):
    return tdvrp.solve(problem, iterations=iterations, workers=1, operators={"rules": rules}).plan


def few_stops(tour, most=3):
    return inf if (tour.items >= 0).sum() > most else 0.0


def carried(tour):
    """A price for each kg and minute, up to the last stop."""
    return 0.1 * (tour.loads[:-1, 0] * np.diff(tour.begins)).sum() / 60


def test_a_rule_that_the_scans_know_nothing_of_leaves_no_item_out():
    problem = random_problem(1, 30, ())
    problem = replace(problem, vehicles=[replace(problem.vehicles[0], count=30)])
    assert max(len(tour.stops) - 2 for tour in solve(problem).tours) > 3
    for iterations in (0, 300):
        plan = solve(problem, iterations, short={"_target_": numba.njit(few_stops), "timed": False})
        assert not plan.unserved and max(len(tour.stops) - 2 for tour in plan.tours) == 3


def test_a_cost_leads_to_the_optimum_and_is_part_of_a_plan_that_passes_the_check(tmp_path):
    def by_hand(order):
        legs = 10 * np.abs(np.diff([0, *order, 0]))
        aboard = 10 - np.cumsum(order)
        return legs.sum() + 0.1 * (aboard[:-1] * legs[1:-1]).sum()

    plan = solve(ROAD, carried=carried)
    assert plan.cost == pytest.approx(min(map(by_hand, permutations((1, 2, 3, 4)))))
    assert plan.tours[0].costs["own rule carried"] == pytest.approx(plan.cost - 80)
    tdvrp.write_results(ROAD, plan, tmp_path)
    stored = tdvrp.read_plan(tmp_path / "solution.json")
    with pytest.warns(tdvrp.InputWarning, match="rule carried, whose cost counts as stated"):
        unaware = tdvrp.check(ROAD, stored)
    for checked in (unaware, tdvrp.check(replace(ROAD, rules={"carried": carried}), stored)):
        assert not checked.violations and checked.cost == pytest.approx(plan.cost)
    dearer = replace(ROAD, rules={"carried": lambda tour: 1 + carried(tour), "few": few_stops})
    assert [each[:38] for each in tdvrp.check(dearer, stored).violations] == [
        "Tour 1 (van): it breaks the rule few.",
        "Tour 1 (van): it claims to cost 90, bu",
        "The plan claims to cost 90, but costs ",
    ]


def test_the_search_and_the_checked_plan_show_a_rule_the_same_tour():
    def everything(tour):
        assert not isnan(tour.end)
        columns = tour.actions + 2, tour.items + 1, tour.locations, tour.loads.sum(axis=1)
        places = 1.0 + np.arange(len(tour.actions))
        times = (tour.ends - tour.start) @ places + (tour.end - tour.begins).sum()
        legs, steps = tour.legs, np.arange(len(tour.legs.km)) + 1.0
        ways = np.nan_to_num(legs.km) + legs.loads.sum(axis=1)
        times += (
            legs.departures + 2 * legs.arrivals + 3 * legs.driving
        ) @ steps + tour.breaks.sum()
        figures = sum(column @ places for column in columns) + ways @ steps
        return 1e-2 * figures + 1e-4 * times + tour.vehicle

    options = resolve(Operators, "operators", {"rules": {"all": everything}})
    for seed in range(30):
        problem = random_problem(seed, 9, mixed_features(seed) if seed % 2 else None)
        ruled = replace(problem, rules={"all": everything})
        search = Search(pack(ruled), options, seed)
        list(search.run(Budget(None, 10)))
        trial = Trial(problem)
        trial.walk = search.walk
        trial.translator = Translator(ruled, pack(ruled))
        plan = evaluate(ruled, [trial.route(tour) for tour in search.best.tours])
        weight = search.instance.tour_weight
        expected = [tour.cost - weight for tour in search.best.tours]
        assert [tour.cost for tour in plan.tours] == pytest.approx(expected, abs=1e-3)
        assert not trial.translator.plan(search.best).violations


def test_an_initial_plan_that_breaks_the_rule_is_not_returned_for_being_cheaper():
    problem = replace(ROAD, vehicles=[replace(ROAD.vehicles[0], count=2)])
    initial = solve(problem)
    operators = {"rules": {"short": few_stops}}
    plan = tdvrp.solve(problem, iterations=50, workers=1, operators=operators, initial=initial).plan
    assert (len(initial.tours), len(plan.tours), plan.cost) == (1, 2, pytest.approx(100))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda tour: True, "from 0 to infinity, not True"),
        (lambda tour: -1.0, "from 0 to infinity, not -1.0"),
        ({"_target_": lambda tour: tour.end, "timed": False}, "not nan"),
        (lambda tour: tour.weight, r"rules.mine.*line \d+: AttributeError"),
    ],
)
def test_a_faulty_rule_is_named(rule, message):
    with pytest.raises(OperatorError, match=message):
        solve(ROAD, mine=rule)


def test_a_timed_rule_keeps_the_exact_travel_times():
    problem = replace(random_problem(3, 12, {"explicit"}), rules={"mine": carried})
    plans = [tdvrp.solve(problem, iterations=50, workers=1, shrink=k).plan for k in (0, 0.3)]
    assert plans[0] == plans[1]
