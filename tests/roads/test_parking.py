"""Parking places that are chosen anew for a finished plan."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import tdvrp
from tdvrp.checker.evaluation import check, evaluate
from tdvrp.formats.plans.plan_json import read_plan, write_plan
from tdvrp.model.plan import Route, Step
from tdvrp.model.problem import Item
from tdvrp.roads.driven.paths import add_paths
from tdvrp.roads.geometry import meters_between
from tdvrp.roads.prepare import attach_roads
from tests.support.maps import BLOCK, Town, own_cache, place, problem_at  # noqa: F401

CORNER = tuple(np.add(place(102), np.array([14, 10]) / BLOCK / 1000).tolist())
"""A door 14 m north of the main street, and 10 m east of the side street that leaves it at 102."""


def corner_shop(tmp_path, location=None, item=None, vehicle=None, kmh=36):
    """The side street is one-way and leads round a block, back to where the van came from."""
    town = Town(tmp_path)
    town.way(101, 102)
    town.way(102, 103, 104, maxspeed=str(kmh))
    town.way(102, 202, 201, 101, oneway="yes")
    problem = problem_at(place(101), CORNER, place(104))
    depot, shop, end = problem.locations
    problem = replace(
        problem,
        locations=[depot, replace(shop, **location or {}), end],
        items=[replace(problem.items[0], **item or {}), problem.items[1]],
        vehicles=[replace(problem.vehicles[0], **vehicle or {})],
    )
    return attach_roads(problem, town.source())


def planned(problem, *items):
    plan = evaluate(problem, [Route(0, [Step("delivery", item) for item in items], 0.0)])
    return plan, add_paths(problem, plan)


def length(stop):
    path = np.array(stop.path)
    return meters_between(path[:-1], path[1:]).sum()


def test_a_van_parks_round_the_corner_rather_than_drive_round_the_block(tmp_path):
    problem = corner_shop(tmp_path)
    plain, plan = planned(problem, 1, 0)
    *_, shop, end = plan.tours[0].stops
    assert shop.parked_at == pytest.approx(place(102, 103, 10 / BLOCK), abs=1e-6)
    assert shop.extra["meters_from_road"] == "14"
    assert shop.path[-1] == pytest.approx(end.path[0], abs=1e-7)
    assert length(shop) + length(end) == pytest.approx(3 * BLOCK, abs=0.5)
    assert (plan.cost, check(problem, plan).violations) == (plain.cost, [])
    write_plan(problem, plan, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json").tours[0].stops[2].parked_at == pytest.approx(
        shop.parked_at
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"vehicle": {"max_walk_meters": 12.0}},
        {"vehicle": {"walk_kmh": 0.5}},
        {"location": {"walk_meters": {"van": 0.0}}},
        {"location": {"parking_spot": "yard"}},
    ],
)
def test_the_nearest_place_stays_if_the_walk_is_barred_slow_or_stated(tmp_path, keys):
    shop = planned(corner_shop(tmp_path, **keys), 1, 0)[1].tours[0].stops[2]
    assert shop.parked_at == pytest.approx(place(102, 202, 14 / BLOCK), abs=1e-6)


@pytest.mark.parametrize(("kmh", "meters"), [(36, "14"), (18, "10")])
def test_no_place_is_taken_that_is_reached_later(tmp_path, kmh, meters):
    """From the west, 10 m of the main street take 1 s or 2 s, and 14 m of the side street 1.4 s."""
    shop = planned(corner_shop(tmp_path, kmh=kmh), 0)[1].tours[0].stops[1]
    assert shop.extra["meters_from_road"] == meters


def test_a_plan_with_a_moved_place_is_quoted_on_and_replanned(tmp_path):
    problem = corner_shop(tmp_path, item={"delivery_window": [(600.0, 900.0)]})
    plan = tdvrp.solve(problem, iterations=50, workers=1).plan
    assert add_paths(problem, plan) == plan
    desk = tdvrp.Quotes(problem, plan, now=0)
    (quote,) = desk.quote(Item("new"), [(1000.0, 2000.0)], delivery=place(103))
    booked = desk.book(quote)
    noon = replace(problem, status=tdvrp.Status(now=plan.tours[0].stops[0].departure + 1))
    later = tdvrp.solve(noon, initial=plan, iterations=50, workers=1).plan
    for own, each in (problem, plan), (desk.problem, booked), (problem, later):
        assert not tdvrp.check(own, each).violations
        (shop,) = (stop for tour in each.tours for stop in tour.stops if stop.item == "item1")
        assert shop.extra["meters_from_road"] == "14"
        for before, stop in (pair for tour in each.tours for pair in pairwise(tour.stops)):
            if stop.path:
                ends = [before.parked_at, stop.parked_at]
                assert np.allclose([stop.path[0], stop.path[-1]], ends, rtol=0, atol=1e-7)
