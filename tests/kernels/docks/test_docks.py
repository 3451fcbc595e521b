"""Docks, on days that can be worked out by hand and against brute force.

The depot D is 10 minutes from A and 20 from B. A minute costs 1, and each order fills a van.
"""

from collections import Counter

import pytest

import tdvrp
from tdvrp import Event, Item, Status
from tdvrp.errors import InputError
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.objective import rank
from tests.support.brute_force.shared import optimum, problem_with_docks, problem_with_drivers

HOUR = 3600
MINUTES = {"D": {"A": 10, "B": 20}, "A": {"D": 10, "B": 15}, "B": {"D": 20, "A": 15}}


def day(*items, docks=None, **van):
    van = {"id": "van", "start": "D", "shift": "06:00-18:00", "capacity": 1, "count": 6} | van
    return tdvrp.read(
        {
            "locations": [{"id": name, "docks": (docks or {}).get(name)} for name in MINUTES],
            "travel": {"minutes": MINUTES},
            "vehicles": [van],
            "items": [{"id": f"o{k}", "delivery": "A", "size": 1} | i for k, i in enumerate(items)],
        }
    )


def solved(problem, iterations=300, **keywords):
    plan = tdvrp.solve(problem, iterations=iterations, workers=1, **keywords).plan
    assert not tdvrp.check(problem, plan).violations
    return plan


def begins(plan, action):
    """Return the minutes after 06:00 at which the stops of a kind begin."""
    stops = (stop for tour in plan.tours for stop in tour.stops if stop.action == action)
    return sorted(round(stop.start / 60 - 360) for stop in stops)


def test_six_vans_load_in_two_waves_and_the_urgent_ones_first():
    urgent, other = {"delivery_window": "06:00-06:40"}, {"delivery_window": "06:00-07:10"}
    plan = solved(day(*[other, urgent] * 3, docks={"D": 3}, loading="30min"))
    assert begins(plan, "start") == [0, 0, 0, 30, 30, 30] and plan.cost == pytest.approx(300)


def test_vans_that_start_with_their_shift_wait_on_paid_time(tmp_path):
    problem = day(*[{}] * 3, docks={"D": 1}, loading="30min", depart="at_shift_start")
    plan = solved(problem)
    assert begins(plan, "start") == [0, 30, 60] and plan.cost == pytest.approx(150 + 90)
    assert {tour.stops[0].arrival for tour in plan.tours} == {6 * HOUR}
    tdvrp.write_results(problem, plan, tmp_path)
    for name in ("solution.json", "stops.csv"):
        again = tdvrp.check(problem, read_any_plan(problem, tmp_path / name))
        assert not again.violations and again.cost == pytest.approx(plan.cost)
    assert tdvrp.check(problem, plan, retime=True).cost == pytest.approx(plan.cost)


def test_a_van_takes_a_later_window_rather_than_be_late():
    order = {"delivery_window": ["06:00-06:40", "12:00-13:00"], "late_per_minute": 1}
    plan = solved(day(order, order, docks={"D": 1}, loading="30min"))
    assert begins(plan, "start") == [0, 320] and plan.cost == pytest.approx(100)


def test_a_van_loads_before_its_best_time_so_that_the_next_is_in_time():
    orders = [{"delivery_window": "06:50-06:50"}, {"delivery_window": "07:10-07:10"}]
    plan = solved(day(*orders, docks={"D": 1}, loading="30min"))
    assert begins(plan, "start") == [0, 30] and plan.cost == pytest.approx(60 + 50)


def test_reloads_take_turns():
    van = {"count": 2, "reload": {"duration": "30min"}, "depart": "at_shift_start"}
    problem = day(*[{"delivery_window": "06:00-07:30"}] * 4, docks={"D": 1}, **van)
    plan = solved(problem)
    assert begins(plan, "reload") == [20, 50] and plan.cost == pytest.approx(70 + 100)


def test_a_ramp_serves_one_van_after_the_other_and_says_why_the_third_is_left():
    order = {"delivery_window": "08:00-08:30", "delivery_service": "20min"}
    plan = solved(day(order, order, order, docks={"A": 1}))
    first, second = begins(plan, "delivery")
    assert second - first >= 20 and plan.cost == pytest.approx(80)
    assert plan.unserved[0].kind == "no_room" and "no dock at A is free" in plan.unserved[0].reason


def test_two_vans_that_load_in_turn_meet_at_an_order_for_both():
    order = {"staff": 2, "delivery_service": "10min", "size": 0}
    plan = solved(day(order, docks={"D": 1}, loading="30min"))
    assert begins(plan, "delivery") == [70, 70] and plan.cost == pytest.approx(60 + 90)
    with pytest.raises(InputError, match="needs 2 vehicles at once, but 'docks' of 'A' is 1"):
        solved(day(order, docks={"A": 1}))


def test_an_optional_order_is_priced_with_its_wait():
    problem = day({}, {"penalty": 60}, docks={"D": 1}, loading="30min", depart="at_shift_start")
    assert "adds 80, its penalty is 60" in solved(problem).unserved[0].reason


def test_the_checker_names_the_crowd_and_lines_up_routes_without_times():
    orders = [{"delivery_window": "06:00-07:10"}, {"delivery_window": "06:00-06:40"}]
    van = {"loading": "30min", "ids": ["x", "y"], "count": None, "depart": "at_shift_start"}
    problem = day(*orders, docks={"D": 1}, **van)
    assert tdvrp.check(problem, solved(day(*orders, **van))).violations == [
        "At 06:00, 2 vehicles need a dock at D, which has 1: x, y."
    ]
    lined_up = tdvrp.check(problem, {"x": ["o0"], "y": ["o1"]})
    assert not lined_up.violations and lined_up.cost == pytest.approx(80 + 50)


@pytest.mark.parametrize(("docks", "cause"), [(0, "at least 1"), (1.5, "not a whole number")])
def test_docks_that_are_refused(docks, cause):
    with pytest.raises(InputError, match=cause):
        day({}, docks={"D": docks})


def test_a_quote_waits_for_the_dock_and_keeps_the_others_where_they_are():
    problem = day({}, docks={"D": 1}, loading="30min", depart="at_shift_start")
    desk = tdvrp.Quotes(problem, solved(problem))
    order = Item("new", delivery=1, size=problem.items[0].size)
    early, late = desk.quote(order, [(6 * HOUR, 7 * HOUR), (6 * HOUR, 8 * HOUR)])
    assert "no dock at D is free until 06:30" in early.reason and late.cost == pytest.approx(80)
    assert begins(desk.book(late), "start") == [0, 30]


def test_a_loading_that_has_begun_keeps_its_dock():
    problem = day({}, {}, docks={"D": 1}, loading="30min", depart="at_shift_start")
    plan = solved(problem)
    order = tdvrp.Order(Item("new", size=problem.items[0].size), delivery="A")
    locked = tdvrp.lock(problem, plan, status=Status(6.25 * HOUR, orders=[order]))
    later = solved(locked, initial=plan)
    assert begins(later, "start") == [0, 30, 60] and not later.forced


@pytest.mark.parametrize(("closes", "forced"), [("09:00", 0), ("06:30", 1)])
def test_a_delay_makes_a_van_wait_at_the_ramp_unless_that_makes_it_late(closes, forced):
    first = {"delivery_window": f"06:10-{closes}", "delivery_service": "20min", "vehicles": "x"}
    second = first | {"delivery_window": "06:30-06:30", "vehicles": "y"}
    van = {"ids": ["x", "y"], "count": None, "depart": "at_shift_start"}
    at_once = {"delivery": "D", "delivery_window": "06:00-06:00", "size": 0, "vehicles": "x"}
    problem = day(first, second, at_once, docks={"A": 1}, **van)
    plan = solved(problem)
    events = [Event(6 * HOUR, done="o2"), Event(6 * HOUR + 300, vehicle="x", delay=600)]
    status = Status(6 * HOUR + 300, events=events)
    later = solved(tdvrp.lock(problem, plan, status=status), initial=plan)
    assert begins(plan, "delivery") == [0, 10, 30] and not later.unserved
    assert begins(later, "delivery") == ([0, 20, 30] if forced else [0, 30, 50])
    assert len(later.forced) == forced and all("need a dock at A" in each for each in later.forced)


@pytest.mark.parametrize("draw", [problem_with_docks, problem_with_drivers])
def test_tiny_problems_against_brute_force(draw):
    tours = Counter()
    for seed in range(0, 8, 2):
        problem = draw(seed)
        found, best = rank(problem, plan := solved(problem, 1000)), optimum(problem)
        assert found[:-1] == best[:-1] and found.cost == pytest.approx(best.cost, abs=2e-3), seed
        tours[len(plan.tours) > 1] += 1
    assert tours[True] >= 2
