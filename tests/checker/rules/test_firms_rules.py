"""Each of firms' rules on a straight road, with values that follow from the rule's definition."""

from dataclasses import replace

import pytest

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.model.parts.vehicle import SoFar
from tdvrp.model.plan import Route
from tdvrp.model.problem import Balance, Item, Overtime, Reload, RideLimit, Step
from tests.support.small_problems import MINUTE, at, during, road, route

NEAR, FAR = Item("near", delivery=1), Item("far", delivery=4)
PAIR = Item("pair", pickup=1, delivery=3)
AT_TEN = [during("10:00-10:30")]
TWO_WINDOWS = [during("8:00-8:10"), during("9:00-9:10")]


def grouped(kind, *items, **van):
    members = [replace(item, group="g") for item in items]
    return road(members, problem={"groups": {"g": kind}}, **van)


def late(windows):
    return road([replace(FAR, delivery_window=windows, late_per_minute=2)])


COSTS = {
    "loading": (road([NEAR], loading=15 * MINUTE), route("d0"), 35),
    "a reload at the start spares no loading": (
        road([NEAR], loading=15 * MINUTE, reload=Reload(0)),
        route("r d0"),
        35,
    ),
    "no loading without stock": (road([PAIR], loading=15 * MINUTE), route("p0 d0"), 60),
    "min_paid": (road([NEAR], min_paid=60 * MINUTE), route("d0"), 60),
    "overtime on real time": (
        road([FAR], min_paid=120 * MINUTE, overtime=Overtime(60 * MINUTE, 120)),
        route("d0"),
        100 + 2 * 20,
    ),
    "balance": (road([PAIR], balance=Balance(7, 3)), route("p0 d0"), 60 + 7 + 3 * 4),
    "territory": (road([replace(PAIR, cost_by_vehicle={"van": 9})]), route("p0 d0"), 69),
    "late": (late(TWO_WINDOWS[:1]), route("d0", "8:00"), 80 + 2 * 30),
    "late until the next window": (late(TWO_WINDOWS), route("d0", "8:19"), 80 + 2 * 49),
    "the next window": (late(TWO_WINDOWS), route("d0", "8:20"), 80),
    "late for the last window": (late(TWO_WINDOWS), route("d0", "8:35"), 80 + 2 * 5),
    "stock at the reload": (
        road([replace(FAR, stock_at=[2])], reload=Reload(2)),
        route("r d0"),
        80,
    ),
    "at max_driving": (road([FAR], max_driving=80 * MINUTE), route("d0"), 80),
}


@pytest.mark.parametrize("name", COSTS)
def test_cost(name):
    problem, steps, cost = COSTS[name]
    plan = evaluate(problem, [steps])
    assert (plan.cost, plan.violations) == (pytest.approx(cost), [])
    assert check(problem, plan) == plan


UNDER_WAY = road([NEAR, FAR], reload=Reload(0), so_far=SoFar(aboard=["near"]))
FAULTS = [
    (road([PAIR], max_stops=1), ["p0 d0"], "it makes 2 stops, but max_stops is 1"),
    (road([FAR], max_driving=79 * MINUTE), ["d0"], "it drives for 1 h 20 min, but max_driving"),
    (road([replace(FAR, stock_at=[2])]), ["d0"], "loads far at 0, but that is in stock only at 2"),
    (UNDER_WAY, ["d0 d1"], "far at 0, but that is still at the depot"),
    (UNDER_WAY, ["r d0 d1"], "near at 0, but that is aboard already"),
    (road([replace(PAIR, max_ride=19 * MINUTE)]), ["p0 d0"], "pair rides for 20 min"),
    (road([replace(NEAR, max_ride=RideLimit(2, 60)), FAR]), ["d1 d0"], "max_ride is 21 min"),
    (grouped("all_or_none", NEAR, FAR), ["d0"], "serves near without far"),
    (grouped("one_of", NEAR, FAR), ["d0 d1"], "is one_of, but the plan serves near, far"),
    (grouped("same_vehicle", NEAR, FAR, count=2), ["d0", "d1"], "is in tours 1, 2"),
    (grouped("in_order", PAIR, FAR), ["p0 d1 d0"], "begins far before it has finished pair"),
]


@pytest.mark.parametrize(("problem", "routes", "words"), FAULTS, ids=[case[2] for case in FAULTS])
def test_fault(problem, routes, words):
    (violation,) = evaluate(problem, [route(text) for text in routes]).violations
    assert words in violation


def test_a_pickup_is_put_off_no_more_than_its_ride_needs():
    item = replace(PAIR, delivery_window=AT_TEN, max_ride=RideLimit(1.5), pickup_service=MINUTE)
    problem = road([item], depart="at_shift_start")
    plan = evaluate(problem, [route("p0 d0")])
    assert [stop.start for stop in plan.tours[0].stops[1:3]] == [at("9:29"), at("10:00")]
    assert not plan.violations and check(problem, plan) == plan
    assert "rides for 1 h 49 min" in evaluate(problem, [route("p0 d0", "8:00")]).violations[0]


def test_one_put_off_can_force_another():
    first = Item("first", pickup=1, delivery=3, max_ride=30 * MINUTE)
    second = Item("second", pickup=2, delivery=4, delivery_window=AT_TEN, max_ride=30 * MINUTE)
    plan = evaluate(road([first, second], depart="at_shift_start"), [route("p0 p1 d0 d1")])
    starts = [stop.start for stop in plan.tours[0].stops[1:5]]
    assert starts == pytest.approx([at("9:10"), at("9:30"), at("9:40"), at("10:00")])


def test_the_ride_of_stock_puts_off_its_reload_but_not_a_fixed_start():
    item = replace(FAR, delivery_window=AT_TEN, max_ride=50 * MINUTE)
    problem = road([item], depart="at_shift_start", reload=Reload(0, 5 * MINUTE))
    plan = evaluate(problem, [route("r d0")])
    assert plan.tours[0].stops[1].departure == pytest.approx(at("9:10")) and not plan.violations
    assert "far rides for 2 h" in evaluate(problem, [route("d0")]).violations[0]


def test_nothing_is_put_off_without_a_ride_limit():
    steps = [Step("pickup", 0, not_before=at("9:00")), Step("delivery", 0)]
    assert "puts off the pickup" in evaluate(road([PAIR]), [Route(0, steps)]).violations[0]


def test_alternatives_count_once():
    problem = grouped("one_of", replace(NEAR, penalty=7), FAR)
    assert not evaluate(problem, [route("d1")]).unserved
    plan = evaluate(problem, [])
    assert plan.cost == 7 and [entry.penalty for entry in plan.unserved] == [7, 0]


def test_tours_keep_the_names_that_they_state_and_get_the_others():
    problem = road([NEAR, FAR], ids=["A", "B"])
    plan = evaluate(problem, [route("d0"), replace(route("d1"), name="A")])
    assert [tour.name for tour in plan.tours] == ["B", "A"] and check(problem, plan) == plan
    twice = replace(plan, tours=[replace(tour, name="A") for tour in plan.tours])
    assert check(problem, twice).violations == ["A drives 2 tours, but is one vehicle."]
