from dataclasses import replace
from math import inf
from pathlib import Path

import pytest

import tdvrp
from tdvrp import InputError, Item, VehicleStatus
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.checker.timing.visits import services as steps_of
from tdvrp.checker.tours import tour_of
from tdvrp.day.quoting.quotes import Quotes
from tdvrp.model.plan import Route
from tdvrp.model.problem import Reload
from tests.day.mornings import NEW, again, morning, services
from tests.support.random_problems import random_problem
from tests.support.small_problems import at, during, road, route

EXAMPLE = Path(__file__).parents[2] / "examples/dispatch/morning.yaml"
WINDOWS = [during(text) for text in ("7:00-7:30", "8:30-9:00", "10:00-11:00", "12:00-13:00")]


def test_each_window_gets_a_price_or_a_reason_and_one_is_booked():
    desk = Quotes(*morning(reload=Reload(0)), now=at("8:15"))
    over, soon, later, noon = desk.quote(NEW, WINDOWS)
    assert (over.cost, over.reason) == (None, "The window is over: it is 08:15.")
    assert soon.cost is None and soon.reason
    assert (later.cost, later.time) == pytest.approx((20, at("10:50")))
    assert (noon.cost, noon.vehicle, noon.tour) == (pytest.approx(90), "van", 1)
    plan = desk.book(later)
    assert plan.cost == pytest.approx(180) and desk.problem.items[-1].id == "new"
    assert services(plan)["delivery", "new"][1].start == pytest.approx(later.time)
    for quote, message in ((noon, "another plan"), (over, "cannot be booked")):
        with pytest.raises(InputError, match=message):
            desk.book(quote)
    with pytest.raises(InputError, match="in the plan already"):
        desk.quote(NEW, WINDOWS)


def test_a_new_address_is_priced_as_if_the_file_had_it(tmp_path):
    problem = tdvrp.read(EXAMPLE)
    plan = tdvrp.solve(problem, iterations=50, workers=1).plan
    desk = Quotes(problem, plan)
    (quote,) = desk.quote(Item("x", size={"kg": 5}), [during("9:00-15:00")], delivery=(47.6, 3.3))
    assert desk.book(quote).cost == pytest.approx(plan.cost + quote.cost)
    for table in ("morning.yaml", "export.csv"):
        (tmp_path / table).write_text((EXAMPLE.parent / table).read_text())
    with (tmp_path / "export.csv").open("a") as file:
        file.write("x,Shop,47.6,3.3,09:00-15:00,5\n")
    read = tdvrp.read(tmp_path / "morning.yaml")
    assert desk.problem.travel.times == pytest.approx(read.travel.times)


@pytest.mark.parametrize("seed", range(12))
def test_a_quote_is_the_cheapest_insertion_that_the_checker_finds(seed):
    features = "windows service capacity pairs pickups_only mixed_fleet fixed_cost overtime"
    whole = random_problem(seed, 7, features.split())
    problem, item = replace(whole, items=whole.items[:-1]), whole.items[-1]
    plan = tdvrp.solve(problem, iterations=20, workers=1).plan
    window = at("9:00"), at("12:00")
    action = "pickup" if item.delivery is None else "delivery"
    whole = replace(whole, items=[*problem.items, replace(item, **{f"{action}_window": [window]})])
    routes, new = routes_of(problem, plan), steps_of(whole, 6)
    spare = [
        k for k, v in enumerate(whole.vehicles) if sum(r.vehicle == k for r in routes) < v.count
    ]
    least = inf
    for each in [*routes, *(Route(kind, []) for kind in spare)]:
        before = evaluate(whole, [each]).tours[0].cost if each.steps else 0.0
        for first in range(len(each.steps) + 1):
            for last in range(first, len(each.steps) + 1):
                old = list(each.steps)
                steps = [*old[:first], new[0], *old[first:last], *new[1:], *old[last:]]
                tour, faults = tour_of(whole, Route(each.vehicle, steps))
                least = least if faults else min(least, tour.cost - before)
    (quote,) = Quotes(problem, plan).quote(item, [window])
    assert (inf if quote.cost is None else quote.cost) == pytest.approx(least, abs=1e-4)


@pytest.mark.parametrize(
    ("item", "windows", "places", "message"),
    [
        (Item("x"), WINDOWS, {}, "needs a pickup or a delivery"),
        (Item("x", delivery=9), WINDOWS, {}, "delivery is 9"),
        (Item("x"), WINDOWS, {"delivery": "moon"}, "no such location"),
        (Item("x"), WINDOWS, {"delivery": (91, 0)}, "latitude"),
        (Item("x", delivery=1), [(2.0, 1.0)], {}, "before it starts"),
        (Item("x", delivery=1, size={"kg": 1}), WINDOWS, {}, "unknown dimension"),
    ],
)
def test_a_bad_order_is_refused(item, windows, places, message):
    with pytest.raises(InputError, match=message):
        Quotes(*morning()).quote(item, windows, **places)


def test_a_quote_is_what_booking_adds_after_changes_and_for_an_order_that_was_left_out():
    problem, plan = morning(count=2, reload=Reload(0))
    cheap = Item("cheap", pickup=4, pickup_service=3600.0, penalty=5.0)
    problem = replace(problem, items=[*problem.items, cheap])
    plan = again(problem, plan, "9:05", vehicles={"1": VehicleStatus(broken=True)}, change_cost=3.0)
    for item, added in ((NEW, 20), (cheap, 60 - 5)):
        desk = Quotes(problem, plan, now=at("9:10"))
        (quote,) = desk.quote(item, [during("9:00-18:00")])
        assert desk.book(quote).cost - plan.cost == pytest.approx(quote.cost) == added


@pytest.mark.parametrize(
    ("kind", "served", "outcome"),
    [
        ("same_vehicle", True, "m x"),
        ("in_order", True, "m x"),
        ("one_of", True, "Its group g is one_of, and m is served."),
        ("one_of", False, "x"),
        ("all_or_none", False, "m x"),
    ],
)
def test_an_order_in_a_group(kind, served, outcome):
    member = Item("m", pickup=2, group="g", penalty=7.0)
    problem = road([Item("far", pickup=4), member], count=2, problem={"groups": {"g": kind}})
    plan = evaluate(problem, [route("p0"), route("p1" if served else "")])
    desk = Quotes(problem, plan)
    (quote,) = desk.quote(Item("x", pickup=3, group="g"), [during("8:00-18:00")])
    if quote.cost is None:
        assert quote.reason == outcome
        return
    booked = desk.book(quote)
    tours = [[s.item for s in tour.stops if s.item in ("m", "x")] for tour in booked.tours]
    assert " ".join(tours[-1] if kind == "in_order" else sorted(tours[-1])) == outcome
    assert booked.cost == pytest.approx(plan.cost + quote.cost)


@pytest.mark.parametrize("seed", range(3))
def test_the_places_that_a_large_plan_passes_over_are_not_the_cheapest(seed, monkeypatch):
    whole = random_problem(seed, 40, "windows service capacity pairs reloads fixed_cost".split())
    problem, windows = replace(whole, items=whole.items[:-5]), WINDOWS[1:]
    plan, costs = tdvrp.solve(problem, iterations=20, workers=1).plan, []
    for stops in (0, inf):
        monkeypatch.setattr("tdvrp.day.quoting.roster.FEW_STOPS", stops)
        desk = Quotes(problem, plan, now=at("8:30"))
        costs.append([q.cost for item in whole.items[-5:] for q in desk.quote(item, windows)])
    assert costs[0] == pytest.approx(costs[1]) and any(costs[0])
