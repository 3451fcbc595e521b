"""What has happened, and what each driver is told."""

from dataclasses import replace
from pathlib import Path

import tdvrp
from tdvrp.model.events import Change
from tdvrp.model.plan import Unserved
from tdvrp.report.drivers.entries import SheetEntries
from tests.support.planned_day import HOUR, breakdown, day, news_of, night_shift, plan_of, with_stop


def test_each_driver_hears_of_the_own_changes_with_the_next_one_first():
    problem, plan = night_shift()
    changes = [
        Change("a", "delivery", 1, 2, 24 * HOUR, 25 * HOUR),
        Change("e", "delivery", 1, 1, 25 * HOUR, 25.5 * HOUR),
        Change("b", "pickup", 1, 1, 23 * HOUR, 23.5 * HOUR),
        Change("c", "delivery", None, 2, None, 23 * HOUR),
        Change("d", "delivery", 1, None, 23 * HOUR, None),
    ]
    news = news_of(problem, replace(plan, changes=changes))
    first, second = news.names
    assert news.instructions(1) == [
        "Do not deliver d: taken out.",
        "Collect b: now at 23:30, not 23:00. 1 later stop moves too.",
        f"Do not deliver a: {second} does that.",
    ]
    assert news.instructions(2) == [
        "Deliver c: new, at 23:00.",
        f"Deliver a: instead of {first}, at 01:00 +1.",
    ]


def test_stops_that_go_to_one_other_driver_are_told_in_one_line():
    problem, plan = night_shift()
    changes = [Change(item, "delivery", 1, 2, 24 * HOUR, 25 * HOUR) for item in "ac"]
    news = news_of(problem, replace(plan, changes=changes))
    assert news.instructions(1) == [f"Do not deliver a, c: {news.names[1]} does that."]


def test_a_new_order_of_the_stops_is_pointed_out():
    changes = [
        Change("flour", "delivery", 1, 1, 9 * HOUR, 8 * HOUR),
        Change("books", "delivery", 1, 1, 8 * HOUR, 9 * HOUR),
    ]
    (text,) = news_of(day(), replace(plan_of(day()), changes=changes)).instructions(1)
    assert text.endswith("1 later stop moves too. The order of the stops has changed.")


def test_after_a_breakdown_both_drivers_know_whom_to_meet():
    news = news_of(*breakdown())
    assert [[event.label for event in news.events(tour)] for tour in (1, 2)] == [
        ["broken down", "failed stop"],
        ["extra tour"],
    ]
    assert news.instructions(1) == [
        "Your tour ends with the breakdown at 50.01500, 7.00000.",
        "Wait for HD-2, due at 09:10, and hand over books (School, 4.5 kg).",
        "Do not try the delivery of flour (25 kg) again.",
        "Nobody collects flour (25 kg): ask the dispatcher what to do.",
    ]
    assert news.instructions(2) == [
        "This is an extra tour. It starts at 09:00 from depot.",
        "At 09:10 meet HD-1, broken down at 50.01500, 7.00000, and take over books "
        "(School, 4.5 kg).",
    ]


def test_a_failed_delivery_goes_back_to_the_depot():
    plan = replace(plan_of(day()), now=8.5 * HOUR, unserved=[Unserved("flour", "", "failed")])
    plan = with_stop(with_stop(plan, 0, loaded=["flour", "books"]), 1, outcome="failed")
    told = news_of(day(), plan).instructions(1)
    assert told[-1] == "Keep flour (25 kg) aboard, and unload at depot at 09:01."


def test_a_real_replan_tells_of_a_meeting_and_of_a_cancelled_order():
    problem = tdvrp.read(Path(__file__).parents[2] / "examples" / "dispatch" / "morning.yaml")
    morning = tdvrp.solve(problem, iterations=50, workers=1).plan
    broken, other = sorted(morning.tours, key=lambda tour: -len(tour.stops))[:2]
    cancelled = [stop.item for stop in other.stops if stop.item][-1]
    now = max(tour.stops[1].departure for tour in (broken, other)) + 60
    events = [
        tdvrp.Event(now, vehicle=broken.name, at=(47.63, 3.29), broken=True),
        tdvrp.Event(now, cancelled=cancelled),
    ]
    problem = tdvrp.lock(problem, morning, status=tdvrp.Status(now, events=events))
    news = news_of(problem, tdvrp.solve(problem, initial=morning, iterations=50, workers=1).plan)
    meeting = news.meetings[0]
    assert news.names[meeting.giver - 1] == broken.name
    takeovers = [e for e in SheetEntries(news).of(meeting.taker) if e.task.startswith("Take over")]
    assert takeovers and all(e.navigation.endswith("47.630000%2C3.290000") for e in takeovers)
    told = " ".join(news.instructions(news.names.index(other.name) + 1))
    assert f"not deliver {cancelled}: cancelled." in told and f"Keep {cancelled} (" in told


def test_a_delay_that_an_event_reported_is_told():
    problem = tdvrp.read(Path(__file__).parents[2] / "examples" / "dispatch" / "morning.yaml")
    morning = tdvrp.solve(problem, iterations=20, workers=1).plan
    time = morning.tours[0].stops[1].departure + 60
    events = [tdvrp.Event(time, vehicle=morning.tours[0].name, delay=120)]
    problem = tdvrp.lock(problem, morning, status=tdvrp.Status(time + 300, events=events))
    news = news_of(problem, tdvrp.solve(problem, initial=morning, iterations=5, workers=1).plan)
    assert ("delayed", "It runs 2 min behind.") in news.events(1)
    assert "delayed" not in [event.label for event in news.events(2)]
