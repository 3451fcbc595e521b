"""The morning's van serves a, b, c and d for 20 minutes each, from 8:10, 8:40, 9:10 and 9:40."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import tdvrp
from tdvrp import Event, InputError, InputWarning, Item, Location, Status, VehicleStatus
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.travel.great_circles import great_circles
from tdvrp.model.travel.matrices import Travel
from tests.day.mornings import ORDERS, again, morning, services
from tests.support.small_problems import MINUTE, at, road, route

HEAVY = [replace(order, size={"kg": 2}) for order in ORDERS]


def times(plan):
    """Each stop's start and end in minutes after eight, and its outcome."""
    return {
        item: (*(round((t - at("8:00")) / MINUTE) for t in (s.start, s.departure)), s.outcome)
        for (_, item), (_, s) in services(plan).items()
    }


def test_a_stop_that_ends_late_puts_off_those_after_it():
    new = again(*morning(), "9:25", events=[Event(at("8:50"), done="a")])
    assert list(times(new).values()) == [
        (t, u, None) for t, u in ((10, 50), (60, 80), (90, 110), (120, 140))
    ]


def test_nothing_is_done_unless_it_is_reported_and_later_plans_keep_to_that():
    problem, plan = morning()
    new = again(problem, plan, "9:25", assume="reported", events=[Event(at("8:30"), done="a")])
    assert times(new)["b"] == (85, 105, None)
    assert times(again(problem, new, "10:00"))["b"] == (120, 140, None)
    told = again(problem, new, "9:30", events=[Event(at("9:02"), done="b")])
    assert times(told)["b"] == (42, 62, None) and times(told)["c"][0] == 90


def test_the_state_is_the_same_in_whatever_order_the_events_come():
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    events = [
        Event(at("8:35"), done="a"),
        Event(at("9:10"), failed="b"),
        Event(at("9:50"), done="c"),
    ]
    at_once = again(problem, plan, "9:55", events=events)
    assert times(at_once)["b"] == (45, 70, "failed")
    for order in permutations(events):
        new = plan
        for event in order:
            new = again(problem, new, "9:55", events=[event, event])
        assert times(new) == times(at_once) and new.cost == pytest.approx(at_once.cost)
        assert new.tours[0].stops[-2].load == {"kg": 2} and len(new.log.events) == 3


def test_the_latest_report_says_how_a_visit_went_and_the_first_that_agrees_says_when():
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    failed = again(problem, plan, "8:30", events=[Event(at("8:15"), failed="a")])
    assert [entry.kind for entry in failed.unserved] == ["failed"]
    new = again(problem, failed, "8:45", events=[Event(at(t), done="a") for t in ("8:44", "8:28")])
    assert times(new)["a"] == (10, 28, None) and not new.unserved
    assert services(new)["delivery", "a"][1].load == {"kg": 6}


def test_a_late_report_takes_an_order_back_from_the_van_that_was_to_fetch_it():
    problem, plan = morning(count=2, ids=["one", "two"])
    broken = again(problem, plan, "9:05", vehicles={"one": VehicleStatus(broken=True)})
    assert services(broken)["delivery", "c"][0] == 2
    new = again(problem, broken, "9:10", events=[Event(at("9:04"), done="c")])
    assert services(new)["delivery", "c"][0] == 1 and ("pickup", "c") not in services(new)
    assert services(new)["delivery", "d"][0] == 2 and not new.unserved


def test_a_breakdown_that_is_reported_late_undoes_what_an_earlier_plan_assumed():
    problem, plan = morning(count=2, ids=["one", "two"])
    later = again(problem, plan, "9:45")
    new = again(problem, later, "9:50", events=[Event(at("8:35"), vehicle="one", broken=True)])
    assert [services(new)["delivery", name][0] for name in "abcd"] == [1, 2, 2, 2]


def test_a_cancelled_order_is_not_served_and_stays_aboard():
    problem, plan = morning(HEAVY, capacity={"kg": 8})
    new = again(problem, plan, "9:35", events=[Event(at("8:20"), cancelled="b")])
    for each in (new, tdvrp.solve(problem, initial=new, iterations=20, workers=1).plan):
        assert list(times(each)) == list("acd") and not each.unserved
        assert each.tours[0].stops[-2].load == {"kg": 2}


@pytest.mark.parametrize(("delays", "late"), [((20, 20), 20), ((20, 30), 30), ((20, 0, 10), 30)])
def test_a_stated_delay_is_news_only_by_what_the_plan_has_not_taken_in(delays, late):
    problem, plan = morning()
    for time, minutes in zip(("8:35", "9:05", "9:25"), delays, strict=False):
        plan = again(problem, plan, time, vehicles={"van": VehicleStatus(delay=minutes * MINUTE)})
    assert times(plan)["d"][0] == 100 + late


def test_a_delay_does_not_count_on_top_of_the_report_that_shows_it():
    events = [Event(at("8:50"), done="a"), Event(at("8:55"), vehicle="van", delay=20 * MINUTE)]
    assert times(again(*morning(), "8:55", events=events))["d"][0] == 120


@pytest.mark.parametrize(("freeze", "order"), [(0, "anbcd"), (2, "abncd"), (4, "abcdn")])
def test_frozen_stops_stay_as_they_are(freeze, order):
    problem, plan = morning()
    urgent = Item("n", pickup=1, pickup_window=[(0.0, at("8:00"))], late_per_minute=10.0)
    problem = replace(problem, items=[*ORDERS, urgent])
    new = again(problem, plan, "8:05", freeze=freeze)
    assert "".join(times(new)).replace("na", "an") == order
    assert "".join(times(again(problem, new, "8:06"))) == "".join(times(new))


def test_a_van_that_has_not_left_keeps_its_frozen_stops():
    problem = road(ORDERS[:2], count=2)
    plan = evaluate(problem, [route("d0", "9:00"), route("d1", "9:00")])
    for freeze, tours in ((0, 1), (1, 2)):
        new = again(problem, plan, "8:00", freeze=freeze)
        assert sum(len(tour.stops) > 2 for tour in new.tours) == tours


def street():
    """The morning on coordinates: the stops lie 5 km apart, on a meridian."""
    places = [Location(str(k), 49 + 0.045 * k, 8.0) for k in range(5)]
    km = np.asarray(great_circles(np.array([(each.lat, each.lon) for each in places])))
    van = Vehicle("van", shift=(at("8:00"), at("18:00")))
    problem = Problem(Travel(times=km * 120, distances=km), [van], ORDERS, places)
    return problem, evaluate(problem, [route("d0 d1 d2 d3", "8:00")])


def seen(time, lat, lon=8.0):
    return [Event(at(time), vehicle="van", at=(lat, lon))]


def test_a_position_near_a_stop_does_not_end_its_service():
    new = again(*street(), "8:45", events=seen("8:45", 49.0903))
    assert times(new)["b"] == (40, 60, None) and not new.changes


def test_a_position_on_the_way_keeps_the_past():
    new = again(*street(), "9:10", events=seen("9:08", 49.1125))
    assert times(new)["b"] == (40, 60, None) and times(new)["c"][0] == 73


def test_a_position_wins_over_the_assumed_past_but_not_over_a_report():
    problem, plan = street()
    assumed = again(problem, plan, "9:40")
    with pytest.warns(InputWarning, match="has not yet served b, c, d"):
        new = again(problem, assumed, "9:45", events=seen("9:45", 49.045))
    assert all(times(new)[name][0] >= 115 for name in "bcd")
    with pytest.warns(InputWarning, match="has not yet served d"):
        new = again(problem, assumed, "9:45", events=seen("9:45", 49.045), done=["c"])
    assert times(new)["b"] == (40, 60, None)


def test_on_a_map_a_position_is_on_the_leg_whose_path_it_lies_on():
    problem, plan = street()
    stops, point = list(plan.tours[0].stops), (49.1125, 8.004)
    stops[2] = replace(stops[2], path=[(49.045, 8.0), (49.05, 8.004), point, (49.09, 8.0)])
    mapped = replace(plan, tours=[replace(plan.tours[0], stops=stops)])
    assert times(again(problem, plan, "9:08", events=seen("9:08", *point)))["b"][0] == 40
    with pytest.warns(InputWarning, match="has not yet served b"):
        new = again(problem, mapped, "9:08", events=seen("9:08", *point))
    assert times(new)["b"][0] > 68 and not tdvrp.check(problem, new).violations


def test_a_van_that_is_seen_on_its_first_leg_has_left_early_with_its_stock():
    problem = street()[0]
    plan = evaluate(problem, [route("d0 d1 d2 d3", "9:00")])
    new = again(problem, plan, "8:56", events=seen("8:55", 49.0225))
    assert round(new.tours[0].stops[0].start) == at("8:50") and times(new)["a"][0] == 60


def test_a_fix_far_away_is_passed_over():
    problem, plan = street()
    with pytest.warns(InputWarning, match="position at 08:45 is passed over"):
        new = again(problem, plan, "8:45", events=seen("8:45", 0.0, 0.0))
    assert new.cost == pytest.approx(plan.cost)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (Event(0.0), "needs one of done"),
        (Event(0.0, done="a", failed="b"), "needs one of done"),
        (Event(0.0, broken=True), "needs its 'vehicle'"),
        (Event(0.0, done="z"), "done names z"),
        (Event(0.0, picked_up="a"), "has no pickup"),
        (Event(0.0, done="a", vehicle="bike"), "no vehicle 'bike'"),
        (Event(at("9:30"), done="a"), "it is 09:00, but an event is at 09:30"),
    ],
)
def test_an_event_that_cannot_be_true_is_refused(event, message):
    with pytest.raises(InputError, match=message):
        tdvrp.lock(*morning(), status=Status(at("9:00"), events=[event]))


def test_reports_on_an_item_with_two_stops():
    problem = road([Item("x", pickup=1, delivery=4), Item("y", pickup=2)])
    plan = evaluate(problem, [route("p0 p1 d0", "8:00")])
    failed = again(problem, plan, "8:15", events=[Event(at("8:12"), failed="x")])
    assert ("delivery", "x") not in services(failed)
    done = again(problem, failed, "8:50", events=[Event(at("8:45"), done="x")])
    assert not done.unserved and services(done)["delivery", "x"][1].departure == at("8:45")
    events = [Event(at("8:10"), picked_up="x"), Event(at("8:15"), cancelled="x")]
    cancelled = again(problem, plan, "8:15", events=events)
    assert again(problem, cancelled, "9:30").cost == cancelled.cost == pytest.approx(40)
