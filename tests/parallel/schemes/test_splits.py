from dataclasses import replace

import numpy as np
import pytest

from tdvrp.parallel.schemes.splits import ByTime, ByTours
from tdvrp.parallel.schemes.splitting import neighbourhoods
from tdvrp.parallel.schemes.time_of_day import can_cut
from tdvrp.parallel.worker.jobs import Allowance, Climate, Improve
from tdvrp.parallel.worker.worker import Worker
from tests.support.random_problems import random_problem
from tests.support.towns import HOUR, STRINGS, actions_in, pilot_of, town


@pytest.mark.parametrize("count", [1, 2, 3, 7])
def test_parts_share_out_tours_items_and_vehicles(count):
    pilot = pilot_of(town(capacity=10))
    tours = pilot.move(pilot.best.tours[2:]).tours
    pilot.walk.solution.tour_limit = len(tours) + 3
    parts = ByTours(pilot.walk, tours, count, np.random.default_rng(0)).parts
    assert len(parts) == count and all(part.tours for part in parts)
    assert actions_in(tour for part in parts for tour in part.tours) == actions_in(tours)
    assert sorted(np.concatenate([part.items for part in parts])) == list(range(120))
    assert sum(part.fleet[0] for part in parts) == 20
    assert sum(part.tour_limit for part in parts) == len(tours) + 3
    assert all(set(actions_in(part.tours)) <= set(part.items) for part in parts)


def test_groups_keep_friends_together_and_are_even():
    pilot, random = pilot_of(town(200, capacity=10)), np.random.default_rng(0)
    tours, friends = pilot.best.tours, pilot.walk.friends
    kept = []
    for _ in range(20):
        for group in neighbourhoods(pilot.walk, tours, 4, random):
            own = actions_in(group)
            assert 40 <= len(own) <= 60
            kept.append(np.isin(friends[own, :10], own).mean())
    shuffled = [actions_in(tours[k] for k in random.permutation(20)[:5]) for _ in range(80)]
    assert np.mean(kept) > 0.1 + np.mean([np.isin(friends[o, :10], o).mean() for o in shuffled])


@pytest.mark.parametrize(
    "van", [{}, {"max_duration": 5 * HOUR}, {"depart": "at_shift_start"}], ids=str
)
def test_pieces_that_wander_apart_still_fit_together(van):
    pilot, random = pilot_of(town(**van)), np.random.default_rng(0)
    worker, tours = Worker(pilot.instance, STRINGS, 0, 0), pilot.best.tours
    hot = Climate(5 * pilot.walk.scale, 0.0, 0.0, 0.0)
    for _ in range(12):
        split = ByTime(pilot.walk, tours, 1, 3, random)
        assert sorted(np.concatenate([part.items for part in split.parts])) == list(range(120))
        outcomes = [worker.do(Improve(part, hot), Allowance(None, 100)) for part in split.parts]
        assert all(each.work == 100 for each in outcomes)
        joined = split.join([each.current for each in outcomes])
        assert joined is not tours and any(
            one.actions.tolist() != other.actions.tolist()
            for one, other in zip(tours, joined, strict=True)
        )
        assert pilot.move(joined).missing == 0 and actions_in(joined) == list(range(120))
        tours = joined


def test_pieces_that_do_not_fit_leave_their_tours_as_they_were():
    pilot = pilot_of(town())
    tours = pilot.best.tours
    split = ByTime(pilot.walk, tours, 1, 2, np.random.default_rng(0))
    early = split.parts[0].tours
    overloaded = early[0]._replace(actions=np.arange(100, dtype=np.int32))
    assert split.join([replace(pilot.best, tours=[overloaded, *early[1:]]), None]) == list(tours)


@pytest.mark.parametrize("feature", ["pairs", "reloads", "breaks", "max_km"])
def test_tours_whose_pieces_depend_on_each_other_are_not_cut(feature):
    assert not can_cut(pilot_of(random_problem(1, 12, ["windows", feature])).instance)
