import numpy as np
import pytest

from tdvrp.model.connected import connected_parts
from tdvrp.roads.functions.bounds import SLOT, SLOTS, measure
from tdvrp.roads.functions.points import POINT, clip, compose, minimum
from tdvrp.roads.functions.simplify import simplify
from tdvrp.roads.network.arrays import DAY

TIMES = np.linspace(0, DAY, 4001)[:-1] + 0.123
seeds = pytest.mark.parametrize("seed", range(10))


def daily(random, size=200):
    function = np.zeros(size, POINT)
    function["departure"] = np.linspace(0, DAY, size)
    function["departure"][1:-1] += random.uniform(-100, 100, size - 2)
    travel = random.uniform(1000, 1100, size)
    travel[-1], travel[50:53] = travel[0], travel[50]
    function["arrival"] = function["departure"] + travel
    function["meters"] = random.integers(1, 1000, size)
    return function


def made(kernel, *arguments):
    out = np.zeros(2000, POINT)
    return out[: kernel(*arguments, out)]


def at(function, times):
    """Arrivals and metres, with the function repeated daily."""
    clock = times % DAY
    piece = np.searchsorted(function["departure"], clock, side="right") - 1
    arrivals = np.interp(clock, function["departure"], function["arrival"]) + times - clock
    return arrivals, function["meters"][piece]


@seeds
def test_composition_past_midnight_adds_distances(seed):
    random = np.random.default_rng(seed)
    first, second = daily(random), daily(random)
    reached = made(clip, second, first["arrival"][0], first["arrival"][-1] + 1)
    middle, before = at(first, TIMES)
    end, after = at(second, middle)
    arrivals, meters = at(made(compose, first, reached), TIMES)
    assert np.allclose(arrivals, end, rtol=0, atol=1e-6)
    assert (meters == before + after).all()


@seeds
def test_the_minimum_has_the_winners_distance(seed):
    random = np.random.default_rng(seed)
    first, second = daily(random), daily(random)
    one, other = at(first, TIMES), at(second, TIMES)
    arrivals, meters = at(made(minimum, first, second), TIMES)
    assert np.allclose(arrivals, np.minimum(one[0], other[0]), rtol=0, atol=1e-6)
    assert (meters == np.where(one[0] <= other[0], one[1], other[1])).all()


@seeds
def test_simplifying_is_late_within_its_error_and_keeps_steady_pieces(seed):
    function = daily(np.random.default_rng(seed))
    simple = made(simplify, function.copy(), 0.05, np.zeros(len(function)))
    exact = at(function, TIMES)[0]
    errors = (at(simple, TIMES)[0] - exact) / (exact - TIMES)
    steady = (function["departure"][50] <= TIMES) & (TIMES <= function["departure"][52])
    assert len(simple) < 0.7 * len(function)
    assert 0 <= errors.min() < errors.max() <= 0.05 + 1e-6
    assert errors[steady].max() < 1e-6


@seeds
def test_bounds_hold_in_each_slot(seed):
    function = daily(np.random.default_rng(seed))
    low, high = np.zeros((2, SLOTS), np.float32)
    measure(function, low, high)
    travel, slots = at(function, TIMES)[0] - TIMES, (TIMES // SLOT).astype(int)
    assert ((low[slots] <= travel) & (travel <= high[slots])).all()
    assert (high - low).max() < 100.01


@seeds
def test_components_are_the_classes_of_mutual_reach(seed):
    arcs = np.random.default_rng(seed).random((30, 30)) < 0.06
    reach = np.linalg.matrix_power((arcs | np.eye(30, dtype=bool)).astype(float), 32) > 0
    label = connected_parts(30, *np.argwhere(arcs).T, strongly=True)
    assert ((label[:, None] == label) == (reach & reach.T)).all()
