from dataclasses import replace
from math import inf

import numpy as np
import pytest

from tdvrp import InputError, Item, Problem, Travel, Vehicle
from tdvrp.model.assumptions import with_caution, with_constant_times, with_margin

# From 0 to 1 takes 100 s until 1000, and 300 s from 2000 on. There is no road back.
ARCS = Travel(offsets=np.array([0, 0, 2, 2, 2]), points=[[1000, 1100], [2000, 2300]])
ITEM = Item("a", delivery=1, delivery_window=[(0, 300), (3000, 4000)])
PROBLEM = Problem(ARCS, [Vehicle("van", cost_per_hour=20)], [ITEM])


@pytest.mark.parametrize(("worst_share", "seconds"), [(0, 225), (0.5, 262.5), (1, 300)])
def test_constant_times_span_the_departures_up_to_the_last_window(worst_share, seconds):
    times = with_constant_times(PROBLEM, worst_share).travel.times
    assert times.tolist() == [[0, seconds], [inf, 0]]


def test_a_vehicles_own_speeds_become_constant_too():
    slowing = Travel(times=[[0, 100], [100, 0]], boundaries=[0, 1000], speeds=[[1, 0.5]])
    problem = replace(PROBLEM, vehicles=[Vehicle("bike", travel=slowing)])
    travel = with_constant_times(problem, 1).vehicles[0].travel
    assert travel.speeds is None and travel.times.tolist() == [[0, 200], [200, 0]]


def test_a_margin_never_turns_a_window_round():
    assert with_margin(PROBLEM, 10).items[0].delivery_window == [(0, 0), (3000, 3400)]


def test_caution_gives_the_papers_dollars_on_top_of_an_items_own():
    items = [ITEM, replace(ITEM, deadline_costs=[(-600, 5), (0, 50)]), Item("b", delivery=1)]
    plain, own, windowless = with_caution(replace(PROBLEM, items=items), 1).items
    assert np.allclose(plain.deadline_costs, [(-900, 1), (-600, 2), (-300, 4)])
    assert np.allclose(own.deadline_costs, [(-900, 1), (-600, 7), (-300, 9), (0, 54)])
    assert not windowless.deadline_costs


def test_caution_without_wages_is_refused():
    with pytest.raises(InputError, match="wages"):
        with_caution(replace(PROBLEM, vehicles=[Vehicle("van", cost_per_hour=0)]), 1)
