"""What deliveries take back: in the checker, in the search and in a day that is under way."""

import random
from dataclasses import replace

import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.problem import Item, Reload
from tdvrp.model.status import Status
from tdvrp.operators.catalogue import built_in, names
from tests.support.brute_force.optimum import optimum, rank
from tests.support.random_problems import random_features, random_problem
from tests.support.small_problems import at, road, route
from tests.support.walks import Trial

SWAPS = [
    Item("near", delivery=1, size={"kg": 1}, returns={"kg": 3}),
    Item("far", delivery=2, size={"kg": 3}, returns={"kg": 1}),
]


def with_returns(problem, seed):
    rng = random.Random(seed)
    items = [
        replace(item, returns={"kg": rng.randint(0, 7)}) if item.delivery is not None else item
        for item in problem.items
    ]
    return replace(problem, items=items)


def loads(plan):
    return [stop.load["kg"] for stop in plan.tours[0].stops]


def test_returns_stay_aboard_until_their_trip_ends():
    problem = road(SWAPS, capacity={"kg": 4}, reload=Reload(0))
    assert loads(evaluate(problem, [route("d1 d0")])) == [4, 2, 4, 0]
    assert loads(evaluate(problem, [route("d0 r d1")])) == [1, 3, 3, 1, 0]
    (fault,) = evaluate(problem, [route("d0 d1")]).violations
    assert "it carries 6 with the returns of near, but its capacity is 4 (kg)" in fault


def test_tiny_problems_are_solved_to_optimality():
    bound = 0
    for seed in range(16):
        plain = random_problem(seed, 3, random_features(seed) - {"locks"} | {"capacity"})
        problem = with_returns(plain, seed)
        plan = tdvrp.solve(problem, iterations=500, workers=1).plan
        found, best = rank(problem, plan), rank(problem, optimum(problem))
        assert found == pytest.approx(best, abs=1e-3), seed
        bound += best != rank(plain, optimum(plain))
    assert bound >= 4


@pytest.mark.parametrize("more", [[], ["pairs", "pickups_only", "reloads", "windows"]])
def test_no_operator_overloads_a_vehicle(more):
    problem = with_returns(random_problem(1, 16, ["capacity", "unlimited_fleet", *more]), 1)
    trial = Trial(problem)
    trial.fill()
    for name in names():
        if getattr(built_in(name), "applies", lambda _: True)(trial.instance):
            trial.walk.temperature = 20 * trial.walk.scale
            trial.run(name, steps=20)
            trial.verify()


@pytest.mark.parametrize(
    ("failed", "deleted", "fits"), [((), False, False), ((), True, False), (["a"], False, True)]
)
def test_returns_that_are_aboard_take_room_when_the_day_is_planned_again(failed, deleted, fits):
    first = Item("a", delivery=1, size={"kg": 1}, returns={"kg": 3})
    morning = road([first, Item("b", delivery=4)], capacity={"kg": 4})
    earlier = evaluate(morning, [route("d0 d1", "8:00")])
    items = [*morning.items[deleted:], Item("new", pickup=3, size={"kg": 2})]
    noon = replace(morning, items=items, status=Status(at("8:15"), failed=failed))
    noon = tdvrp.lock(noon, earlier)
    plan = tdvrp.solve(noon, initial=earlier, iterations=100, workers=1).plan
    assert ("new" not in [entry.item for entry in plan.unserved]) == fits
    assert loads(plan)[1] == (1 if failed else 3) and max(loads(plan)) == 3
    assert not tdvrp.check(noon, plan).violations
