from dataclasses import replace
from math import inf
from pathlib import Path

import pytest

import tdvrp
from tdvrp import Event, InputError, Item, Order, RideLimit, Status, VehicleStatus
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.plan_json import parse_plan, plan_text
from tdvrp.model.problem import Balance, Break, Reload
from tests.day.mornings import NEW, ORDERS, again, morning, services
from tests.support.small_problems import MINUTE, at, during, road, route

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests/samples"


def solve(problem, initial):
    return tdvrp.solve(problem, initial=initial, iterations=50, workers=1).plan


def test_a_stored_plan_has_its_orders_events_and_locks():
    problem, plan = morning(reload=Reload(0))
    order = Order(Item("x", max_ride=RideLimit(9.0), stock_at=[0]), delivery="2")
    events = [Event(at("8:20"), failed="a")]
    new = again(problem, plan, "8:45", events=events, orders=[order], freeze=1, kept=["d"])
    read = parse_plan(plan_text(problem, new))
    assert plan_text(problem, read) == plan_text(problem, new)
    assert not tdvrp.check(problem, read).violations
    later = solve(problem, read)
    assert ("delivery", "x") in services(later) and [u.item for u in later.unserved] == ["a"]
    assert (later.now, later.log.freeze, later.log.kept) == (at("8:45"), 1, ("d",))
    assert tdvrp.lock(problem, later, keep_vehicles=[]).status.kept == frozenset()


def test_the_sample_of_version_2_opens_and_is_valid():
    plan = tdvrp.read_plan(SAMPLES / "solution-2.json")
    problem = morning(reload=Reload(0))[0]
    assert [event.failed for event in plan.log.events] == ["a"]
    assert plan.log.orders[0].item.id == "new" and not tdvrp.check(problem, plan).violations


def test_the_checker_finds_a_changed_past_from_the_plan_alone():
    problem, plan = morning()
    new = again(problem, plan, "8:45")
    start, a, *rest = new.tours[0].stops
    forged = replace(new.tours[0], stops=[start, replace(a, start=a.start + 60), *rest])
    assert "a is said to start" in tdvrp.check(problem, replace(new, tours=[forged])).violations[0]


def test_an_order_counts_once_and_needs_an_id_of_its_own():
    problem, plan = morning(reload=Reload(0))
    new = again(
        problem, again(problem, plan, "8:45", orders=[Order(NEW)]), "8:50", orders=[Order(NEW)]
    )
    assert len(new.log.orders) == 1 and ("delivery", "new") in services(new)
    with pytest.raises(InputError, match="'a' is in the problem already"):
        again(problem, new, "8:55", orders=[Order(Item("a", delivery=3))])


def test_a_problem_is_written_with_its_status(tmp_path):
    problem, plan = morning(reload=Reload(0))
    events = [Event(at("8:35"), done="a"), Event(at("8:40"), vehicle="van", at="2")]
    news = {"van": VehicleStatus(delay=10 * MINUTE)}
    status = Status(at("9:00"), news, failed=["b"], events=events, orders=[Order(NEW)], freeze=1)
    for each in (replace(problem, status=status), tdvrp.lock(problem, plan, status=status)):
        tdvrp.write_problem(each, tmp_path / "day.yaml")
        read = solve(tdvrp.read(tmp_path / "day.yaml"), plan)
        assert read.log.events == solve(each, plan).log.events
        assert read.cost == pytest.approx(solve(each, plan).cost) and read.log.freeze == 1


def test_a_rule_of_ones_own_sees_the_whole_tour():
    def four_stops(tour):
        return inf if len(tour.items) > 4 else float(tour.items.sum() + tour.start / 3600)

    problem, plan = morning(count=2, fixed_cost=500)
    back = Item("back", pickup=3)
    problem = replace(problem, items=[*ORDERS, back], rules={"four": four_stops})
    new = again(problem, plan, "9:15")
    assert services(new)["pickup", "back"][0] == 2
    assert new.tours[0].costs["own rule four"] == 0 + 1 + 2 + 3 + 8
    desk = tdvrp.Quotes(problem, new)
    (quote,) = desk.quote(Item("x", pickup=4), [during("9:00-18:00")])
    assert quote.tour == 2 and desk.book(quote).cost == pytest.approx(new.cost + quote.cost)


def test_a_rule_that_events_break_is_named():
    problem, plan = morning()
    problem = replace(problem, rules={"home": lambda tour: inf if tour.end > at("10:45") else 0.0})
    new = again(problem, plan, "9:00", vehicles={"van": VehicleStatus(delay=10 * MINUTE)})
    assert new.forced == ["Tour 1 (van): it breaks the rule home."] and not new.unserved


def test_the_wait_of_a_second_outing_counts_for_balance():
    first = Item("a", delivery=1)
    problem = road([first], count=2, fixed_cost=20, balance=Balance(hours=2), reload=Reload(0))
    plan = evaluate(problem, [route("d0", "8:00")])
    late = Item("b", delivery=2, delivery_window=[during("16:00-17:00")])
    assert len(again(replace(problem, items=[first, late]), plan, "8:30").tours) == 2


def test_stock_that_was_refused_may_be_aboard_in_an_empty_break():
    problem = road(ORDERS[:3], breaks=[Break(30 * MINUTE, during("9:00-9:05"), empty=True)])
    new = again(problem, evaluate(problem, [route("d0 d1 b0 d2", "8:00")]), "8:35", failed=["a"])
    assert not new.forced


def test_a_reason_is_in_the_terms_of_the_problem():
    problem, plan = morning(count=1, max_stops=4)
    new = again(replace(problem, items=[*ORDERS, Item("x", pickup=2)]), plan, "8:15")
    (entry,) = new.unserved
    assert "max_stops" in entry.reason and "priority" not in entry.reason
