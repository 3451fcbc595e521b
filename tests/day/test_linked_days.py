"""Links and staff once the day is under way."""

from dataclasses import replace

import pytest

import tdvrp
from tdvrp import Event, Item, Link, VehicleStatus
from tdvrp.checker.evaluation import evaluate
from tests.day.mornings import again, services
from tests.support.random_problems import mixed_features
from tests.support.simulated_days import simulate
from tests.support.small_problems import MINUTE, at, during, road, route

pytestmark = pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
HOUR = 60 * MINUTE
LIFT = Item("lift", delivery=4, delivery_service=20 * MINUTE, staff=2)


def lifting(lift=LIFT):
    """Two vans set out at 8:00, and meet at 8:40."""
    problem = road([lift], count=2)
    return problem, evaluate(problem, [route("d0", "8:00"), route("d1", "8:00")])


def starts(plan):
    return {item: stop.start for (_, item), (_, stop) in services(plan).items()}


@pytest.mark.parametrize("windows", [[], [during("8:00-8:45")]])
def test_a_carer_waits_for_one_who_is_delayed(windows):
    problem, plan = lifting(replace(LIFT, delivery_window=windows))
    new = again(problem, plan, "8:20", vehicles={"2": VehicleStatus(delay=30 * MINUTE)})
    assert list(starts(new).values()) == pytest.approx([at("9:10")] * 2, abs=1)
    assert len(new.forced) == 2 * len(windows) and "together" not in " ".join(new.forced)


def test_one_who_is_too_late_for_a_service_that_has_begun_still_comes():
    problem, plan = lifting()
    new = again(problem, plan, "8:45", vehicles={"2": VehicleStatus(delay=30 * MINUTE)})
    assert starts(new)["lift"] == at("8:40") < starts(new)["lift (staff 2)"]
    assert any("must start together with lift" in sentence for sentence in new.forced)


def test_the_next_dose_follows_the_real_time_of_the_last():
    doses = [Item(name, delivery=1, delivery_service=10 * MINUTE) for name in ("one", "two")]
    problem = road(doses, problem={"links": [Link("one", "two", 2 * HOUR, 3 * HOUR)]})
    plan = evaluate(problem, [route("d0 d1", "8:00")])
    assert starts(plan)["two"] == at("10:10")
    delayed = again(problem, plan, "8:05", vehicles={"1": VehicleStatus(delay=25 * MINUTE)})
    times = starts(again(problem, delayed, "9:00"))
    assert times == pytest.approx({"one": at("8:35"), "two": at("10:35")})


def test_an_event_is_about_all_of_the_staff():
    problem, plan = lifting()
    new = again(problem, plan, "8:20", events=[Event(at("8:15"), cancelled="lift")])
    assert not services(new) and not new.unserved and not new.forced


def test_an_alternative_that_is_not_needed_takes_its_staff_and_partners_with_it():
    items = [Item("near", delivery=1, group="g"), replace(LIFT, group="g"), Item("x", delivery=2)]
    problem = road(
        items, count=2, problem={"groups": {"g": "one_of"}, "links": [Link("lift", "x")]}
    )
    new = again(problem, evaluate(problem, [route("d0", "8:00")]), "8:15")
    assert list(starts(new)) == ["near"] and not new.forced
    assert [(entry.item, "linked with lift" in entry.reason) for entry in new.unserved] == [
        ("x", True)
    ]


def test_a_quote_is_for_all_of_the_staff():
    problem, plan = lifting()
    desk = tdvrp.Quotes(problem, plan)
    bath = Item("bath", delivery=2, delivery_service=15 * MINUTE, staff=2)
    (quote,) = desk.quote(bath, [during("9:00-10:00")])
    assert (quote.cost, quote.time) == pytest.approx((30, at("9:20")))
    (refused,) = desk.quote(replace(bath, staff=3), [during("9:00-10:00")])
    assert "needs 3 vehicles at once" in refused.reason
    booked = desk.book(quote)
    assert starts(booked)["bath (staff 2)"] == quote.time
    assert not tdvrp.check(problem, booked).violations


def test_a_quote_keeps_the_times_at_which_others_meet():
    problem, plan = lifting()
    early = Item("early", delivery=1, delivery_service=15 * MINUTE)
    (quote,) = tdvrp.Quotes(problem, plan).quote(early, [during("8:00-8:20")])
    assert quote.cost is None and "other stops need it to start by 08:40" in quote.reason


def test_a_quote_for_visits_with_staff_keeps_each_driver():
    problem = road(
        [Item("a", delivery=1, day=2)], ids=["A", "B", "C"], count=3, problem={"days": 3}
    )
    desk = tdvrp.Quotes(problem, tdvrp.solve(problem, iterations=20, workers=1).plan)
    (quote,) = desk.quote(replace(LIFT, visits=2, same_vehicle=True), [during("9:00-12:00")])
    booked = desk.book(quote)
    assert len(services(booked)) == 5 and not tdvrp.check(problem, booked).violations


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_a_day_of_events_with_links(seed):
    simulate(seed, 7, 20, mixed_features(seed) | {"links", "staff"})
