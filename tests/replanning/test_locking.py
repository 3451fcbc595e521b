import warnings
from dataclasses import replace

import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.problem import Break, Item, Reload
from tdvrp.model.validation.problem import validate
from tdvrp.replanning.locking import lock, usable_routes
from tests.support.brute_force import best_route, optimum
from tests.support.random_problems import random_problem
from tests.support.small_problems import MINUTE, at, during, road, route

ORDERS = [Item(name, delivery=k, delivery_service=20 * MINUTE) for k, name in enumerate("abcd", 1)]
NEW = Item("new", delivery=1)


def morning(**van):
    """One tour reaches a, b, c and d at 8:10, 8:40, 9:10 and 9:40, and is home at 10:40."""
    problem = road(ORDERS, **van)
    return problem, evaluate(problem, [route("d0 d1 d2 d3", "8:00")])


def services(plan):
    return {(s.action, s.item): (t, s) for t in plan.tours for s in t.stops if s.item}


def test_usable_routes_drop_vanished_items_idle_reloads_and_surplus_tours():
    problem = road(ORDERS, count=2, reload=Reload(0))
    plan = evaluate(problem, [route("d0 r d1 r d2"), route("d3")])
    fewer = road([ORDERS[3], ORDERS[2], ORDERS[0]], reload=Reload(0))
    assert usable_routes(fewer, plan) == [route("d2 r d1")]
    renamed = replace(fewer, vehicles=[replace(fewer.vehicles[0], id="bike")])
    assert usable_routes(renamed, plan) == []


def test_usable_routes_drop_an_item_that_has_gained_a_pickup():
    problem, plan = morning()
    changed = replace(problem, items=[replace(ORDERS[0], pickup=3), *ORDERS[1:]])
    assert usable_routes(changed, plan) == [route("d1 d2 d3")]


def test_the_stop_that_a_van_is_heading_for_is_locked_and_its_stock_stays_with_it():
    problem, plan = morning(count=3)
    locked = lock(replace(problem, items=[*ORDERS, NEW]), plan, until=at("8:35"))
    validate(locked)
    rest, single = locked.vehicles
    assert (rest.id, rest.count, rest.shift) == ("van", 2, during("8:35-18:00"))
    assert (single.id, single.count, single.shift) == ("van#1", 1, during("8:00-18:00"))
    assert single.first_stops == [("delivery", "a"), ("delivery", "b")]
    assert [item.vehicles for item in locked.items] == [("van#1",)] * 4 + [None]
    assert usable_routes(locked, plan) == [route("d0 d1 d2 d3", vehicle=1)]
    assert best_route(locked, 1, route("d0 d1 d2 d3 d4").steps) is None
    assert services(optimum(locked))["delivery", "new"][0].vehicle == "van"


def test_new_stock_needs_a_reload_that_is_still_to_come():
    problem = road([*ORDERS[:3], NEW], reload=Reload(0))
    plan = evaluate(problem, [route("d0 r d1 d2", "8:00")])
    locked = lock(problem, plan, until=at("9:05"))
    assert best_route(locked, 0, route("d0 r d1 d2 d3").steps) is None
    assert best_route(locked, 0, route("d0 r d1 d2 r d3").steps) is not None


def test_a_van_that_waits_after_a_past_reload_gets_no_new_stock():
    waiting = replace(ORDERS[1], delivery_window=[during("14:00-15:00")])
    problem = road([ORDERS[0], waiting, NEW], reload=Reload(0), count=2)
    locked = lock(problem, evaluate(problem, [route("d0 r d1", "8:00")]), until=at("12:00"))
    assert locked.items[2].vehicles == ("van",)


def test_a_van_that_is_home_is_offered_again_without_its_fixed_cost():
    problem, plan = morning(reload=Reload(0, 15 * MINUTE), fixed_cost=100, max_duration=8 * 3600)
    problem = replace(problem, items=[*ORDERS, NEW])
    locked = lock(problem, plan, until=at("10:20"))
    again = locked.vehicles[1]
    assert (again.id, again.fixed_cost, again.shift) == ("van+", 0, during("10:55-16:00"))
    noon = optimum(locked)
    assert services(noon)["delivery", "new"][0].vehicle == "van+"
    assert noon.cost == pytest.approx(plan.cost + 20)

    for source in (problem, locked):
        later = lock(source, noon, until=at("11:00"))
        assert later.vehicles[1].first_stops == [("delivery", "new")]
        assert not evaluate(later, usable_routes(later, noon)).violations


def test_without_a_reload_it_is_offered_again_for_pickups_only():
    problem, plan = morning()
    items = [*ORDERS, NEW, Item("return", pickup=2)]
    again = optimum(lock(replace(problem, items=items), plan, until=at("12:00")))
    assert [entry.item for entry in again.unserved] == ["new"]
    assert services(again)["pickup", "return"][1].start == at("12:20")


def test_a_past_that_new_traffic_makes_late_is_stretched_with_a_warning():
    problem = road([Item("a", pickup=1, delivery=4, delivery_window=[during("8:00-8:40")])])
    plan = evaluate(problem, [route("p0 d0", "8:00")])
    slow = replace(problem, travel=replace(problem.travel, times=problem.travel.times * 2))
    with pytest.warns(InputWarning, match="delivery of a starts at 09:20"):
        locked = lock(slow, plan, until=at("8:05"))
    assert not evaluate(locked, usable_routes(locked, plan)).violations


def test_deleting_the_orders_that_are_done_does_not_move_the_van_back_in_time():
    problem, plan = morning()
    locked = lock(replace(problem, items=ORDERS[2:]), plan, until=at("9:20"))
    assert services(optimum(locked))["delivery", "c"][1].start == at("9:10")


def test_a_break_that_is_over_is_not_taken_again_and_one_to_come_is_not_past():
    problem = road(ORDERS, breaks=[Break(30 * MINUTE, during("8:00-12:00"))])
    early, late = route("d0 b0 d1 d2 d3", "8:00"), route("d0 d1 d2 b0 d3", "8:00")
    for before, until in ((early, "9:15"), (late, "8:45")):
        locked = lock(problem, evaluate(problem, [before]), until=at(until))
        assert not evaluate(locked, [before]).violations
        rest = next(s for s in optimum(locked).tours[0].stops if s.action == "break")
        assert (rest.start >= at(until)) == (before is late)


def test_keep_vehicles_ties_the_named_items_and_carries_over_rules_by_vehicle():
    special = replace(ORDERS[0], vehicles=["van"], delivery_service_by_vehicle={"van": 60.0})
    problem = road([special, *ORDERS[1:]], count=None)
    plan = evaluate(problem, [route("d0 d1"), route("d2 d3")])
    locked = lock(problem, plan, keep_vehicles=["d"])
    assert [(v.id, v.count) for v in locked.vehicles] == [("van", None), ("van#1", 1)]
    assert [item.vehicles for item in locked.items] == [None, None, None, ("van#1",)]
    assert locked.items[0].delivery_service_by_vehicle == {"van": 60.0, "van#1": 60.0}
    assert [found.vehicle for found in usable_routes(locked, plan)] == [0, 1]
    assert len(lock(problem, plan, keep_vehicles=True).vehicles) == 3


def test_what_cannot_be_locked_is_refused():
    problem, plan = morning()
    with pytest.raises(InputError, match="keep_vehicles: z"):
        lock(problem, plan, keep_vehicles=["z"])
    gone = replace(problem, vehicles=[replace(problem.vehicles[0], id="bike")])
    with pytest.raises(InputError, match="no such vehicle"):
        lock(gone, plan, until=at("9:00"))
    cold = replace(problem, items=[replace(ORDERS[0], needs=["cold"]), *ORDERS[1:]])
    with pytest.raises(InputError, match="a needs cold"):
        lock(cold, plan, until=at("9:00"))


@pytest.mark.parametrize("seed", range(120))
def test_locking_keeps_the_plan_possible_and_the_past_as_it_was(seed):
    problem = random_problem(seed, 3)
    plan = optimum(problem)
    times = sorted(stop.departure for tour in plan.tours for stop in tour.stops) or [0.0]
    until = times[seed % len(times)] + (-100, 100)[seed % 2]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        locked = lock(problem, plan, until=until, keep_vehicles=seed % 3 == 0)
    validate(locked)
    routes = usable_routes(locked, plan)
    assert len(routes) == len(plan.tours)
    assert all(best_route(locked, found.vehicle, found.steps) for found in routes)

    before = services(plan)
    for key, (_, stop) in services(optimum(locked)).items():
        if key in before and before[key][1].start < until:
            assert stop.start == pytest.approx(before[key][1].start, abs=2)
        else:
            assert stop.start >= until - 2
