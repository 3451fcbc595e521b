"""Set partitioning against trying all subsets."""

from itertools import combinations

import highspy
import numpy as np
import pytest

from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.state.candidate import Itinerary
from tests.support.towns import actions_in

ITEMS, PENALTY = 6, 4.0  # the last item is optional


def tour(vehicle, actions, cost):
    return Itinerary(vehicle, np.array(actions, np.int32), cost)


def cost_of(tours, part):
    served = actions_in(tours)
    fleet = np.bincount([each.vehicle for each in tours], minlength=2)
    fits = len(tours) <= part.tour_limit and (fleet <= part.fleet).all()
    if not fits or served not in (list(range(ITEMS)), list(range(ITEMS - 1))):
        return np.inf
    return sum(each.cost for each in tours) + PENALTY * (ITEMS - len(served))


@pytest.mark.parametrize("seconds", [None, 30.0])
def test_the_cheapest_partition_within_the_fleet_is_found(seconds):
    items = [Item(str(k), delivery=1, penalty=PENALTY if k == 5 else None) for k in range(ITEMS)]
    vehicles = [Vehicle("a", count=3), Vehicle("b", count=3)]
    instance = pack(Problem(Travel(times=np.ones((2, 2))), vehicles, items))
    random, improved = np.random.default_rng(0), 0
    for _ in range(12):
        own = [tour(0, [0, 1, 2], 9.0), tour(1, [3, 4, 5], 9.0)]
        part = PlanPart(own, np.arange(ITEMS), np.array([2, 1]), int(random.integers(2, 4)))
        pool = [
            tour(int(random.integers(2)), random.permutation(ITEMS)[:size], random.uniform(1, 7))
            for size in random.integers(1, 4, 24)
        ]
        subsets = (each for size in (2, 3) for each in combinations(own + pool, size))
        least = min(cost_of(each, part) for each in subsets)
        assert cost_of(recombine(instance, part, pool, seconds), part) == pytest.approx(least)
        assert cost_of(recombine(instance, part, pool, 0.0), part) <= 18
        improved += least < 18
    assert improved >= 6


def test_without_a_clock_the_work_on_long_tours_is_limited(monkeypatch):
    monkeypatch.setattr("tdvrp.search.recombination.partitioning._PIVOTS", 1)
    items, random = [Item(str(k), delivery=1) for k in range(100)], np.random.default_rng(0)
    instance = pack(Problem(Travel(times=np.ones((2, 2))), [Vehicle("a", count=2)], items))
    halves = [half for _ in range(20) for half in random.permutation(100).reshape(2, 50)]
    own, pool = [tour(0, each, 9.0) for each in halves[:2]], halves[2:]
    pool = [tour(0, each, random.uniform(1, 7)) for each in pool]
    part = PlanPart(own, np.arange(100), np.array([2]), 2)
    assert recombine(instance, part, pool, None) is own
    assert sum(each.cost for each in recombine(instance, part, pool, 30.0)) < 18


@pytest.mark.parametrize("caller_first", [False, True])
def test_a_caller_may_use_highs_with_another_number_of_threads(caller_first):
    def callers_solve():
        program = highspy.Highs()
        program.setOptionValue("output_flag", False)
        program.setOptionValue("threads", 3)
        program.addConstr(program.addVariable(0, 1) >= 0.5)
        assert program.run() == highspy.HighsStatus.kOk

    items = [Item(str(k), delivery=1) for k in range(2)]
    instance = pack(Problem(Travel(times=np.ones((2, 2))), [Vehicle("a", count=2)], items))
    part = PlanPart([tour(0, [0], 5.0), tour(0, [1], 5.0)], np.arange(2), np.array([2]), 2)
    highspy.Highs.resetGlobalScheduler(True)
    if caller_first:
        callers_solve()
    assert [each.cost for each in recombine(instance, part, [tour(0, [0, 1], 7.0)], None)] == [7]
    callers_solve()
