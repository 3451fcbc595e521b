"""Split items during the day: what is loaded stays, the rest is cut anew, and quotes."""

import random
from dataclasses import replace

import pytest

import tdvrp
from tdvrp import Event, Item, Split, Status
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.shares.names import split_part
from tests.support.random_problems import random_problem
from tests.support.small_problems import at, during
from tests.support.yard import amounts, solved, yard

ONE_VAN = {"count": 1, "reload": {"duration": 0}, "depart": "at_shift_start"}


@pytest.fixture(scope="module")
def morning():
    """One van delivers 12 at 9:00, at 11:00 and at 13:00."""
    problem = yard({"size": 36, "split": {"unit": 1}}, van=ONE_VAN)
    return problem, solved(problem)


def replanned(problem, plan, now, *events, **more):
    locked = tdvrp.lock(problem, plan, status=Status(now, events=events, **more))
    later = solved(locked, initial=plan)
    assert not tdvrp.check(problem, later).violations
    return later


def test_the_rest_is_cut_anew_for_smaller_vans(morning, tmp_path):
    problem, plan = morning
    (van,) = problem.vehicles
    small = replace(van, id="small", count=3, capacity={"load": 8}, reload=None, depart="best")
    problem = replace(problem, vehicles=[van, small])
    later = replanned(problem, plan, at("9:30"), Event(at("9:30"), vehicle="van", broken=True))
    assert amounts(problem, later) == {"a": [12, 8, 8, 8]} and not later.unserved
    tdvrp.write_results(problem, later, tmp_path)
    assert not tdvrp.check(problem, tdvrp.read_plan(tmp_path / "solution.json")).violations
    assert read_any_plan(problem, tmp_path / "stops.csv").cost == pytest.approx(later.cost)


def test_an_item_keeps_its_size_once_a_part_is_done(morning):
    problem, plan = morning
    larger = replace(problem, items=[replace(problem.items[0], size={"load": 48})])
    assert amounts(larger, replanned(larger, plan, at("7:00"))) == {"a": [12, 12, 12, 12]}
    with pytest.raises(tdvrp.InputError, match="'a': a part of it is done, so its size cannot"):
        replanned(larger, plan, at("9:30"))


def test_a_driver_is_told_of_another_amount(morning, tmp_path):
    problem, plan = morning
    larger = replace(problem, vehicles=[replace(problem.vehicles[0], capacity={"load": 24})])
    later = replanned(larger, plan, at("9:30"))
    assert [(c.item, c.share) for c in later.changes] == [
        ("a (part 2)", 24 / 36),
        ("a (part 3)", None),
    ]
    tdvrp.write_results(larger, later, tmp_path)
    assert "a (part 2): now 24 of 36" in (tmp_path / "drivers/tour-1.html").read_text()


def test_a_rest_that_finds_no_vehicle_is_still_owed_later(morning):
    problem, plan = morning
    later = replanned(problem, plan, at("9:30"), Event(at("9:30"), vehicle="van", broken=True))
    assert [(entry.item, entry.share) for entry in later.unserved] == [("a (part 2)", 24 / 36)]
    hired = replace(problem, vehicles=[*problem.vehicles, replace(problem.vehicles[0], id="hired")])
    assert amounts(hired, replanned(hired, later, at("10:00"))) == {"a": [12, 12, 12]}


def test_a_report_is_about_the_nearest_part_and_counts_once(morning):
    problem, plan = morning
    failed = Event(at("11:05"), failed="a")
    later = replanned(problem, plan, at("11:30"), failed)
    assert [(entry.item, entry.kind) for entry in later.unserved] == [("a (part 2)", "failed")]
    assert replanned(problem, later, at("11:40"), failed).unserved == later.unserved


def test_a_cancellation_is_of_all_that_lies_ahead(morning):
    problem, plan = morning
    cancelled = Event(at("9:30"), cancelled="a")
    later = replanned(problem, plan, at("9:30"), cancelled)
    for each in (later, replanned(problem, later, at("9:45"), cancelled)):
        assert amounts(problem, each) == {"a": [12]} and not each.unserved


def test_a_quote_fills_the_nearest_tours():
    """Each of two tours has room for 4. That costs 5 minutes each, and a third tour 120."""
    problem = yard({"size": 8}, {"size": 8, "delivery": "B"})
    desk = tdvrp.Quotes(problem, solved(problem))
    order = Item("c", size={"load": 8}, split=Split(1))
    (quote,) = desk.quote(order, [during("8:00-18:00")], delivery="C")
    assert quote.cost == pytest.approx(10)
    booked = desk.book(quote)
    assert amounts(desk.problem, booked) == {"c": [4, 4]}
    assert not tdvrp.check(problem, booked).violations


@pytest.mark.parametrize(("size", "cost"), [(36, 360), (37, None)])
def test_a_quote_for_more_than_a_vehicle_holds(size, cost):
    problem = yard({"size": 12})
    order = Item("c", size={"load": size}, split=True)
    (quote,) = tdvrp.Quotes(problem, solved(problem)).quote(
        order, [during("8:00-18:00")], delivery="C"
    )
    assert quote.cost == pytest.approx(cost) and bool(quote.reason) == (cost is None)


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize("seed", range(6))
def test_no_share_is_lost_or_doubled_in_a_day_of_events(seed):
    rng = random.Random(seed)
    features = {"windows", "capacity", "pairs", "reloads", "split", "service_by_amount", "ids"}
    problem = random_problem(
        seed, 10, features | set(rng.sample(["breaks", "optional", "lifo"], 1))
    )
    plan = solved(problem, 60)
    times = sorted(stop.start + 1 for tour in plan.tours for stop in tour.stops if stop.item)
    for now in sorted(rng.sample(times, 3)):
        tour = rng.choice([tour for tour in plan.tours if len(tour.stops) > 2])
        news = rng.choice([{"delay": 1800.0}, {"delay": 600.0}, {"broken": True}])
        event = Event(now, vehicle=tour.name or str(plan.tours.index(tour) + 1), **news)
        plan = replanned(problem, plan, now, event, freeze=rng.choice([0, 1]))
        shares = {entry.item: entry.share for entry in plan.unserved}
        shares |= {stop.item: stop.share for tour in plan.tours for stop in tour.stops if stop.item}
        for item in (item for item in problem.items if item.split):
            own = [share for name, share in shares.items() if split_part(name)[0] == item.id]
            assert sum(own) == pytest.approx(1)
