from dataclasses import replace

import pytest

import tdvrp
from tdvrp import InputError, InputWarning
from tdvrp.checker.evaluation import evaluate
from tdvrp.day.changes import describe
from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.model.events import Change
from tdvrp.model.problem import Break, Item, Overtime, Reload
from tdvrp.model.status import Status, VehicleStatus
from tests.day.mornings import ORDERS, again, morning, services
from tests.support.small_problems import MINUTE, at, during, road, route

HEAVY = [replace(order, size={"kg": 2}) for order in ORDERS]
LATE = {"van": VehicleStatus(delay=25 * MINUTE)}


def starts(plan):
    return {item: round(stop.start) for (_, item), (_, stop) in services(plan).items()}


def test_a_delay_undoes_the_stops_that_were_not_reached():
    problem, plan = morning(overtime=Overtime(170 * MINUTE, 120.0))
    new = again(problem, plan, "9:00", vehicles=LATE)
    assert [starts(new)[name] for name in "ab"] == [at("8:10"), at("9:05")]
    assert new.cost == pytest.approx(170 + 2 * 15)
    assert Change("b", "delivery", 1, 1, at("8:40"), pytest.approx(at("9:05"))) in new.changes
    assert again(problem, new, "9:01").cost == pytest.approx(new.cost)


def test_a_delay_at_a_stop_survives_the_next_replan():
    problem, plan = morning()
    held = again(problem, plan, "8:15", vehicles={"1": VehicleStatus(free_at=at("9:00"))})
    assert starts(again(problem, held, "8:20"))["b"] >= at("9:10")


def test_a_vehicle_goes_on_from_its_position():
    problem, plan = morning()
    news = {"van": VehicleStatus(at="4", free_at=at("8:50"))}
    new = again(problem, plan, "8:35", vehicles=news, done=["a"])
    assert [stop.item for stop in new.tours[0].stops if stop.item] == list("adcb")
    assert starts(new)["d"] == at("8:50")


def test_a_stop_that_is_done_early_is_not_made_again():
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    new = again(problem, plan, "9:00", done=["c"])
    stop = services(new)["delivery", "c"][1]
    assert (stop.outcome, stop.start, stop.load) == ("early", at("9:00"), {"kg": 2})
    assert starts(new)["d"] == at("9:10")


def test_a_failed_delivery_stays_aboard_and_is_remembered(tmp_path):
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    problem = replace(problem, items=[*HEAVY, Item("return", pickup=4, size={"kg": 7})])
    new = again(problem, plan, "8:45", failed=["a"])
    assert [(u.item, u.kind) for u in new.unserved] == [("a", "failed"), ("return", "no_room")]
    write_plan(problem, new, tmp_path / "solution.json")
    later = again(problem, tdvrp.read_plan(tmp_path / "solution.json"), "9:45")
    assert [entry.item for entry in later.unserved] == ["a", "return"]
    assert later.tours[0].stops[-2].load == {"kg": 2}


def test_a_cancelled_order_stays_aboard():
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    problem = replace(problem, items=[*HEAVY[:3], Item("return", pickup=3, size={"kg": 7})])
    for time in ("8:15", "8:45"):
        plan = again(problem, plan, time)
        assert [entry.item for entry in plan.unserved] == ["return"]


def test_another_van_collects_the_cargo_of_a_broken_one():
    problem, plan = morning(count=2, ids=["one", "two"])
    broken = {"one": VehicleStatus(at="2", broken=True)}
    new = again(problem, plan, "9:05", vehicles=broken, change_cost=3.0)
    assert [tour.name for tour in new.tours] == ["one", "two"] and not new.unserved
    assert (new.tours[0].stops[-1].outcome, new.tours[0].cost) == ("broken", 65)
    assert {services(new)["pickup", name][1].location for name in "cd"} == {"2"}
    assert new.cost == pytest.approx(65 + 120 + 2 * 3)
    assert describe(problem, new)[0] in (f"Tour 1 (one) gives up {x}." for x in ("c, d", "d, c"))
    for time in ("9:10", "9:30", "12:00"):
        new = again(problem, new, time)
        assert new.cost == pytest.approx(65 + 120) and not new.unserved


def test_tours_keep_their_numbers_when_an_earlier_one_is_given_up():
    problem = road([ORDERS[0], Item("return", pickup=1)], count=2)
    plan = evaluate(problem, [route("p1", "12:00"), route("d0", "8:00")])
    new = again(problem, plan, "8:05")
    assert [len(tour.stops) for tour in new.tours] == [2, 4]
    assert len(again(problem, plan, "8:05", change_cost=21.0).tours[0].stops) == 3


def test_a_ride_and_the_hours_of_driving_count_from_the_past():
    rider = Item("rider", pickup=1, delivery=4, max_ride=35 * MINUTE)
    problem = road([rider], breaks=[Break(15 * MINUTE, after_driving=45 * MINUTE)])
    plan = evaluate(problem, [route("p0 d0 b0", "8:00")])
    new = again(problem, plan, "8:35")
    assert new.cost == pytest.approx(95) and not new.forced
    late = again(problem, plan, "8:40", vehicles=LATE)
    assert any("max_ride is 35 min" in text for text in late.forced)


def test_cargo_is_delivered_in_another_order_if_that_keeps_it_on_time():
    urgent = replace(ORDERS[3], delivery_window=[during("8:00-9:45")])
    problem, plan = morning([*ORDERS[:3], urgent], reload=Reload(0))
    with pytest.warns(InputWarning):
        new = again(problem, plan, "8:40", vehicles=LATE)
    assert starts(new)["d"] <= at("9:45") and not new.forced


@pytest.mark.parametrize(("kind", "served"), [("one_of", False), ("all_or_none", True)])
def test_a_group_that_has_begun_binds_the_rest_of_the_day(kind, served):
    first = Item("first", pickup=1, penalty=100.0, group="g")
    problem = road([first], problem={"groups": {"g": kind}})
    plan = evaluate(problem, [route("p0", "8:00")])
    second = Item("second", pickup=4, penalty=1.0 if served else 500.0, group="g")
    new = again(replace(problem, items=[first, second]), plan, "8:15")
    assert (("pickup", "second") in services(new)) == served and not new.unserved


@pytest.mark.parametrize(
    ("status", "message"),
    [
        (Status(done=["a"]), "needs 'now'"),
        (Status(0.0, done=["a"], failed=["a"]), "both done and failed"),
        (Status(0.0, failed=["z"]), "failed names z"),
        (Status(0.0, {"bike": VehicleStatus()}), "no vehicle 'bike'"),
        (Status(0.0, {"van": VehicleStatus(delay=-1.0)}), "delay is -1"),
        (Status(0.0, {"van": VehicleStatus(at="moon")}), "no location 'moon'"),
        (Status(0.0, {"van": VehicleStatus(at=(49.0, 8.0))}), "needs travel by 'map'"),
    ],
)
def test_a_status_that_cannot_be_true_is_refused(status, message):
    problem, plan = morning()
    with pytest.raises(InputError, match=message):
        tdvrp.lock(problem, plan, status=status)


def test_a_status_needs_the_earlier_plan():
    problem, _ = morning()
    with pytest.raises(InputError, match="needs initial="):
        tdvrp.solve(replace(problem, status=Status(at("9:00"))))


def test_a_late_start_survives_the_next_replan():
    problem, plan = morning(depart="at_shift_start")
    later = again(problem, again(problem, plan, "7:00", vehicles=LATE), "7:30")
    assert later.tours[0].stops[0].start == at("8:25")
