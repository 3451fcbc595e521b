from dataclasses import replace
from datetime import datetime

import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.problem import Item
from tests.day.mornings import again, morning, services
from tests.support.small_problems import road, route


def day(prefix, places):
    """Two vans that each take two orders. The road's places are its customers."""
    items = [Item(f"{prefix}{k}", delivery=k, size={"kg": 1}) for k in places]
    return road(items, count=2, ids=["ann", "bob"], capacity={"kg": 2})


def drivers(plan):
    return {s.location: tour.name for tour in plan.tours for s in tour.stops if s.item}


def yesterday(*routes):
    problem = day("old", [1, 2, 3, 4])
    named = zip(map(route, routes), ["ann", "bob"], strict=True)
    return evaluate(problem, [replace(each, name=name) for each, name in named])


@pytest.mark.parametrize("routes", [("d0 d1", "d2 d3"), ("d2 d3", "d0 d1")])
def test_names_stay_with_their_districts(routes):
    before = yesterday(*routes)
    plan = tdvrp.solve(day("new", [4, 3, 2, 1]), initial=before, iterations=50, workers=1).plan
    assert drivers(plan) == drivers(before) and plan.log is None


@pytest.mark.parametrize(("price", "cost"), [(1.0, 120 + 2), (11.0, 140)])
def test_a_customer_moves_only_if_that_saves_its_price(price, cost):
    today = day("new", [1, 2, 3, 4])
    start = tdvrp.carry_over(today, yesterday("d0 d2", "d1 d3"))
    priced = tdvrp.lock(today, start, status=tdvrp.Status(change_cost=price))
    plan = tdvrp.solve(priced, initial=start, iterations=100, workers=1).plan
    assert plan.cost == pytest.approx(cost) and not tdvrp.check(today, plan).violations
    assert not plan.changes and not tdvrp.check(today, plan).changes  # no driver knew `start`


def test_a_plan_of_another_date_brings_no_past():
    problem, plan = morning()
    problem = replace(problem, date=datetime(2030, 5, 6))
    failed = again(problem, plan, "9:00", failed=["a"])
    next_day = replace(problem, date=datetime(2030, 5, 7))
    for today, is_served in ((problem, False), (next_day, True)):
        new = tdvrp.solve(today, initial=failed, iterations=20, workers=1).plan
        assert (services(new)["delivery", "a"][1].outcome is None) == is_served
