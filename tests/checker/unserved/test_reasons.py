from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.unserved import least_trips as bounds
from tdvrp.checker.unserved import reasons, trials
from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.model.problem import ANYWHERE, Break, Item, Reload
from tdvrp.model.travel.matrices import Travel
from tests.support.brute_force.optimum import optimum
from tests.support.random_problems import mixed_features, random_features, random_problem
from tests.support.small_problems import MINUTE, at, during, road, route

FAR = Item("far", delivery=4)
NEAR = Item("near", delivery=1, size={"kg": 4})
EARLY = [during("8:00-8:30")]
ONE_WAY = Travel(times=np.where(np.arange(5) == 4, np.inf, np.ones((5, 5))))

IMPOSSIBLE = [
    (
        road([replace(FAR, delivery_window=EARLY)]),
        "earliest arrival 08:40, delivery window closes 08:30",
    ),
    (road([Item("p", 2, 0, delivery_window=EARLY)]), "earliest arrival 08:40"),
    (road([Item("p", 2, pickup_window=EARLY, release=at("9:00"))]), "released 09:00"),
    (road([replace(NEAR, delivery_window=EARLY, release=at("9:00"))]), "earliest arrival 09:10"),
    (road([NEAR], capacity={"kg": 3.5}), "its size is 4, the capacity 3.5 (kg)"),
    (road([replace(FAR, returns={"kg": 4})], capacity={"kg": 3}), "its returns are 4, the cap"),
    (road([replace(FAR, needs=["crane"])]), "needs crane"),
    (road([FAR], start=ANYWHERE), "starts anywhere"),
    (road([FAR], shift=during("8:00-9:00")), "09:20, shift ends 09:00"),
    (road([FAR], max_duration=3600), "at least 1 h 20 min, max_duration is 1 h"),
    (road([FAR], max_km=39), "at least 40 km"),
    (road([FAR], travel=ONE_WAY), "no road leads from 0 to 4"),
    (road([FAR], problem={"unreachable": {"far": "on an island"}}), "on an island"),
    (road([FAR], max_driving=79 * MINUTE), "at least 1 h 20 min, max_driving is 1 h 19 min"),
    (road([Item("p", 1, 2)], max_stops=1), "it takes 2 stops, max_stops is 1"),
    (road([replace(FAR, stock_at=[2])]), "in stock only at 2"),
    (road([replace(NEAR, delivery_window=EARLY)], loading=1500), "08:35 (loading takes 25 min)"),
    (road([Item("p", 1, 3, max_ride=600)]), "takes at least 20 min, max_ride is 10 min"),
    (
        road([Item("p", 1, 2, EARLY, [during("10:00-11:00")], max_ride=3600)]),
        "windows make the ride at least 1 h 30 min",
    ),
    (
        road([replace(FAR, delivery_service=7200)], breaks=[Break(60, after_work=3600)]),
        "may not interrupt a service",
    ),
]


@pytest.mark.parametrize(("problem", "words"), IMPOSSIBLE, ids=[case[1] for case in IMPOSSIBLE])
def test_impossible(problem, words):
    (entry,) = evaluate(problem, []).unserved
    assert entry.kind == "impossible" and words in entry.reason


def test_a_detour_counts_only_if_it_leads_by_a_stop():
    times = road([]).travel.times
    times[0, 2] = 60 * MINUTE
    hurried = Item("b", delivery=2, delivery_window=EARLY)
    kinds = [
        evaluate(road([hurried, other], travel=Travel(times=times)), []).unserved[0].kind
        for other in (NEAR, FAR)
    ]
    assert kinds == ["no_room", "impossible"]


def test_each_vehicle_has_its_own_obstacle():
    problem = road([replace(NEAR, needs=["cold"])], capacity={"kg": 9})
    bike = replace(problem.vehicles[0], id="bike", skills=["cold"], capacity={"kg": 1})
    (entry,) = evaluate(replace(problem, vehicles=[*problem.vehicles, bike]), []).unserved
    assert "On van: it needs cold" in entry.reason and "On bike: its size is 4" in entry.reason


TIGHT = [replace(item, delivery_window=[during("8:40-8:40")]) for item in (NEAR, FAR)]
ONE_TOUR = {"groups": {"g": "same_vehicle"}}
BESIDE = [
    (
        road([NEAR, replace(FAR, size={"kg": 7})], capacity={"kg": 10}),
        "no_room",
        "at most 6 is free",
    ),
    (
        road([replace(item, returns={"kg": 6}) for item in (NEAR, FAR)], capacity={"kg": 10}),
        "no_room",
        "its returns are 6, at most 4 is free",
    ),
    (road(TIGHT), "no_room", "to have the time"),
    (
        road([replace(NEAR, delivery_service=60), FAR], max_duration=80 * MINUTE),
        "no_room",
        "lasts 1 h 21 min",
    ),
    (road([NEAR, replace(FAR, penalty=59)]), "not_worth_it", "adds 60, its penalty is 59"),
    (road([NEAR, replace(FAR, penalty=61)]), "not_planned", "may pay"),
    (road([NEAR, FAR]), "not_planned", "in tour 1 (van) adds 60"),
    (
        road([TIGHT[0], replace(TIGHT[1], penalty=9)], count=2, fixed_cost=100),
        "not_worth_it",
        "adds 180",
    ),
    (road([NEAR, FAR], max_stops=1), "no_room", "would pass max_stops"),
    (road([replace(NEAR, priority=1), FAR], max_stops=1), "no_room", "of a higher one come first"),
    (
        road([replace(item, group="g") for item in TIGHT], count=2, problem=ONE_TOUR),
        "no_room",
        "its group g is same_vehicle and rides in tour 1",
    ),
    (
        road(
            [replace(TIGHT[1], group="g"), replace(NEAR, delivery_window=EARLY, group="g")],
            problem={"groups": {"g": "in_order"}},
        ),
        "no_room",
        "is in_order and rides in tour 1; no time was found for it in its turn",
    ),
    (
        road([NEAR, replace(FAR, penalty=70, cost_by_vehicle={"van": 15})]),
        "not_worth_it",
        "adds 75",
    ),
    (
        road([NEAR, replace(FAR, penalty=1)], breaks=[Break(900, after_driving=3000)]),
        "not_worth_it",
        "adds 75, its penalty is 1",
    ),
]


@pytest.mark.parametrize(("problem", "kind", "words"), BESIDE, ids=[case[2] for case in BESIDE])
def test_beside_another_item(problem, kind, words):
    (entry,) = evaluate(problem, [route("d0")]).unserved
    assert entry.kind == kind and words in entry.reason


@pytest.mark.parametrize(
    ("changes", "kind", "words"),
    [
        ({"size": {"kg": 7}}, "no_room", "far does not fit beside the rest of it"),
        ({"needs": ["crane"]}, "impossible", "g is all_or_none and far is impossible"),
        ({"penalty": 50}, "not_worth_it", "(all_or_none) adds 80, its penalty is 75"),
        ({}, "not_planned", "though it fits"),
    ],
)
def test_a_group_is_tried_as_a_whole(changes, kind, words):
    items = [replace(NEAR, group="g", penalty=25), replace(FAR, group="g", **changes)]
    problem = road(items, capacity={"kg": 10}, problem={"groups": {"g": "all_or_none"}})
    near, far = evaluate(problem, []).unserved
    assert near.kind == far.kind == kind and words in near.reason


def test_once_the_effort_is_used_up_an_item_looks_at_no_tour(monkeypatch):
    monkeypatch.setattr(trials, "GAPS", -1)
    monkeypatch.setattr(trials.Gaps, "roomy", pytest.fail)
    problem = road([NEAR, replace(FAR, size={"kg": 7})], capacity={"kg": 10})
    assert "at most 6 is free" in evaluate(problem, [route("d0")]).unserved[0].reason


def test_past_the_effort_for_trials_a_reason_claims_only_what_is_known(monkeypatch):
    monkeypatch.setattr(trials, "EFFORT", 0)
    items = [NEAR, replace(FAR, penalty=59), replace(FAR, id="farther", penalty=61)]
    dear, open_question = evaluate(road(items), [route("d0")]).unserved
    assert dear.kind == "not_worth_it" and "by estimate, adds 60" in dear.reason
    assert "found no place for it in the tours for less than 61" in open_question.reason


def test_a_tour_of_its_own_may_need_a_reload_and_a_break():
    rest = Break(30 * MINUTE, during("8:00-18:00"))
    problem = road([replace(FAR, penalty=5)], start=ANYWHERE, reload=Reload(0), breaks=[rest])
    assert "adds 70" in evaluate(problem, []).unserved[0].reason


@pytest.mark.parametrize(
    ("window", "cause"),
    [("8:00-12:00", "it lasts 50 min, but max_duration is 45 min"), ("8:01-8:02", "the break")],
)
def test_an_item_that_fails_alone_blames_the_rule_and_not_the_others(window, cause):
    rest = Break(30 * MINUTE, during(window))
    problem = road([NEAR], breaks=[rest], depart="at_shift_start", max_duration=45 * MINUTE)
    (entry,) = evaluate(problem, []).unserved
    assert entry.reason.startswith("No tour was found for it") and cause in entry.reason


@pytest.mark.parametrize("effort", [bounds.EFFORT, 0])
def test_nothing_that_can_be_served_is_called_impossible(effort, monkeypatch):
    monkeypatch.setattr(bounds, "EFFORT", effort)
    monkeypatch.setattr(trials, "EFFORT", effort)
    proven = 0
    for seed in range(80):
        features = random_features(seed) | {"broken_triangle", "windows", "max_duration", "pairs"}
        problem = random_problem(seed, 3, features - {"optional", "locks"})
        served = {stop.item for tour in optimum(problem).tours for stop in tour.stops}
        impossible = {e.item for e in evaluate(problem, []).unserved if e.kind == "impossible"}
        assert not served & impossible, seed
        proven += len(impossible)
    assert proven > 20


def test_nothing_that_firms_rules_allow_is_called_impossible():
    proven = 0
    for seed in range(30):
        rules = {"max_ride", "max_driving", "stock_at", "loading", "pairs", "broken_triangle"}
        problem = random_problem(
            seed, 2, (mixed_features(seed) | rules) - {"optional", "locks", "after_work"}
        )
        served = {stop.item for tour in optimum(problem).tours for stop in tour.stops}
        impossible = {e.item for e in evaluate(problem, []).unserved if e.kind == "impossible"}
        assert not served & impossible, seed
        proven += len(impossible)
    assert proven > 10


@pytest.mark.parametrize(
    ("terms", "words"),
    [({"empty": True}, "must be taken empty"), ({"during": ()}, "may not interrupt driving")],
)
def test_a_break_that_finds_no_place_says_which_term_is_in_the_way(terms, words):
    rest = Break(5 * MINUTE, after_driving=25 * MINUTE, **terms)
    (entry,) = evaluate(road([Item("p", 1, 4)], breaks=[rest]), []).unserved
    assert f"after_driving is 25 min), which {words}" in entry.reason


@pytest.mark.parametrize(("kind", "outranked"), [("all_or_none", False), ("one_of", True)])
def test_a_group_is_outranked_by_the_priority_that_holds_for_it(kind, outranked):
    members = [replace(FAR, id=str(k), group="g", priority=k) for k in (0, 2)]
    problem = road(
        [replace(NEAR, priority=1), *members], max_stops=1, problem={"groups": {"g": kind}}
    )
    entries = evaluate(problem, [route("d0")]).unserved
    assert ["Its priority is 0" in entry.reason for entry in entries] == [outranked] * 2


def test_the_work_for_reasons_is_bounded_and_then_in_line_with_their_number(monkeypatch):
    """Rides with limits and an empty lunch are the dearest to try."""
    monkeypatch.setattr(trials, "EFFORT", 5_000)
    fleets = []
    monkeypatch.setattr(
        reasons, "FleetLimits", lambda p: fleets.append(FleetLimits(p)) or fleets[-1]
    )
    lunch = Break(30 * MINUTE, during("9:00-17:00"), empty=True)
    ride = Item("", 1, 2, max_ride=20 * MINUTE, penalty=1.0)
    for count in (30, 60, 90):
        items = [replace(ride, id=str(k)) for k in range(10 + count)]
        planned = route(" ".join(f"p{k} d{k}" for k in range(10)) + " b0")
        assert len(evaluate(road(items, breaks=[lunch], count=2), [planned]).unserved) == count
    few, more, most = (fleet.drivers[0].effort for fleet in fleets)
    assert few > 5_000 and most - more == more - few < 30 * 300
