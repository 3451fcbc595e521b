"""The brute force prunes. These tests compare it with a search that does not."""

from itertools import permutations, product

import pytest

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.checker.timing.visits import services
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.brute_force.optimum import best_route, optimum, rank
from tests.support.random_problems import mixed_features, random_features, random_problem


def sequences(problem, vehicle, items):
    steps = [step for index in items for step in services(problem, index)]
    reloads = [[], [Step("reload")]] if vehicle.reload else [[]]
    for order in permutations(steps):
        for before in product(reloads, repeat=len(order)):
            yield [s for extra, step in zip(before, order, strict=True) for s in (*extra, step)]


def cheapest(problem, kind, items):
    options = sequences(problem, problem.vehicles[kind], items)
    found = [best for steps in options if (best := best_route(problem, kind, steps))]
    return min(found, key=lambda best: best[0])[1] if found else None


def naive_optimum(problem):
    kinds = range(len(problem.vehicles))
    tours = {s: [cheapest(problem, kind, s) for kind in kinds] for s in ((0,), (1,), (0, 1))}
    singles = [[tour] for options in tours.values() for tour in options]
    plans = [[], *singles, *map(list, product(tours[0,], tours[1,]))]
    timed = [evaluate(problem, routes) for routes in plans if None not in routes]
    return min(rank(problem, plan) for plan in timed if not plan.violations)


@pytest.mark.parametrize("seed", range(60))
def test_pruning_loses_no_optimum(seed):
    problem = random_problem(seed, 2, random_features(seed) - {"locks"})
    plan = optimum(problem)
    assert not plan.violations
    assert rank(problem, plan) == pytest.approx(naive_optimum(problem))


@pytest.mark.parametrize("seed", range(40))
def test_pruning_loses_no_optimum_under_firms_rules(seed):
    problem = random_problem(seed, 2, mixed_features(seed) - {"locks"})
    plan = optimum(problem)
    assert not plan.violations
    assert rank(problem, plan) == pytest.approx(naive_optimum(problem))
    assert check(problem, plan).violations == []
    assert check(problem, plan, retime=True).cost <= plan.cost + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_no_placing_of_breaks_is_missed(seed):
    problem = random_problem(seed, 2, {"breaks", "windows", "service", "profiled", "fixed_start"})
    routes = [[Step("delivery", 0), Step("delivery", 1)]]
    for index in range(len(problem.vehicles[0].breaks)):
        routes += [
            [*steps[:k], Step("break", index, ahead, moved=moved), *steps[k:]]
            for steps in routes
            for k, ahead in product(range(len(steps) + 1), (False, True))
            for moved in {False, problem.vehicles[0].breaks[index].after > 0}
        ]
    plans = [evaluate(problem, [Route(0, steps)]) for steps in routes]
    costs = [plan.cost for plan in plans if not plan.violations]
    found = best_route(problem, 0, routes[0])
    assert (found and found[0]) == (pytest.approx(min(costs)) if costs else None)
