"""Travel without its matrix, held against the matrix."""

import pickle
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

import tdvrp
from tdvrp.large import rounds
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.objective import rank
from tdvrp.model.problem import Item, Vehicle
from tdvrp.model.travel import arcs
from tdvrp.model.travel.subsets import between
from tdvrp.roads import memory
from tdvrp.roads.additions import add_locations
from tdvrp.roads.driven.dijkstra import fastest_leg
from tdvrp.roads.hierarchy import matrix
from tdvrp.roads.near import building
from tdvrp.roads.prepare import attach_roads, snap_all
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.slowest import SlowestLegs
from tdvrp.run import choice
from tests.support.maps import place, problem_at
from tests.support.random_problems import mixed_features, random_problem
from tests.support.random_travel import TRAVEL_FEATURES

SIDE = 7


@pytest.fixture(autouse=True)
def few_friends(monkeypatch):
    monkeypatch.setattr(building, "FRIENDS", 4)
    monkeypatch.setattr(building, "_BLOCK", 10)


@pytest.fixture
def source(town):
    town.grid(SIDE)
    for k, (_, tags) in enumerate(town.ways):
        tags |= {"highway": "primary", "maxspeed": "9"} if k % 3 else {"maxspeed": "5"}
    town.ways[30][1]["oneway"] = "yes"
    return town.source(traffic="typical")


def points(count, seed=0):
    random = np.random.default_rng(seed)
    nodes = 100 * random.integers(1, SIDE + 1, count) + random.integers(1, SIDE, count)
    return [place(node, node + 1, random.random()) for node in nodes.tolist()]


def both(problem, source):
    return [attach_roads(problem, replace(source, arcs=each)) for each in ("near", "all")]


def forbid_the_matrix(monkeypatch):
    monkeypatch.setattr(memory, "usable_memory", lambda: 2**40)
    monkeypatch.setattr(Prepared, "matrix", lambda *_: pytest.fail("the matrix was built"))


def test_arcs_are_those_of_the_matrix_and_the_search_gets_bounds(source):
    near, whole = (each.travel for each in both(problem_at(*points(24), place(3030)), source))
    places = np.random.default_rng(0).permutation(25)
    part, known = between(near, places), near.source.knowing([(3, 9), (20, 7)]).between(places)
    excess = []
    for (i, u), (j, v) in product(enumerate(places.tolist()), repeat=2):
        exact = arcs.curve(whole, u, v)
        assert arcs.curve(near, u, v) == exact
        assert arcs.stairs(near.distances, 25, u, v) == arcs.stairs(whole.distances, 25, u, v)
        if {u, v} & {0, 24} or (u, v) in [(3, 9), (20, 7)]:
            assert arcs.curve(known, i, j) == exact
        for time, arrival in zip(*exact, strict=True) if u != v else ():
            assert arcs.arrival(near.source.floor, u, v, time) <= arrival
            excess.append((arcs.arrival(part, i, j, time) - time) / (arrival - time))
    assert min(excess) > 1 - 1e-9 and 1.01 < np.mean(excess) < 1.3


def test_added_locations_need_no_matrix(source, monkeypatch):
    everything = problem_at(*points(40), place(3030))
    whole = attach_roads(everything, source).travel
    near = attach_roads(problem_at(*points(40)[:36]), replace(source, arcs="near"))
    forbid_the_matrix(monkeypatch)
    for added in (everything.locations[36:37], everything.locations[37:]):
        near, reasons = add_locations(near, added)
    assert list(reasons) == ["at40"]
    part, exact = between(near.travel, np.arange(41)), 0
    for u, v in [leg for new in range(36, 41) for k in range(41) for leg in ((new, k), (k, new))]:
        assert arcs.curve(near.travel, u, v) == arcs.curve(whole, u, v)
        assert arcs.arrival(part, u, v, 30_000) >= arcs.arrival(whole, u, v, 30_000)
        exact += arcs.curve(part, u, v) == arcs.curve(whole, u, v)
    assert 250 < exact < 400


def test_it_serves_as_any_travel(source):
    near, whole = both(problem_at(*points(12)), source)
    sent = pickle.loads(pickle.dumps(near.travel))  # as a sweep hands it to its jobs
    assert fingerprint(replace(near, travel=sent)) == fingerprint(near)
    assert fingerprint(both(problem_at(*points(12, 1)), source)[0]) != fingerprint(near)
    for travel in (sent, replace(near.travel, tolls=None)):
        assert (travel.points == whole.travel.points).all()
        assert (travel.distances.steps == whole.travel.distances.steps).all()


@pytest.mark.parametrize("in_parts", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_plans_hold_on_the_matrix_under_any_rules(source, monkeypatch, seed, in_parts):
    features = set(mixed_features(seed)) - TRAVEL_FEATURES - {"own_travel", "locks"}
    problem = random_problem(seed, 30, features)
    where = zip(problem.locations, points(len(problem.locations), seed), strict=True)
    locations = [replace(each, lat=lat, lon=lon) for each, (lat, lon) in where]
    near, whole = both(replace(problem, locations=locations), source)
    forbid_the_matrix(monkeypatch)
    if in_parts:
        monkeypatch.setattr(choice, "MOST_WHOLE", 1)
        monkeypatch.setattr(rounds, "_MAP_PART_STOPS", 16)
        monkeypatch.setattr(rounds, "_PART_TOURS", 3)
    plan = tdvrp.solve(near, iterations=300, workers=1, seed=seed).plan
    checked = tdvrp.check(whole, plan)
    assert not checked.violations and checked.cost == pytest.approx(plan.cost)
    again = tdvrp.solve(near, iterations=10, workers=1, initial=plan).plan
    assert not rank(near, plan).beats(rank(near, again))


def test_an_initial_plan_keeps_a_far_leg_that_only_its_exact_time_allows(source, monkeypatch):
    corners = [place(101), place(107), place(707), place(701)]
    problem = problem_at(*corners, *points(20))
    near, whole = both(problem, source)
    times = [0.0]
    for leg in pairwise(range(4)):
        times.append(arcs.arrival(whole.travel, *leg, times[-1]))
    items = [Item(f"i{k}", delivery=k, delivery_window=[(0, times[k] + 0.01)]) for k in (1, 2, 3)]
    terms = {"items": items, "vehicles": [Vehicle("van", kind="van", count=1, shift=(0, 43_200))]}
    plan = tdvrp.solve(replace(whole, **terms), iterations=50, workers=1).plan
    forbid_the_matrix(monkeypatch)
    near = replace(near, **terms)
    assert tdvrp.solve(near, iterations=50, workers=1).plan.unserved
    assert not tdvrp.solve(near, iterations=50, workers=1, initial=plan).plan.unserved


def test_a_matrix_that_will_not_fit_is_refused_with_figures(source, monkeypatch):
    attach_roads(problem_at(*points(2)), source)
    monkeypatch.setattr(memory, "usable_memory", lambda: 1000)
    monkeypatch.setattr(matrix, "_SAMPLED_FROM", 32)
    with pytest.raises(tdvrp.InputError, match=r"all 40 addresses, .* about 0.0 GiB, but 0.0 GiB"):
        attach_roads(problem_at(*points(40)), source)


def test_no_leg_is_slower_than_the_generators_bound(source):
    prepared = Prepared(source, "van")
    addresses = snap_all(prepared, problem_at(*points(8)).locations)
    slowest = SlowestLegs(prepared.network, addresses[0])
    for origin, goal, time in product(addresses, addresses, [0.0, 29_000.0]):
        exact = fastest_leg(prepared.network, origin, goal, time).arrival - time
        assert exact <= slowest.seconds(origin, goal) < 7200
