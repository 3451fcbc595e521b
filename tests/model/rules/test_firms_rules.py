import copy
from dataclasses import replace
from math import inf

import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.model.problem import ANYWHERE, Balance, Break, Item, Reload, RideLimit, Vehicle
from tdvrp.model.rules.ride import ride_limit
from tdvrp.model.validation.problem import validate
from tests.support.small_problems import MINUTE, at, during, road

A, B = Item("a", delivery=1), Item("b", pickup=1, delivery=3)
LOCKS = [("pickup", "b"), ("delivery", "a")]


def grouped(kind, **van):
    items = [replace(item, group="g") for item in (B, A)]
    return road(items, problem={"groups": {"g": kind}}, **van)


REFUSED = [
    (road([A], ids=["x", "x"]), "has that name too"),
    (road([A], ids=["x", "y"], count=1), "has 2 ids, but its count is 1"),
    (road([A], ids="xy"), "ids must be a list of names"),
    (road([A], max_stops=1.5), "max_stops is 1.5"),
    (road([A, B], max_stops=1, first_stops=LOCKS), "2 locked stops, but max_stops is 1"),
    (road([A], max_driving=-1), "max_driving is -1"),
    (road([A], loading=inf), "loading is inf"),
    (road([A], min_paid="2h"), "min_paid must be a number"),
    (road([A], balance=Balance(stops=-1)), "balance.stops is -1"),
    (road([A], breaks=[Break(1)]), "needs a window, after_driving or after_work"),
    (road([A], breaks=[Break(1, during("9:00-10:00"), after_work=9)]), "cannot have a window"),
    (road([A], breaks=[Break(1, after=1, after_work=9)]), "cannot have after"),
    (road([A], breaks=[Break(1, after_driving=0)]), "after_driving must be more than 0"),
    (road([A], breaks=[Break(1, after_work=9, during=["lunch"])]), "unknown activity 'lunch'"),
    (road([A], breaks=[Break(1, after_work=9, paid="no")]), "paid must be true or false"),
    (road([Item("a", pickup=1, max_ride=5)]), "has max_ride, but no delivery"),
    (road([replace(B, max_ride=RideLimit(0.9))]), "0.9 times the direct drive"),
    (road([replace(A, late_per_minute=-1)]), "late_per_minute is -1"),
    (road([replace(A, priority=0.5)]), "priority is 0.5"),
    (road([replace(A, cost_by_vehicle={"bus": 1})]), "unknown vehicle 'bus'"),
    (road([replace(B, stock_at=[0])]), "has stock_at, but is fetched"),
    (road([replace(A, stock_at=[5])]), "a place in stock_at is 5"),
    (road([replace(A, group="g")]), "unknown group 'g'"),
    (grouped("together"), "unknown kind 'together'"),
    (grouped("one_of", first_stops=LOCKS), "both 'b' and 'a' are locked"),
    (grouped("in_order", first_stops=LOCKS), "'a' out of turn"),
]


@pytest.mark.parametrize(("problem", "words"), REFUSED, ids=[case[1] for case in REFUSED])
def test_refusals(problem, words):
    with pytest.raises(InputError, match=words):
        validate(problem)


def test_a_price_by_the_minute_lifts_max_late_unless_that_is_given():
    priced = replace(A, late_per_minute=1)
    assert (A.max_late, priced.max_late) == (0, inf)
    assert replace(copy.deepcopy(priced), late_per_minute=0).max_late == 0
    assert Item("a", 1, late_per_minute=1, max_late=0.0).max_late == 0


def test_the_count_follows_the_names():
    van = Vehicle("van", ids=["x", "y", "z"])
    assert (van.count, replace(van, ids=["x", "y"]).count) == (3, 2)


def test_a_type_is_split_only_if_an_item_names_one_of_its_vehicles():
    whole = replace(A, vehicles=["van"], cost_by_vehicle={"van": 3})
    assert len(road([whole], ids=["x", "y"]).vehicles) == 1
    problem = road([whole, replace(B, cost_by_vehicle={"y": 1, "van": 2})], ids=["x", "y"])
    validate(problem)
    assert [(van.id, van.count) for van in problem.vehicles] == [("x", 1), ("y", 1)]
    assert problem.items[0].vehicles == ["x", "y"]
    assert [item.cost_by_vehicle for item in problem.items] == [{"x": 3, "y": 3}, {"x": 2, "y": 1}]


@pytest.mark.parametrize(
    ("item", "van", "minutes"),
    [(B, {}, 10), (A, {}, 5), (A, {"start": ANYWHERE, "reload": Reload(4)}, 15)],
)
def test_a_relative_ride_limit_goes_by_the_quickest_direct_drive(item, van, minutes):
    traffic = {"boundaries": np.array([0, at("20:00")]), "speeds": np.array([[1.0, 2.0]])}
    problem = road([], travel=replace(road([]).travel, **traffic), **van)
    limit = ride_limit(problem, problem.vehicles[0], replace(item, max_ride=RideLimit(2, 7)))
    assert limit == pytest.approx(2 * minutes * MINUTE + 7)
