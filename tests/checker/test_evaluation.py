from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.errors import InputError
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANYWHERE, Break, Item, Location, Overtime, Reload, Step
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tests.support.brute_force.optimum import optimum
from tests.support.random_problems import random_problem
from tests.support.small_problems import MINUTE, at, during, road, route

A, B = Item("a", delivery=1), Item("b", delivery=2)
PAIR, RETURN = Item("p", pickup=1, delivery=3), Item("r", pickup=2)
LUNCH = Break(30 * MINUTE, during("8:15-9:00"))


def stops(problem, text, start="8:00"):
    plan = evaluate(problem, [route(text, start)])
    assert not plan.violations
    return plan.tours[0].stops


def first_arc(rows):
    """A step matrix in which only the arc from 0 to 1 has rows."""
    return StepMatrix(np.array([0, 0] + [len(rows)] * 24), np.array(rows, float))


def test_costs_are_split_by_kind():
    """Out at 8:00, a wait until 8:30, 40 minutes of service, home at 9:20."""
    item = replace(A, delivery_window=[during("8:30-8:40")], delivery_service=40 * MINUTE)
    item = replace(item, deadline_costs=[(-20 * MINUTE, 3), (-15 * MINUTE, 7), (-10 * MINUTE, 50)])
    travel = replace(road([]).travel, tolls=first_arc([(0, 9), (at("8:00"), 4), (at("8:01"), 1)]))
    problem = road(
        [item, replace(B, penalty=11)],
        travel=travel,
        fixed_cost=100,
        cost_per_km=2,
        overtime=Overtime(60 * MINUTE, 90),
        extra_per_hour=[(at("8:30"), 12), (at("9:00"), 30)],
    )
    plan = evaluate(problem, [route("d0", "8:00")])
    assert plan.tours[0].costs == pytest.approx(
        {
            "fixed": 100,
            "time": 60,
            "overtime": 30,
            "wages": 16,
            "distance": 20,
            "tolls": 4,
            "deadlines": 7,
        }
    )
    assert (plan.cost, plan.tours[0].km) == (pytest.approx(237 + 11), 10)


def test_a_service_uses_the_first_window_whose_grace_has_not_passed():
    windows = [during("9:00-9:30"), during("8:00-8:05")]
    strict, lenient = (replace(A, delivery_window=windows, max_late=late) for late in (0, 300))
    assert stops(road([strict]), "d0")[1].start == at("9:00")
    stop = stops(road([lenient]), "d0")[1]
    assert (stop.start, stop.window, stop.slack) == (at("8:10"), windows[1], -300)


def test_a_late_stop_is_still_timed():
    plan = evaluate(road([replace(B, delivery_window=[during("8:00-8:05")])]), [route("d0")])
    assert plan.tours[0].stops[1].slack == -15 * MINUTE
    assert plan.violations == [
        "Tour 1 (van): the delivery of b starts at 08:20, 15 min after its window closes at 08:05."
    ]


def test_parking_is_paid_once_for_a_shared_spot_and_service_depends_on_the_vehicle():
    places = [Location(str(k), parking=60, parking_spot="yard" if k else None) for k in range(5)]
    items = [replace(A, delivery_service=100), replace(B, delivery_service_by_vehicle={"van": 7})]
    problem = road(items, problem={"locations": places}, parking_factor=2, service_factor=3)
    times = [(s.arrival - at("8:00"), s.departure - s.start) for s in stops(problem, "d0 d1")]
    assert times == [(0, 0), (720, 300), (1620, 7), (2947, 0)]


def test_loads_through_a_reload():
    items = [replace(item, size={"kg": 2**k}) for k, item in enumerate([A, B, PAIR, RETURN])]
    problem = road(items, capacity={"kg": 12}, reload=Reload(0))
    loads = [stop.load["kg"] for stop in stops(problem, "d0 p2 p3 r d1 d2")]
    assert loads == [1, 0, 4, 12, 6, 4, 0, 0]


def test_decimal_sizes_add_up_exactly():
    items = [replace(A, size={"m3": 0.1}), replace(B, size={"m3": 0.2})]
    assert stops(road(items, capacity={"m3": 0.3}), "d0 d1")[0].load == {"m3": 0.3}


def test_releases_delay_the_start_a_reload_and_a_pickup():
    items = [replace(i, release=at(t)) for i, t in ((A, "9:00"), (B, "10:00"), (RETURN, "11:00"))]
    problem = road(items, depart="at_shift_start", reload=Reload(0, 5 * MINUTE))
    start, _, reload, _, pickup, _ = stops(problem, "d0 r d1 p2")
    assert (start.arrival, start.departure) == (at("8:00"), at("9:00"))
    assert (reload.start, reload.departure, pickup.start) == (at("10:00"), at("10:05"), at("11:00"))
    assert stops(road(items), "d0", None)[0].arrival == at("9:00")


def test_anywhere_has_no_first_and_no_last_leg():
    timed = stops(road([PAIR], start=ANYWHERE), "p0 d0")
    assert [stop.location for stop in timed] == [None, "1", "3", None]
    assert timed[-1].arrival == at("8:20")


def test_a_break_is_taken_here_or_on_arrival():
    problem = road([A, B], breaks=[LUNCH])
    here, ahead = stops(problem, "d0 b0 d1")[2], stops(problem, "d0 a0 d1")[2]
    assert (here.location, here.start) == ("1", at("8:15"))
    assert (ahead.location, ahead.start) == ("2", at("8:20"))


@pytest.mark.parametrize(
    ("rest", "start"),
    [
        (LUNCH, "9:00"),
        (replace(LUNCH, after=20 * MINUTE), "8:00"),
        (Break(60, during("8:20-9:00")), "8:00"),
    ],
)
def test_a_break_is_not_due_on_its_borders(rest, start):
    assert len(stops(road([A], breaks=[rest]), "d0", start)) == 3


FUEL, FOOD = replace(A, category="fuel"), replace(RETURN, category="food")
HEAVY = [replace(item, size={"kg": 2}) for item in (A, RETURN)]
BROKEN = [
    (road(HEAVY, capacity={"kg": 3}), "p1 d0", "carries 4 after the pickup of r"),
    (road([PAIR]), "p0", "never delivers"),
    (road([PAIR]), "d0", "without having picked"),
    (road([A]), "d0 d0", "planned 2 times"),
    (road([replace(A, needs=["cold"])]), "d0", "needs cold"),
    (road([replace(A, vehicles=[])]), "d0", "may only ride"),
    (road([A], start=ANYWHERE), "d0", "starts anywhere"),
    (road([A, RETURN], sorting=["deliveries_first"]), "p1 d0", "deliveries must come first"),
    (road([A, RETURN], sorting=["lifo"]), "p1 d0", "r, which was loaded later"),
    (road([A, PAIR], sorting=["lifo"], reload=Reload(0)), "p1 r d1 d0", "a, which was loaded"),
    (road([FUEL, FOOD], problem={"incompatible": [("fuel", "food")]}), "p1 d0", "together"),
    (road([A], problem={"unreachable": {"a": "an island"}}), "d0", "an island"),
    (road([A, B], reload=Reload(0, limit=0)), "d0 r d1", "the limit is 0"),
    (road([A, B], first_stops=[("delivery", "b")]), "d0 d1", "must be the delivery of b"),
    (road([A], count=0), "d0", "its count is 0"),
    (road([B], max_km=19), "d0", "drives 20 km"),
    (road([B], max_duration=39 * MINUTE), "d0", "lasts 40 min"),
    (road([B], shift=during("8:00-8:30")), "d0", "ends at 08:40"),
    (road([B], shift=during("8:30-12:00")), "d0", "shift begins at 08:30"),
    (road([B], shift=during("7:00-12:00"), depart="at_shift_start"), "d0", "with its shift"),
    (road([replace(A, release=at("8:01"))]), "d0", "released only at 08:01"),
    (
        road(
            [replace(A, release=at("8:01"))],
            depart="at_shift_start",
            first_stops=[("delivery", "a")],
        ),
        "d0",
        "released only",
    ),
    (road([A], breaks=[LUNCH]), "d0", "without the break"),
    (road([A], breaks=[LUNCH]), "b0 d0", "not just before or after"),
    (road([A], breaks=[LUNCH]), "d0 a0", "not just before or after"),
    (road([A], breaks=[LUNCH]), "d0 b0 b0", "same break twice"),
    (road([A], breaks=[Break(60, during("8:20-9:30")), LUNCH]), "d0 b0 b1", "not in the order"),
    (road([B], breaks=[Break(60, during("8:00-8:10"))]), "d0 b0", "break starts at 08:20"),
    (road([A], travel=Travel(times=np.array([[0, np.inf], [1, 0]]))), "d0", "no road from 0 to 1"),
]


@pytest.mark.parametrize(("problem", "text", "words"), BROKEN, ids=[case[2] for case in BROKEN])
def test_each_broken_rule_is_reported(problem, text, words):
    plan = evaluate(problem, [route(text, "8:00")])
    assert words in plan.violations[0]
    assert np.isfinite(plan.cost)


def test_a_locked_tour_must_be_driven():
    problem = road([A], first_stops=[("delivery", "a")])
    assert evaluate(problem, [route("")]).violations == ["van has locked stops, but no tour."]


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_tolerance_forgives_rounding_at_a_step_a_toll_and_a_window(tolerance):
    eight, hair = at("8:00"), 1e-7
    points = np.array([(eight, eight + 600), (eight, eight + 900), (0, 0)])
    tolls = StepMatrix(np.array([0, 0, 2, 2, 2]), np.array([(0, 5), (eight + 2 * hair, 0)]))
    travel = Travel(offsets=np.array([0, 0, 2, 3, 3]), points=points, tolls=tolls)
    item = replace(A, delivery_window=[(0, eight + 600 - hair)])
    problem = road([item], travel=travel, problem={"tolerance": tolerance})
    plan = evaluate(problem, [Route(0, [Step("delivery", 0)], eight + hair)])
    expected = (10, 0) if tolerance else (15 + 5, 1)
    assert (round(plan.cost), len(plan.violations)) == expected


@pytest.mark.parametrize(
    "bad", [route("d1"), route("p0"), route("d0 r"), route("d0 b0"), route("d0", vehicle=1)]
)
def test_a_route_with_unknown_parts_is_refused(bad):
    with pytest.raises(InputError, match="tour 1"):
        evaluate(road([A]), [bad])


def test_check_reports_false_claims_and_refuses_unknown_ids():
    problem = road([A, B])
    plan = evaluate(problem, [route("d0")])
    tour = plan.tours[0]
    early = [tour.stops[0], replace(tour.stops[1], arrival=at("8:05")), tour.stops[2]]
    for false, words in [
        (replace(plan, cost=19.9), "claims to cost 19.9, but costs 20"),
        (replace(plan, tours=[replace(tour, cost=1)]), "claims to cost 1,"),
        (replace(plan, tours=[replace(tour, stops=early)]), "given as 08:05, but is 08:10"),
        (replace(plan, unserved=[]), "neither serves b"),
    ]:
        (violation,) = check(problem, false).violations
        assert words in violation
    with pytest.raises(InputError, match="no delivery of 'a'"):
        check(road([B]), plan)


def test_only_a_benchmark_must_serve_every_required_item():
    problem = road([A, B])
    plan = evaluate(problem, [route("d0")])
    assert not check(problem, plan).violations
    assert "leaves out b" in check(replace(problem, benchmark="cvrp"), plan).violations[0]


def test_retiming_under_other_traffic_moves_the_start_and_compares_no_claims():
    problem = road([replace(B, delivery_window=[during("9:00-9:00")])])
    plan = evaluate(problem, [route("d0")])
    slow = replace(problem, travel=Travel(times=problem.travel.times * 2))
    assert "20 min after its window" in check(slow, plan).violations[0]
    retimed = check(slow, plan, retime=True)
    assert (retimed.cost, retimed.violations) == (80, [])
    assert retimed.tours[0].stops[0].arrival == at("8:20")


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_leads_back_to_its_routes(seed):
    problem = random_problem(seed, 3, {"breaks", "reloads", "anywhere", "pairs", "shared_places"})
    plan = optimum(problem)
    assert evaluate(problem, routes_of(problem, plan)) == plan == check(problem, plan)
