from dataclasses import replace

import numpy as np
import pytest

from tests.support.towns import actions_in, master_of, parts_of, town


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_parts_share_out_tours_items_and_vehicles(count):
    master = master_of(town(capacity=10))
    tours = master.move(master.best.tours[2:]).tours
    master.walk.solution.tour_limit = len(tours) + 3
    parts = parts_of(master, count, np.random.default_rng(0))
    assert len(parts) == count and all(part.tours for part in parts)
    assert actions_in(tour for part in parts for tour in part.tours) == actions_in(tours)
    assert sorted(np.concatenate([part.items for part in parts])) == list(range(120))
    assert sum(part.fleet[0] for part in parts) == 20
    assert sum(part.tour_limit for part in parts) == len(tours) + 3
    assert all(set(actions_in(part.tours)) <= set(part.items) for part in parts)


def test_parts_keep_friends_together_and_are_of_like_size():
    master, random = master_of(town(200, capacity=10)), np.random.default_rng(0)
    tours, friends = master.best.tours, master.walk.friends
    kept = []
    for _ in range(20):
        for part in parts_of(master, 4, random):
            own = actions_in(part.tours)
            assert 25 <= len(own) <= 75  # borders are moved by up to a quarter of a part
            kept.append(np.isin(friends[own, :10], own).mean())
    shuffled = [actions_in(tours[k] for k in random.permutation(20)[:5]) for _ in range(80)]
    assert np.mean(kept) > 0.1 + np.mean([np.isin(friends[o, :10], o).mean() for o in shuffled])


def test_each_of_many_like_vehicles_gets_a_turn():
    problem = town(capacity=10)
    vans = [replace(problem.vehicles[0], id=f"van {k}", count=1) for k in range(40)]
    master, random = master_of(replace(problem, vehicles=vans)), np.random.default_rng(0)
    firsts = [parts_of(master, 4, random)[0].fleet for _ in range(30)]
    assert (np.sum(firsts, axis=0) > 0).all()
