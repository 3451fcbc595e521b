"""What fits or pays is served, even by a search without iterations."""

from itertools import pairwise

import numpy as np
import pytest

import tdvrp
from tdvrp import Item, Problem, Travel, Vehicle
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.solution.settling import settle
from tdvrp.search.stages import construction
from tests.support.small_problems import MINUTE, during, road

BRIEF_AND_LONGER = pytest.mark.parametrize("iterations", [0, 1500])


def solve(problem, iterations, **options):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **options).plan


def plane(points, items, *vans):
    """Coordinates are in minutes, and the depot is the first."""
    points = np.array(points, float)
    return Problem(Travel(MINUTE * np.linalg.norm(points[:, None] - points, axis=2)), vans, items)


def parcels(places, each, penalty, **fields):
    return [
        Item(f"{place}-{k}-{penalty}", delivery=place, penalty=penalty, **fields)
        for place in places
        for k in range(each)
    ]


def only_legs(*loops):
    """Ten minutes for each leg of these loops, which begin and end at place 0."""
    times = np.full((max(map(max, loops)) + 1,) * 2, np.inf)
    np.fill_diagonal(times, 0.0)
    for loop in loops:
        for here, there in pairwise([0, *loop, 0]):
            times[here, there] = 10 * MINUTE
    return Travel(times)


def test_insertions_that_fail_the_exact_price_are_tried_again(monkeypatch):
    def keep_nothing(walk):
        for item in range(walk.solution.instance.item_count):
            withdraw(walk, item)
        settle(walk.solution)
        construction.accept_what_groups_allow(walk)

    monkeypatch.setattr(construction, "_keep", keep_nothing)
    assert solve(road([Item(str(k), delivery=k) for k in range(1, 5)]), 0).cost == pytest.approx(80)


@BRIEF_AND_LONGER
@pytest.mark.parametrize(("count", "cost"), [(100, 150), (76, 150), (74, 148)])
def test_a_crowd_at_one_place_is_served_if_it_pays(iterations, count, cost):
    assert solve(road(parcels([3], count, 2.0), fixed_cost=90), iterations).cost == pytest.approx(
        cost
    )


@BRIEF_AND_LONGER
def test_a_crowd_is_served_of_which_no_place_pays_for_the_tour(iterations):
    problem = road(parcels([1, 2, 3, 4], 30, 2.0), fixed_cost=130)
    assert not solve(problem, iterations).unserved


@BRIEF_AND_LONGER
def test_far_clusters_get_a_vehicle_each_and_stragglers_none(iterations):
    centres = [(100, 0), (-100, 0), (0, 100)]
    spread = np.random.default_rng(0).uniform(-2, 2, (3, 90, 2)) + np.array(centres)[:, None]
    points = [(0, 0), *spread.reshape(-1, 2), (0, -90), (70, -70)]
    van = Vehicle("van", count=4, fixed_cost=50, shift=during("8:00-13:00"))
    plan = solve(plane(points, parcels(range(1, 273), 1, 4.0), van), iterations)
    assert (len(plan.tours), len(plan.unserved)) == (3, 2)


@BRIEF_AND_LONGER
def test_a_far_cluster_joins_a_tour_of_required_items(iterations):
    problem = road([Item("a", delivery=1), *parcels([4], 200, 0.5)])
    assert solve(problem, iterations).cost == pytest.approx(80)


@BRIEF_AND_LONGER
def test_the_room_goes_to_the_parcels_that_pay_for_it(iterations):
    items = [*parcels([3], 100, 2.0, size={"kg": 1}), *parcels([3], 20, 3.0, size={"kg": 20})]
    problem = road(items, fixed_cost=90, capacity={"kg": 100}, count=3)
    assert solve(problem, iterations).cost == pytest.approx(150 + 60)


@BRIEF_AND_LONGER
def test_only_the_large_vehicle_pays(iterations):
    small = Vehicle("small", count=5, fixed_cost=10, capacity={"kg": 20})
    large = Vehicle("large", count=2, fixed_cost=90, capacity={"kg": 100})
    problem = plane([(0, 0), (30, 0)], parcels([1], 200, 2.0, size={"kg": 1}), small, large)
    assert solve(problem, iterations).cost == pytest.approx(300)


def test_a_crowd_gives_way_to_a_better_one():
    van, points = Vehicle("van", shift=during("8:00-10:00")), [(0, 0), (50, 0), (-50, 0)]
    poor, rich = parcels([1], 80, 2.0), parcels([2], 80, 3.0)
    earlier = solve(plane(points, poor, van), 0)
    assert len(earlier.tours) == 1
    assert solve(plane(points, poor + rich, van), 5000, initial=earlier).cost == pytest.approx(260)


@BRIEF_AND_LONGER
@pytest.mark.parametrize("lengths", [[4], [120], [7, 30, 12, 5]])
def test_loops_are_driven_where_the_matrix_has_no_other_legs(iterations, lengths):
    places = np.random.default_rng(0).permutation(sum(lengths)) + 1
    loops = [each.tolist() for each in np.split(places, np.cumsum(lengths)[:-1])]
    items = [Item(str(place), delivery=int(place)) for place in sorted(places)]
    plan = solve(Problem(only_legs(*loops), [Vehicle("van", count=5)], items), iterations)
    assert not plan.unserved
    assert plan.cost == pytest.approx(10 * (sum(lengths) + len(lengths)))


@BRIEF_AND_LONGER
def test_windows_decide_which_way_round_a_loop_is_driven(iterations):
    loop = list(range(1, 31))
    items = [Item(str(k), delivery=k, delivery_window=[(0, (35 - k) * 10 * MINUTE)]) for k in loop]
    plan = solve(Problem(only_legs(loop, loop[::-1]), [Vehicle("van")], items), iterations)
    assert [int(stop.item) for stop in plan.tours[0].stops[1:-1]] == loop[::-1]


@BRIEF_AND_LONGER
def test_pairs_ride_along_a_loop_but_not_against_it(iterations):
    items = [Item(str(k), pickup=k, delivery=k + 10) for k in range(1, 11)]
    items.append(Item("backwards", pickup=15, delivery=3))
    plan = solve(Problem(only_legs(range(1, 21)), [Vehicle("van")], items), iterations)
    assert [entry.item for entry in plan.unserved] == ["backwards"]


@BRIEF_AND_LONGER
def test_two_vans_share_a_loop_whose_orders_fill_both(iterations):
    items = [Item(f"{k}{twin}", delivery=k, size={"kg": 1}) for k in range(1, 13) for twin in "ab"]
    van = Vehicle("van", count=2, capacity={"kg": 12})
    assert not solve(Problem(only_legs(range(1, 13)), [van], items), iterations).unserved
