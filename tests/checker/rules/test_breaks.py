"""Breaks that repeat, interrupt, are unpaid or must be empty, on a straight road."""

from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.errors import InputError
from tdvrp.model.parts.vehicle import SoFar
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Item, Location, Step
from tests.support.small_problems import MINUTE, at, during, road

FAR = Item("far", delivery=4)
JOB = replace(FAR, delivery_service=100 * MINUTE)
PAIR = Item("pair", pickup=1, delivery=3, pickup_service=10 * MINUTE)
WHEEL = Break(15 * MINUTE, after_driving=50 * MINUTE)
WORK = Break(15 * MINUTE, after_work=100 * MINUTE, during=["service"])
LUNCH = Break(15 * MINUTE, during("8:30-9:00"), during=["driving", "service"])
P, D, REST = Step("pickup"), Step("delivery"), Step("break")


def on_road(share, index=0):
    return Step("break", index, False, share)


def in_service(share, index=0):
    return Step("break", index, True, share)


def planned(item, breaks, steps, **van):
    problem = road([item], breaks=breaks, **van)
    return problem, evaluate(problem, [Route(0, steps, at("8:00"))])


FEASIBLE = {
    "at the last moment": (FAR, [WHEEL], [D, on_road(0.25)], 95),
    "beside a stop": (FAR, [WHEEL], [D, REST], 95),
    "twice in a leg": (FAR, [WHEEL], [D, on_road(0.25), on_road(0.5)], 110),
    "a longer one counts": (FAR, [WHEEL, replace(WORK, duration=1200)], [D, Step("break", 1)], 100),
    "unpaid in a job": (JOB, [replace(WORK, paid=False)], [in_service(0.6), D], 180),
    "other breaks are no work": (JOB, [WORK, LUNCH], [on_road(0.9, 1), in_service(0.6), D], 210),
    "a window in a job": (JOB, [LUNCH], [in_service(0.2), D], 195),
    "empty before boarding": (PAIR, [replace(WHEEL, empty=True)], [on_road(1.0), P, D], 85),
}


@pytest.mark.parametrize("name", FEASIBLE)
def test_feasible_routes_come_back_from_their_plans(name):
    *arguments, cost = FEASIBLE[name]
    problem, plan = planned(*arguments)
    assert (plan.cost, plan.violations) == (pytest.approx(cost), [])
    assert routes_of(problem, plan)[0].steps == arguments[2]
    assert check(problem, plan) == plan


FAULTS = [
    (FAR, [WHEEL], [D], "by 09:20 it has driven for 1 h 20 min without the break"),
    (FAR, [WHEEL], [D, on_road(0.3)], "driven for 52 min"),
    (FAR, [WHEEL, LUNCH], [D, Step("break", 1)], "driven for 1 h 20 min"),
    (FAR, [WHEEL, replace(WORK, duration=60)], [D, Step("break", 1)], "driven for 1 h 20 min"),
    (JOB, [WORK], [in_service(0.7), D], "worked for 1 h 50 min"),
    (FAR, [WORK], [on_road(0.5), D], "may not interrupt driving"),
    (JOB, [WHEEL], [in_service(0.5), D], "may not interrupt service"),
    (FAR, [LUNCH], [on_road(0.5), D], "at 08:20, before its window opens"),
    (JOB, [LUNCH], [in_service(0.3), D], "starts at 09:10, 10 min after its window closes"),
    (PAIR, [replace(WHEEL, empty=True)], [P, REST, D], "empty, but it carries pair"),
    (PAIR, [replace(WORK, empty=True)], [in_service(0.5), P, D], "empty, but it carries pair"),
]


@pytest.mark.parametrize("case", FAULTS, ids=[case[3] for case in FAULTS])
def test_fault(case):
    (violation,) = planned(*case[:3])[1].violations
    assert case[3] in violation


def test_interruptions_among_the_stops():
    rests = [replace(WORK, paid=False), LUNCH]
    _, plan = planned(JOB, rests, [on_road(0.75, 1), in_service(0.6), D])
    seen = [(s.action, s.during, s.location, s.start, s.km, s.unpaid) for s in plan.tours[0].stops]
    assert seen[1:4] == [
        ("break", "driving", None, at("8:30"), 0, None),
        ("delivery", None, "4", at("8:55"), 20, None),
        ("break", "service", "4", at("9:55"), 0, 15 * MINUTE),
    ]
    assert plan.tours[0].stops[2].departure == at("10:50")


def test_the_rest_of_a_leg_takes_its_share_of_the_time_then_and_parking_is_no_driving():
    travel = replace(road([]).travel, boundaries=np.array([0, at("8:45")]))
    travel = replace(travel, speeds=np.array([[1.0, 2.0]]))
    places = {"locations": [Location(str(k), parking=300.0 * (k == 4)) for k in range(5)]}
    van = {"travel": travel, "problem": places, "max_driving": 55 * MINUTE}
    _, plan = planned(FAR, [WHEEL], [on_road(0.75), D], **van)
    assert plan.tours[0].stops[2].arrival == pytest.approx(at("8:55")) and not plan.violations


def test_an_unpaid_break_earns_no_extra_wages():
    rests, wages = [replace(WHEEL, paid=False)], [(at("8:45"), 60.0)]
    assert planned(FAR, rests, [D, REST], extra_per_hour=wages)[1].tours[0].costs["wages"] == 40


def test_hours_from_earlier_in_the_day_count():
    _, plan = planned(FAR, [WHEEL], [D, REST], so_far=SoFar(["far"], driving=[11 * MINUTE]))
    assert "driven for 51 min" in plan.violations[0]


def test_retiming_moves_a_break_that_slower_traffic_makes_too_late():
    problem, plan = planned(FAR, [WHEEL], [D, on_road(0.25)])
    slower = replace(problem, travel=replace(problem.travel, times=problem.travel.times * 1.2))
    retimed = check(slower, plan, retime=True)
    assert (retimed.cost, retimed.violations) == (pytest.approx(96 + 15), [])


@pytest.mark.parametrize(
    "steps",
    [
        [on_road(0.5), on_road(0.25), D],
        [in_service(0.5), on_road(0.7), D],
        [on_road(0.5), REST, D],
        [D, in_service(0.5)],
        [on_road(1.5), D],
        [D._replace(not_before=0.0)],
    ],
)
def test_a_route_that_cannot_be_timed_is_bad_input(steps):
    with pytest.raises(InputError, match="tour 1"):
        planned(JOB, [WHEEL], steps)
