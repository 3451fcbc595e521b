"""Links and staff on the straight road: what is refused, checked, planned and explained."""

import random
from dataclasses import replace
from itertools import product
from math import inf
from pathlib import Path

import pytest

import tdvrp
from benchmarks.tiny.links import tiny_problem
from tdvrp import InputError, Item, Link, Vehicle
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.together.pins import bounded
from tdvrp.checker.tours import tour_of
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.validation.problem import validate
from tests.support.brute_force.links import linked_optimum
from tests.support.brute_force.optimum import rank
from tests.support.small_problems import MINUTE, at, during, road, route

HOUR = 60 * MINUTE
A, B, C = (Item(name, delivery=k, delivery_service=10 * MINUTE) for k, name in enumerate("abc", 1))
PAIR = Item("p", pickup=1, delivery=2)


def linked(items, *links, count=2, **fields):
    return road(items, count=count, problem={"links": links, **fields})


def solved(problem, iterations=300):
    plan = tdvrp.solve(problem, iterations=iterations, workers=1).plan
    assert not tdvrp.check(problem, plan).violations
    return plan


def starts(plan, action="delivery"):
    return {s.item: s.start for tour in plan.tours for s in tour.stops if s.action == action}


def within(item, window, **fields):
    return replace(item, delivery_window=[during(window)], **fields)


@pytest.mark.parametrize(
    ("links", "words"),
    [
        ([Link("a", "bb")], "there is no item 'bb'; did you mean 'b'"),
        ([Link("pickup a", "b")], "'a' has no pickup"),
        ([Link("a", "a")], "links a stop to itself"),
        ([Link("a", "b", 2 * HOUR, HOUR)], "min is 2 h, more than its max of 1 h"),
        ([Link("pickup p", "p", apart=True)], "two stops cannot be apart"),
        ([Link("p", "pickup p", MINUTE)], "form a circle .* 1 min after itself"),
        ([Link("a", "b", HOUR), Link("b", "c"), Link("c", "a")], "between a, b, c form a circle"),
        ([Link("a", "b", HOUR), Link("b", "c", HOUR), Link("a", "c", 0, HOUR)], "1 h after itself"),
        (["a"], "must be of type Link"),
    ],
)
def test_a_contradiction_is_named(links, words):
    with pytest.raises(InputError, match=words):
        validate(linked([A, B, C, PAIR], *links))


def test_a_circle_that_times_can_keep_is_no_contradiction():
    times = starts(solved(linked([A, B], Link("a", "b"), Link("b", "a"))))
    assert times["a"] == pytest.approx(times["b"])


@pytest.mark.parametrize(
    ("kind", "words"), [("one_of", "and so served both"), ("same_vehicle", "must be apart")]
)
def test_a_link_may_contradict_a_group(kind, words):
    items = [replace(item, group="g") for item in (A, B)]
    with pytest.raises(InputError, match=words):
        validate(linked(items, Link("a", "b", apart=True), groups={"g": kind}))


def test_visits_are_linked_in_turn_and_so_must_be_equally_many():
    doses = [replace(A, visits=2), replace(B, visits=2)]
    times = starts(solved(linked(doses, Link("a", "b", 3 * HOUR, 4 * HOUR), count=1, days=3)))
    for k in (1, 2):
        assert times[f"b (visit {k})"] - times[f"a (visit {k})"] == pytest.approx(3 * HOUR)
    with pytest.raises(InputError, match="'a' has more visits than 'b'"):
        validate(linked([doses[0], B], Link("a", "b"), days=3))


def test_a_link_reaches_across_days_and_apart_means_another_driver():
    problem = linked([replace(A, day=1), B], Link("a", "b", 40 * HOUR, apart=True), days=3)
    first, second = solved(problem).tours
    assert (first.day, second.day) == (1, 3)
    assert first.vehicle.split(" (")[0] != second.vehicle.split(" (")[0]


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        (["d0"], "all or none, but the plan serves a without b"),
        (["d0 d1"], "a and b need different vehicles, but van serves both"),
    ],
)
def test_the_checker_objects(routes, words):
    problem = linked([A, B], Link("a", "b", apart=True))
    (violation,) = evaluate(problem, list(map(route, routes))).violations
    assert words in violation


def test_a_plan_whose_times_break_a_link_is_rejected_and_can_be_timed_anew():
    plan = evaluate(linked([A, B]), [route("d0", "8:00"), route("d1", "8:00")])
    problem = linked([A, B], Link("a", "b", 0, 0))
    assert tdvrp.check(problem, plan).violations == [
        "b must start together with a, but they start at 08:20 and 08:10, which is 10 min off."
    ]
    retimed = tdvrp.check(problem, plan, retime=True)
    assert not retimed.violations and retimed.cost == pytest.approx(30 + 50)


def test_tours_that_wait_for_each_other_in_a_ring_are_rejected():
    problem = linked([replace(A, staff=2), replace(B, staff=2)])
    assert evaluate(problem, [route("d0 d2"), route("d3 d1")]).violations
    assert not evaluate(problem, [route("d0 d2"), route("d1 d3")]).violations


@pytest.mark.parametrize("seed", range(6))
def test_the_times_of_tied_tours_are_the_best_on_a_grid(seed):
    """All times are multiples of ten minutes, and so the best pins are too."""
    rng = random.Random(seed)
    opens = [at("8:30") + 10 * MINUTE * rng.randint(0, 12) for _ in "abcd"]
    items = [
        Item(name, delivery=k, delivery_window=[(t, t + HOUR / 2)], late_per_minute=rate)
        for k, (name, t) in enumerate(zip("abcd", opens, strict=True), 1)
        for rate in [rng.choice([0.3, 2.0])]
    ]
    low = 10 * MINUTE * rng.randint(0, 6)
    problem = linked(items, Link("a", "d", low, low + 20 * MINUTE))
    routes, grid = [route("d0 d1"), route("d2 d3")], range(int(at("8:00")), int(at("14:00")), 600)
    costs = [
        {t: inf if faults else tour.cost for t in grid for tour, faults in [timed(t)]}
        for k, each in enumerate(routes, 1)
        for timed in [lambda t, k=k, r=each: tour_of(problem, bounded(r, {k: (t, t)}))]
    ]
    fitting = ((a, d) for a, d in product(grid, grid) if low <= d - a <= low + 20 * MINUTE)
    best = min(costs[0][a] + costs[1][d] for a, d in fitting)
    assert evaluate(problem, routes).cost == pytest.approx(best, abs=1e-3)


def test_two_carers_meet_without_waiting():
    plan = solved(linked([replace(C, staff=2), within(A, "11:00-11:00")]))
    times = starts(plan)
    assert times["c"] == pytest.approx(times["c (staff 2)"]) and len(plan.tours) == 2
    assert plan.cost == pytest.approx(70 + 80)


def test_staff_pay_for_lateness_once_and_only_the_first_has_the_cargo():
    late = within(C, "8:00-8:10", staff=2, late_per_minute=1.0, size={"kg": 5})
    plan = solved(road([late], count=2, capacity={"kg": 5}))
    assert sum(tour.costs["lateness"] for tour in plan.tours) == pytest.approx(20)
    assert sorted(tour.stops[0].load["kg"] for tour in plan.tours) == [0, 5]


def test_a_link_may_name_a_pickup():
    plan = solved(linked([within(C, "10:00-10:00"), PAIR], Link("c", "pickup p", HOUR, HOUR)))
    assert starts(plan, "pickup")["p"] == pytest.approx(at("11:00"))


def test_a_locked_stop_obliges_its_partner():
    problem = linked([A, replace(C, penalty=1.0)], Link("a", "c", 0, 0))
    locked = Vehicle("locked", shift=during("8:00-18:00"), first_stops=[("delivery", "a")])
    assert not solved(replace(problem, vehicles=[*problem.vehicles, locked])).unserved


def test_an_alternative_that_needs_two_gives_way_to_one_that_needs_one():
    items = [replace(B, group="g", staff=2), replace(C, group="g")]
    plan = solved(linked(items, groups={"g": "one_of"}))
    assert list(starts(plan)) == ["c"] and not plan.unserved and plan.cost == pytest.approx(70)


@pytest.mark.parametrize(
    ("problem", "kind", "words"),
    [
        (linked([replace(A, staff=3)]), "impossible", "a needs 3 vehicles at once, but only 2"),
        (
            linked([within(A, "9:00-10:00"), within(B, "9:00-10:30")], Link("a", "b", 2 * HOUR)),
            "impossible",
            "by its link to a, b cannot start before 11:00, but must by 10:30",
        ),
        (
            linked([A, replace(B, needs=["nurse"])], Link("a", "b")),
            "impossible",
            "linked with b, which is impossible",
        ),
        (linked([A, B], Link("a", "b", 0, 0), count=1), "no_room", "b does not fit beside"),
        (linked([replace(A, staff=2, penalty=50.0)]), "not_worth_it", "adds 60, its penalty is 50"),
    ],
)
def test_the_reason_names_the_link(problem, kind, words):
    plan = solved(problem, 50)
    assert not plan.tours and len(plan.unserved) == len(problem.items)
    assert plan.unserved[0].kind == kind and words in plan.unserved[0].reason


@pytest.mark.parametrize("seed", [0, 1, 3, 5, 8, 9, 12, 13])
def test_a_tiny_problem_gets_its_optimum(seed):
    problem = tiny_problem(seed)
    found, best = rank(problem, solved(problem, 1000)), rank(problem, linked_optimum(problem))
    assert found[:2] == best[:2] and found.cost <= best.cost + 1e-3


def test_the_results_name_the_staff_and_are_read_back(tmp_path):
    problem = linked([replace(A, staff=2), B], Link("a", "b", HOUR, 2 * HOUR))
    problem = replace(problem, vehicles=[replace(problem.vehicles[0], ids=["Anna", "Ben"])])
    plan = solved(problem)
    tdvrp.write_results(problem, plan, tmp_path)
    assert starts(tdvrp.read_plan(tmp_path / "solution.json")) == starts(plan)
    table = (tmp_path / "stops.csv").read_text("utf-8")
    assert "(staff" not in table and "1 h to 2 h after a" in table
    sheets = "".join(path.read_text("utf-8") for path in tmp_path.glob("drivers/tour-*.html"))
    assert "start together with Anna" in sheets and "not before" in sheets
    (tmp_path / "own.csv").write_text("Tour,Stop,Order\nAnna,1,a\nAnna,2,b\nBen,1,a\n")
    for name in ("stops.csv", "own.csv"):
        read = read_any_plan(problem, tmp_path / name)
        assert not read.violations and read.cost == pytest.approx(plan.cost)


def test_plain_routes_get_the_break_that_waiting_for_a_partner_makes_due():
    lunch = tdvrp.Break(30 * MINUTE, during("11:00-12:00"))
    problem = road(
        [within(A, "9:00-9:00"), B], breaks=[lunch], problem={"links": [Link("a", "b", 4 * HOUR)]}
    )
    plan = tdvrp.check(problem, [["a", "b"]])
    assert not plan.violations and starts(plan)["b"] == pytest.approx(at("13:00"))
    assert "break" in [stop.action for stop in plan.tours[0].stops]


def test_a_stored_plan_with_staff_opens():
    plan = tdvrp.read_plan(Path(__file__).parents[2] / "samples/solution-2-staff.json")
    assert starts(plan) == {"a": at("8:10"), "a (staff 2)": at("8:10")}
    assert not tdvrp.check(linked([replace(A, staff=2)]), plan).violations
