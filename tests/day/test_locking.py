from dataclasses import replace

import pytest

import tdvrp
from tdvrp import InputError, InputWarning, lock
from tdvrp.checker.evaluation import evaluate
from tdvrp.day.locking import usable_routes
from tdvrp.model.problem import Break, Item, Reload
from tests.day.mornings import NEW, ORDERS, again, morning, services
from tests.support.small_problems import MINUTE, at, during, road, route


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


@pytest.mark.parametrize("time", ["7:00", "8:05", "8:10", "8:30", "8:35", "10:20", "12:00"])
def test_with_no_event_the_plan_stays_as_it_is(time):
    problem, plan = morning(depart="at_shift_start")
    new = again(problem, plan, time)
    assert new.cost == pytest.approx(160)
    assert not new.changes and not new.forced
    assert [stop.action for stop in new.tours[0].stops] == ["start", *["delivery"] * 4, "end"]


def test_new_stock_goes_to_a_van_that_has_not_left():
    problem, plan = morning(count=3)
    new = again(replace(problem, items=[*ORDERS, NEW]), plan, "8:35")
    assert [tour.vehicle for tour in new.tours] == ["van", "van"]
    assert services(new)["delivery", "new"][0] == 2
    assert new.tours[1].stops[0].start >= at("8:35")


def test_new_stock_needs_a_reload_that_is_still_to_come():
    problem = road([*ORDERS[:3], NEW], reload=Reload(0))
    new = again(problem, evaluate(problem, [route("d0 r d1 d2", "8:00")]), "9:05")
    actions = [stop.item or stop.action for stop in new.tours[0].stops]
    assert actions == ["start", "a", "reload", "b", "c", "reload", "new", "end"]


def test_a_van_that_is_home_goes_out_again_and_is_not_paid_for_its_wait():
    problem, plan = morning(reload=Reload(0, 15 * MINUTE), fixed_cost=100)
    problem = replace(problem, items=[*ORDERS, NEW])
    noon = again(problem, plan, "11:00")
    assert services(noon)["delivery", "new"][1].start == pytest.approx(at("11:25"))
    assert noon.cost == pytest.approx(plan.cost + 35)
    for source in (problem, lock(problem, plan, until=at("11:00"))):
        assert again(source, noon, "11:20").cost == pytest.approx(noon.cost)


def test_without_a_reload_it_goes_out_again_for_pickups_only():
    lunch = Break(30 * MINUTE, during("11:00-11:20"))
    problem, plan = morning(breaks=[lunch])
    new = again(replace(problem, items=[*ORDERS, NEW, Item("return", pickup=2)]), plan, "12:00")
    assert [entry.item for entry in new.unserved] == ["new"]
    assert services(new)["pickup", "return"][1].start == pytest.approx(at("12:20"))
    assert "break" not in [stop.action for stop in new.tours[0].stops]  # it was at home then
    assert not new.forced


def test_a_delivery_that_new_traffic_makes_late_is_named():
    problem = road([Item("a", pickup=1, delivery=4, delivery_window=[during("8:00-8:40")])])
    plan = evaluate(problem, [route("p0 d0", "8:00")])
    slow = replace(problem, travel=replace(problem.travel, times=problem.travel.times * 2))
    with pytest.warns(InputWarning, match="delivery of a starts at 09:20"):
        new = again(slow, plan, "8:05")
    assert len(new.forced) == 1 and "40 min after its window closes at 08:40" in new.forced[0]
    assert new.cost == pytest.approx(160)


def test_deleted_orders_that_are_done_stay_in_the_record():
    problem, plan = morning()
    new = again(replace(problem, items=ORDERS[2:]), plan, "9:20")
    assert services(new)["delivery", "a"][1].start == at("8:10")
    assert new.cost == pytest.approx(plan.cost)


def test_a_break_that_is_over_is_not_taken_again_and_one_to_come_is_not_past():
    problem = road(ORDERS, breaks=[Break(30 * MINUTE, during("8:00-12:00"))])
    early, late = route("d0 b0 d1 d2 d3", "8:00"), route("d0 d1 d2 b0 d3", "8:00")
    for before, until in ((early, "9:15"), (late, "8:45")):
        new = again(problem, evaluate(problem, [before]), until)
        (rest,) = (stop for stop in new.tours[0].stops if stop.action == "break")
        assert (rest.start >= at(until)) == (before is late)


def test_a_job_that_overruns_the_lunch_window_makes_the_break_late():
    problem = road(ORDERS[:2], breaks=[Break(30 * MINUTE, during("8:20-8:40"))])
    plan = evaluate(problem, [route("d0 b0 d1", "8:00")])
    longer = replace(problem, items=[replace(ORDERS[0], delivery_service=3600.0), ORDERS[1]])
    new = again(longer, plan, "8:15")
    assert new.cost == pytest.approx(plan.cost + 40)
    assert len(new.forced) == 1 and "the break starts at 09:10" in new.forced[0]


def test_kept_items_stay_on_their_tour():
    problem = road(ORDERS, count=None)
    plan = evaluate(problem, [route("d0 d1"), route("d2 d3")])
    for kept, tours in ((["a", "d"], 2), (True, 2), (False, 1)):
        locked = lock(problem, plan, keep_vehicles=kept)
        new = tdvrp.solve(locked, initial=plan, iterations=100, workers=1).plan
        assert sum(len(tour.stops) > 2 for tour in new.tours) == tours
        assert not tdvrp.check(locked, new).violations


def test_what_cannot_be_locked_is_refused():
    problem, plan = morning()
    with pytest.raises(InputError, match="keep_vehicles: z"):
        lock(problem, plan, keep_vehicles=["z"])
    gone = replace(problem, vehicles=[replace(problem.vehicles[0], id="bike")])
    with pytest.raises(InputError, match="no such vehicle"):
        lock(gone, plan, until=at("9:00"))
    cold = replace(problem, items=[*ORDERS[:3], replace(ORDERS[3], needs=["cold"])])
    with pytest.raises(InputError, match="d needs cold"):
        lock(cold, plan, until=at("9:00"))
    with pytest.raises(InputError, match="recorded the day until 09:00"):
        lock(problem, again(problem, plan, "9:00"), until=at("8:30"))


def test_a_plan_of_the_first_release_with_a_second_outing_is_one_tour():
    problem, plan = morning(count=2, reload=Reload(0))
    problem = replace(problem, items=[*ORDERS, NEW])
    second = evaluate(problem, [route("d4", "11:00")]).tours[0]
    tours = [replace(plan.tours[0], vehicle="van#1"), replace(second, vehicle="van#1+")]
    (tour,) = again(problem, replace(plan, tours=tours), "11:05").tours
    assert (tour.vehicle, tour.stops[-1].arrival) == ("van", pytest.approx(at("11:20")))


def test_the_checker_objects_to_a_changed_past_and_to_cargo_that_is_not_delivered():
    problem, plan = morning()
    locked = lock(problem, plan, until=at("8:45"))
    new = again(problem, plan, "8:45")
    start, a, b, c, d, end = new.tours[0].stops
    for stops, fault in (
        ([start, replace(a, start=a.start + 60), b, c, d, end], "a is said to start at 08:11"),
        ([start, b, c, d, end], "a has taken place"),
        ([start, a, b, c, end], "d is aboard van, but is not delivered"),
    ):
        forged = replace(new, tours=[replace(new.tours[0], stops=stops)])
        assert any(fault in text for text in tdvrp.check(locked, forged).violations)
