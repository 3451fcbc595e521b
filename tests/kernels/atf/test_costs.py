from math import inf

import numpy as np

from tdvrp.kernels.atf.costs import compose_costs, cost_at, select_costs
from tests.support.atfs import arrival, cost, knots, probes, random_atf, random_costs, run


def test_a_cost_holds_from_its_time_on():
    toll = np.array([[3.0, 1], [5, 4]])
    assert [cost_at(toll, time) for time in (0.0, 3.0, 4.9, 5.0, 99.0)] == [1, 1, 1, 4, 4]
    assert cost_at(np.empty((0, 2)), 0.0) == 0


def test_the_second_cost_is_paid_at_the_first_arrival():
    rng = np.random.default_rng(0)
    changing = 0
    for _ in range(1500):
        atf, first, second = random_atf(rng), random_costs(rng), random_costs(rng)
        total = run(compose_costs, atf, first, second, room=len(first) + len(second) + 1)
        assert np.all(np.diff(total[:, 0]) > 0) and np.all(np.diff(total[:, 1]) != 0)
        for time in [*probes(atf, first, total), *knots(atf)]:
            if arrival(atf, time) < inf:
                assert cost_at(total, time) == cost(first, time) + cost(second, arrival(atf, time))
        changing += len(total) > 2
    assert changing > 500


def test_select_takes_the_costs_of_the_winner():
    rng = np.random.default_rng(1)
    for _ in range(500):
        turns, *both = (random_costs(rng) for _ in range(3))
        turns[:, 1] %= 2
        chosen = run(select_costs, turns, *both, room=len(turns) + sum(map(len, both)) + 1)
        for time in np.arange(-1, 31, 0.5):
            assert cost(chosen, time) == cost(both[int(cost(turns, time))], time)
