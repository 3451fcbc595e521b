"""The timetables of returned plans: which breaks they take and when, and when they start."""

from collections import Counter
from dataclasses import replace

import pytest
import yaml

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.detect import read_problem
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.small_problems import at
from tests.support.timetable_trials import faults_of

TRIANGLE = "{minutes: {D: {A: 10, B: 20}, A: {D: 10, B: 10}, B: {D: 20, A: 10}}}"
UNPAID = "break: {duration: 30min, after_work: 6h, paid: false}"
LUNCH = "shift: 04:00-22:00, break: {duration: 30min, window: 11:30-14:00, after: 5h}"


def solved(van, a, b=None, travel=TRIANGLE):
    """The problem of one van with an order for A and perhaps for B, and its plan's one tour."""
    items = [f"{{id: a, delivery: A, {a}}}", *([f"{{id: b, delivery: B, {b}}}"] if b else [])]
    text = (
        f"travel: {travel}\nvehicles: [{{id: van, start: D, {van}}}]\nitems: [{', '.join(items)}]"
    )
    problem = read_problem(yaml.load(text, yaml.BaseLoader))
    plan = tdvrp.solve(problem, iterations=50, workers=1).plan
    assert not plan.unserved and not tdvrp.check(problem, plan).violations
    assert tdvrp.check(problem, plan, retime=True).cost == pytest.approx(plan.cost, abs=1e-6)
    (tour,) = plan.tours
    return problem, tour


def breaks(tour):
    return [stop.start for stop in tour.stops if stop.action == "break"]


@pytest.mark.parametrize(
    "rule",
    [
        UNPAID,
        "break: {duration: 30min, window: 08:00-14:00, after: 140min, paid: false}",
        "break: [{duration: 45, after_driving: 4h}, {duration: 1h, after_work: 3h, paid: false}]",
    ],
)
def test_a_wait_is_paid_if_no_break_is_due(rule):
    windows = "delivery_window: 08:00-08:20", "delivery_window: 10:00-10:15"
    _, tour = solved(f"shift: 07:00-15:00, {rule}", *windows)
    assert (tour.cost, breaks(tour)) == (pytest.approx(130), [])


def test_an_earlier_plan_does_not_bring_back_a_needless_break():
    windows = "delivery_window: 08:00-08:20", "delivery_window: 10:00-10:15"
    problem, _ = solved(f"shift: 07:00-15:00, {UNPAID}", *windows)
    stuffed = evaluate(
        problem, [Route(0, [Step("delivery", 0), Step("break"), Step("delivery", 1)])]
    )
    assert stuffed.cost == pytest.approx(100) and not stuffed.violations
    assert tdvrp.check(problem, stuffed, retime=True).cost == pytest.approx(130)
    again = tdvrp.solve(problem, initial=stuffed, iterations=50, workers=1).plan
    assert again.cost == pytest.approx(130)


def test_a_break_is_not_stuffed_into_the_first_wait():
    _, tour = solved(
        f"shift: 06:20-15:00, depart: at_shift_start, {UNPAID}",
        "delivery_window: 07:00-07:30, delivery_service: 3h",
        "delivery_window: 10:00-11:00, delivery_service: 3h",
    )
    assert breaks(tour) in ([at("10:00")], [at("10:10")]) and tour.cost == pytest.approx(430)


def test_a_break_is_early_if_no_later_place_fits():
    _, tour = solved(
        f"shift: 06:20-15:00, depart: at_shift_start, {UNPAID[:-1]}, during: nothing}}",
        "delivery_window: 07:00-07:30, delivery_service: 345min",
    )
    assert breaks(tour) == [at("6:30")]


def test_a_long_wait_has_just_the_breaks_that_its_hours_need():
    _, tour = solved(
        "shift: 07:00-19:00, break: {duration: 45min, after_work: 2h, paid: false}",
        "delivery_window: 08:00-08:30",
        "delivery_window: 14:30-15:30",
    )
    assert breaks(tour) == pytest.approx([at("10:20"), at("13:05")])


@pytest.mark.parametrize(("first", "last"), [("14:30", "20:30"), ("04:30", "10:30")])
def test_a_long_tour_beside_the_window_takes_its_break_all_the_same(first, last):
    windows = (f"delivery_window: {time}-{time}" for time in (first, last))
    problem, tour = solved(LUNCH, *windows)
    assert breaks(tour) == [pytest.approx(tour.stops[0].arrival + at("5:00"))]
    without = Route(0, [Step("delivery", 0), Step("delivery", 1)], tour.stops[0].arrival)
    (violation,) = evaluate(problem, [without]).violations
    assert "without the break that is due within 5 h" in violation


def test_so_does_one_whose_shift_misses_the_window():
    van = LUNCH.replace("04:00-22:00", "15:00-23:00")
    _, tour = solved(van, "delivery_service: 3h", "delivery_service: 3h")
    assert len(breaks(tour)) == 1 and tour.cost == pytest.approx(430)


def test_a_tour_waits_for_the_window_if_an_earlier_break_would_run_into_it():
    van = f"{LUNCH}, depart: at_shift_start"
    _, tour = solved(van, "delivery_service: 200min", "delivery_service: 200min")
    assert breaks(tour) == [at("11:30")]


def test_a_tour_owes_only_the_break_of_the_day_on_which_it_drives():
    windows = "delivery_window: 33:00-33:10", "delivery_window: 40:00-40:10"
    _, tour = solved(LUNCH.replace("22:00", "70:00"), *windows)
    assert [at("35:30") <= start <= at("38:00") for start in breaks(tour)] == [True]


def test_a_break_takes_the_one_of_its_windows_that_fits():
    van = "shift: 08:00-17:00, break: {duration: 30min, window: [11:00-13:00, 14:00-14:30]}"
    _, tour = solved(van, "delivery_window: 10:30-10:30, delivery_service: 3h")
    assert breaks(tour) == [at("14:00")]


def test_a_break_may_follow_one_whose_window_lies_inside_its_own():
    rests = "[{duration: 1h, window: 10:00-15:00}, {duration: 15min, window: 10:30-10:45}]"
    _, tour = solved(
        f"shift: 08:00-17:00, break: {rests}",
        "delivery_window: 09:30-09:30, delivery_service: 1h",
        "delivery_window: 11:00-11:00",
    )
    assert breaks(tour) in ([at("10:30"), at("11:00")], [at("10:40"), at("11:00")])


def test_a_break_waits_until_little_enough_is_aboard():
    rest = "break: {duration: 30min, window: 08:00-12:00, max_load: 2, always: true}"
    windows = "size: 4, delivery_window: 08:00-09:00", "size: 3, delivery_window: 10:00-10:10"
    problem, tour = solved(f"shift: 07:00-17:00, capacity: 10, {rest}", *windows)
    assert breaks(tour) == [at("10:00")]
    steps = [Step("delivery", 0), Step("break"), Step("delivery", 1)]
    (violation,) = evaluate(problem, [Route(0, steps)]).violations
    assert "it carries 3 during its break from 08:00, whose max_load is 2" in violation


def test_a_break_that_is_always_due_is_waited_for():
    van = "shift: 08:00-17:00, break: {duration: 30min, window: 12:00-13:00, always: true}"
    assert breaks(solved(van, "delivery_window: 08:00-09:00")[1]) == [at("12:00")]


@pytest.mark.parametrize("rule", ["", UNPAID, "break: {duration: 30min, window: 13:00-14:00}"])
@pytest.mark.parametrize(("minutes", "slack"), [(10.0001, at("4:00")), (10.1, 0.0)])
def test_a_start_gives_up_time_to_spare_only_for_more_than_a_thousandth(rule, minutes, slack):
    legs = "{D: {A: %s}, A: {D: 10}}"
    travel = f"{{minutes_at: {{06:00: {legs % minutes}, 18:00: {legs % 10}}}}}"
    problem, tour = solved(
        f"shift: 06:00-18:00, {rule}", "delivery_window: 08:00-12:00", None, travel
    )
    assert tour.stops[1].slack == pytest.approx(slack, abs=1)
    (unstated,) = evaluate(problem, [Route(0, [Step("delivery")])]).tours
    assert unstated.stops[1].slack == pytest.approx(slack, abs=1)


def test_a_benchmark_keeps_its_cheapest_start():
    travel = "{minutes_at: {06:00: {D: {A: 10.0001}, A: {D: 10}}, 18:00: {D: {A: 10}, A: {D: 10}}}}"
    problem, _ = solved("shift: 06:00-18:00", "delivery_window: 08:00-12:00", None, travel)
    plan = tdvrp.solve(replace(problem, benchmark="dabia"), iterations=50, workers=1).plan
    assert plan.tours[0].stops[1].slack == pytest.approx(0, abs=1)


def test_a_pickup_is_put_off_no_more_than_its_ride_needs():
    legs = "minutes: {D: {B: 10, A: 40}, B: {D: 10, A: 40}, A: {D: 40, B: 40}}"
    travel = f"{{{legs}, profile: {{00:00: 1, 08:00: 2, 09:00: 1}}}}"
    van = "shift: 08:00-18:00, depart: at_shift_start"
    _, tour = solved(van, "pickup: B, max_ride: 55min", None, travel)
    assert (tour.stops[1].start, tour.cost) == pytest.approx((at("8:30"), 125))


def test_mixed_problems_have_no_cheaper_timetable_and_no_needless_break():
    seen = Counter()
    seeds = [*range(24), 86, 176, 665, 10344, 10898, 11204, 11673, 11802]
    assert [(seed, fault) for seed in seeds for fault in faults_of(seed, seen, 30)] == []
    assert min(seen["breaks"], seen["moved breaks"], seen["put off"]) > 0
