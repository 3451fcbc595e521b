from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.model.problem import ANYWHERE, Break, Item, Location, Overtime, Reload, Vehicle
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tdvrp.model.validation import travel as travel_validation
from tdvrp.model.validation.problem import validate
from tests.support.random_problems import FEATURES, random_problem
from tests.support.small_problems import road

A, PAIR = Item("a", delivery=1), Item("p", pickup=0, delivery=1)
ONES = np.ones((2, 2))
SECOND_ARC = np.array([0, 0, 2, 2, 2])


def item(**fields):
    return road([replace(A, **fields)], capacity={"kg": 1})


def van(**fields):
    return road([A, PAIR], **fields)


def travel(**fields):
    return road([A], travel=Travel(**fields))


def whole(**fields):
    return replace(road([A]), **fields)


def matrix(value):
    return np.array([[0.0, value], [1.0, 0.0]])


def points(*rows):
    return travel(offsets=SECOND_ARC, points=np.array(rows, float))


def profile(boundaries, speeds, **fields):
    return travel(times=ONES, boundaries=np.array(boundaries), speeds=np.array(speeds), **fields)


def tolls(*rows):
    return travel(times=ONES, tolls=StepMatrix(SECOND_ARC, np.array(rows, float)))


LOCKED = Vehicle("one", first_stops=[("delivery", "a")])
FAULTS = {
    "none of them": travel(),
    "has times, speeds": travel(times=ONES, speeds=ONES),
    "float64, not of list": travel(times=[[0, 1], [1]]),
    "shape 2 x 2, not 2 x 3": travel(times=np.ones((2, 3))),
    "12,001 locations": travel(times=np.broadcast_to(1.0, (12_001, 12_001))),
    "from 0 to 1: the travel time is nan": travel(times=matrix(nan)),
    "the travel time is -1": travel(times=matrix(-1)),
    "the distance is -1": travel(times=ONES, distances=matrix(-1)),
    "a travel time, but no distance": travel(times=ONES, distances=matrix(inf)),
    "arrival time decrease": points((0, 9), (1, 8)),
    "departs earlier": points((1, 8), (0, 9)),
    "arrives before it departs": points((0, 1), (5, 4)),
    "not a finite number": points((0, 1), (5, inf)),
    "to its 3 rows": points((0, 1), (1, 2), (2, 3)),
    "must rise from 0": travel(offsets=np.array([0, 2, 1, 2, 2]), points=ONES),
    "shape 5, not 6": travel(offsets=np.array([0, 0, 2, 2, 2, 2]), points=ONES),
    "rising times": profile([1.0, 1.0], [[1.0, 1.0]]),
    "speeds[0, 1] is 0": profile([0.0, 1.0], [[1.0, 0.0]]),
    "the class is 1": profile([0.0], [[1.0]], classes=np.ones((2, 2), np.uint8)),
    "negative value": tolls((0, 1), (1, -1)),
    "not later than the row before": tolls((1, 1), (1, 2)),
    "the problem has 5": whole(vehicles=[Vehicle("v", travel=Travel(ONES))]),
    "but 1 are listed": whole(locations=[Location("x")]),
    "lat is 91": whole(locations=[Location(str(k), 91, 0) for k in range(5)]),
    "no vehicles": whole(vehicles=[]),
    "2 items have this id": whole(items=[A, A]),
    "50,001 items": whole(items=[A] * 50_001),
    "64 categories": whole(incompatible=[("x", str(k)) for k in range(63)]),
    "unknown item 'z'": whole(unreachable={"z": "far"}),
    "hour is 0": whole(hour=0),
    "id must be text": item(id=7),
    "delivery is 5": item(delivery=5),
    "delivery is -1": item(delivery=ANYWHERE),
    "delivery is 1.0": item(delivery=1.0),
    "a pickup or a delivery": item(delivery=None),
    "but no pickup": item(pickup_window=[(0, 1)]),
    "list of pairs": item(delivery_window=(0, 1)),
    "before it starts": item(delivery_window=[(2, 1)]),
    "delivery_window is nan": item(delivery_window=[(0, nan)]),
    "delivery_service is inf": item(delivery_service=inf),
    "size.kg is -1": item(size={"kg": -1}),
    "size must map": item(size=3),
    "capacity 'kgs' (there are kg)": item(size={"kgs": 1}),
    "sum of all sizes": road(
        [replace(i, size={"kg": 9e11}) for i in (A, PAIR)], capacity={"kg": 1}
    ),
    "needs must be a list": item(needs="cold"),
    "unknown vehicle 'bus'": item(vehicles=["bus"]),
    "unknown vehicle 'car'": item(delivery_service_by_vehicle={"car": 1}),
    "release is inf": item(release=inf),
    "penalty must be a number": item(penalty="5"),
    "deadline_costs must rise": item(deadline_costs=[(0, 1), (-1, 2)]),
    "start is 5": van(start=5),
    "count is -1": van(count=-1),
    "end of shift is inf": van(shift=(0, inf)),
    "unknown rule 'late'": van(depart="late"),
    "unknown rule 'fifo'": van(sorting=["fifo"]),
    "has max_km": van(travel=Travel(ONES), max_km=5),
    "has cost_per_km": van(travel=Travel(ONES), cost_per_km=5),
    "overtime.after is -1": van(overtime=Overtime(-1, 1)),
    "reload.at is -1": van(reload=Reload(ANYWHERE)),
    "reload must be of type Reload": van(reload={"at": 0}),
    "overtime must be of type Overtime": van(overtime=30),
    "breaks must be a list": van(breaks=Break(1, (0, 1))),
    "each break must be of type Break": van(breaks=[(1, (0, 1))]),
    "shift must be a pair of numbers": van(shift="08:00-18:00"),
    "31 breaks": van(breaks=[Break(1, (0, 1))] * 31),
    "17 dimensions": van(capacity={str(k): 1 for k in range(17)}),
    "count 1": van(count=2, first_stops=[("delivery", "a")]),
    "before its pickup": van(first_stops=[("delivery", "p")]),
    "comes twice": van(first_stops=[("delivery", "a")] * 2),
    "has no pickup": van(first_stops=[("pickup", "a")]),
    "too many reloads": van(first_stops=[("reload", "")]),
    "starts anywhere": van(start=ANYWHERE, first_stops=[("delivery", "a")]),
    "also locked to 'one'": whole(vehicles=[LOCKED, replace(LOCKED, id="two")]),
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_is_refused_with_its_cause(words):
    with pytest.raises(InputError) as refusal:
        validate(FAULTS[words])
    assert words in str(refusal.value)


def test_every_breakpoint_is_seen_whatever_the_chunks(monkeypatch):
    monkeypatch.setattr(travel_validation, "CHUNK", 4)
    good = np.tile([(0.0, 5.0), (1.0, 6.0), (2.0, 7.0)], (4, 1))
    offsets = np.arange(0, 13, 3)
    validate(travel(offsets=offsets, points=good))
    for row in np.flatnonzero(good[:, 0]):
        bad = good.copy()
        bad[row, 1] = 4
        with pytest.raises(InputError, match="from {} to {}".format(*divmod(row // 3, 2))):
            validate(travel(offsets=offsets, points=bad))


@pytest.mark.parametrize("feature", sorted(FEATURES))
def test_random_problems_are_valid_and_each_feature_changes_them(feature):
    base = {"windows", "capacity"} - {feature}
    changed = False
    for seed in range(6):
        problem = random_problem(seed, 8, base | {feature})
        validate(problem)
        changed |= repr(problem) != repr(random_problem(seed, 8, base))
    assert changed


@pytest.mark.parametrize("times", [[[0, 7], [1, 0]], np.array([[0, 7], [1, 0]])])
def test_lists_and_whole_numbers_are_taken_as_travel_times(times):
    problem = travel(times=times)
    validate(problem)
    assert problem.travel.times.dtype == np.float64 and problem.travel.times[0, 1] == 7
