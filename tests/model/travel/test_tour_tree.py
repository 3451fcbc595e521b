from functools import reduce

import numpy as np
import pytest
from pytest import approx

from tdvrp.errors import InputError
from tdvrp.kernels.atf.tree import _cover, query, store
from tdvrp.model.travel.atf import ATF
from tdvrp.model.travel.tour_tree import TourTree, compact, empty_tree
from tests.support.atfs import arrival, random_atf


def random_leg(rng):
    points = random_atf(rng, size=4, ends=rng.random() < 0.03, grid=False)
    return ATF(points + rng.uniform(0, 60))


@pytest.mark.parametrize("levels", [1, 2, 3])
def test_any_stretch_is_right_after_any_changes(levels):
    rng = np.random.default_rng(levels)
    long = 0
    for size in (0, 1, 6, 30):
        legs = [random_leg(rng) for _ in range(size)]
        tree = TourTree(legs, levels)
        for _ in range(200):
            change, leg = rng.integers(6), random_leg(rng)
            index = int(rng.integers(-len(legs), len(legs))) if legs else 0
            if change < 2 or not legs:
                index = (index, 2, len(legs))[rng.integers(3)]  # some crowd into one gap
                legs.insert(index, leg)
                tree.insert(index, leg)
            elif change == 2:
                legs[index] = tree[index] = leg
            elif change == 3:
                del legs[index], tree[index]
            start, stop = sorted(rng.integers(-3, len(legs) + 4, 2).clip(0, len(legs)))
            stretch = tree.compose(start, stop)
            points = [leg.points for leg in legs[start:stop]]
            for time in rng.uniform(-60, 80, 4):
                assert stretch(time) == approx(reduce(lambda t, f: arrival(f, t), points, time))
            long += len(stretch.points) > 10
        assert list(tree) == legs
    assert long > 100


def filled(levels):
    """64 constant ATFs, so that each composition takes one row."""
    tree = empty_tree(64, levels)
    compact(tree, 10_000)
    for slot in range(64):
        store(tree, slot, np.array([[0.0, 1]]))
    return tree


def compositions_for_all_stretches(tree):
    before, out = tree.used, np.empty((8, 2))
    for start, stop in zip(*np.triu_indices(65, 1), strict=True):
        assert query(tree, start, stop, out) == 1 and out[0, 1] - out[0, 0] == stop - start
    return tree.used - before


@pytest.mark.parametrize("levels", [1, 2, 3])
def test_queries_and_updates_compose_as_little_as_the_theorem_says(levels):
    tree = filled(levels)
    pieces = {pair: _cover(tree, *pair) for pair in zip(*np.triu_indices(64), strict=True)}
    assert max(pieces.values()) == 2 * levels
    assert max(max(pieces[0, slot], pieces[slot, 63]) for slot in range(64)) == levels
    assert compositions_for_all_stretches(tree) == 0
    store(tree, 21, np.array([[0.0, 1]]))
    assert 0 < compositions_for_all_stretches(tree) <= 4 * levels * 64 ** (1 / levels)


def test_an_update_composes_nothing_until_a_query_needs_it():
    tree, out = filled(1), np.empty((8, 2))
    compositions_for_all_stretches(tree)
    before = tree.used
    store(tree, 60, np.array([[0.0, 2]]))
    query(tree, 3, 50, out)
    assert tree.used == before + 1


def test_bad_levels_and_indices_are_refused():
    with pytest.raises(InputError, match="levels"):
        TourTree([], levels=0)
    with pytest.raises(IndexError):
        TourTree([ATF.constant(1)])[1] = ATF.constant(2)
