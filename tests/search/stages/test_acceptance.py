"""The temperature of a walk."""

from dataclasses import replace

import pytest

from tdvrp.model.packing.instance import pack
from tdvrp.search.search import Search
from tdvrp.search.stages.acceptance import cool
from tests.support.towns import STRINGS, town


def walk_of(problem):
    search = Search(pack(problem), STRINGS, 0)
    search.begin()
    return search.walk


def test_the_temperature_falls_geometrically():
    walk = walk_of(town(items=10))
    for progress, expected in ((0.0, 9.0), (0.5, 3.0), (1.0, 1.0)):
        cool(walk, 9.0, 1.0, progress)
        assert walk.temperature == pytest.approx(expected * walk.scale)


@pytest.mark.parametrize(("shops", "heat"), [(1, 1.5 + 3.5 / 60), (60, 5.0)])
def test_a_long_tour_of_pairs_is_hotter_but_less_so_if_they_share_a_shop(shops, heat):
    problem = town(items=120)
    pairs = [replace(each, pickup=61 + k % shops) for k, each in enumerate(problem.items[:60])]
    walk = walk_of(replace(problem, items=pairs))
    cool(walk, 1.0, 1.0, 0.0)
    assert walk.temperature == pytest.approx(heat * walk.scale)
