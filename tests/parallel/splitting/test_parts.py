import numpy as np
import pytest

from tdvrp.parallel.splitting.parts import neighbourhoods, split
from tests.support.towns import actions_in, master_of, town


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_parts_share_out_tours_items_and_vehicles(count):
    master = master_of(town(capacity=10))
    tours = master.move(master.best.tours[2:]).tours
    master.walk.solution.tour_limit = len(tours) + 3
    parts = split(master.walk, count, np.random.default_rng(0))
    assert len(parts) == count and all(part.tours for part in parts)
    assert actions_in(tour for part in parts for tour in part.tours) == actions_in(tours)
    assert sorted(np.concatenate([part.items for part in parts])) == list(range(120))
    assert sum(part.fleet[0] for part in parts) == 20
    assert sum(part.tour_limit for part in parts) == len(tours) + 3
    assert all(set(actions_in(part.tours)) <= set(part.items) for part in parts)


def test_groups_keep_friends_together_and_are_even():
    master, random = master_of(town(200, capacity=10)), np.random.default_rng(0)
    tours, friends = master.best.tours, master.walk.friends
    kept = []
    for _ in range(20):
        for group in neighbourhoods(master.walk, [[tour] for tour in tours], 4, random):
            own = actions_in(group)
            assert 40 <= len(own) <= 60
            kept.append(np.isin(friends[own, :10], own).mean())
    shuffled = [actions_in(tours[k] for k in random.permutation(20)[:5]) for _ in range(80)]
    assert np.mean(kept) > 0.1 + np.mean([np.isin(friends[o, :10], o).mean() for o in shuffled])
