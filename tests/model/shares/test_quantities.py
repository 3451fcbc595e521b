"""Split items and service by the amount: files, plans worked out by hand, verdicts and results."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tdvrp
from tdvrp import Service, Split
from tdvrp.errors import InputError
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.packing.instance import pack
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.shares.room import with_spare_parts
from tdvrp.search.recombination.bundles import bundled, vehicles_of
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.state.candidate import Itinerary
from tests.support.brute_force.optimum import rank
from tests.support.brute_force.shares import split_optimum, tiny_problem
from tests.support.fuzzing import refused_share
from tests.support.yard import VAN, amounts, solved, yard

SAMPLE = Path(__file__).parents[2] / "samples/solution-2-parts.json"
RELOADING = {"count": 1, "reload": {"duration": 0}}


def test_three_orders_fill_two_vans():
    """Each takes two thirds of a van. Whole, they need three tours of two hours."""
    whole, split = (
        [{"delivery": at, "size": 8, "split": s} for at in "ABC"] for s in (False, True)
    )
    assert solved(yard(*whole)).cost == pytest.approx(360)
    plan = solved(yard(*split))
    assert plan.cost == pytest.approx(250)
    assert sorted(map(sorted, amounts(yard(*split), plan).values())) == [[4, 4], [8], [8]]


@pytest.mark.parametrize("van", [{}, RELOADING], ids=["vans", "reloads"])
@pytest.mark.parametrize(
    "places",
    [{}, {"pickup": "A", "delivery": None}, {"pickup": "D"}],
    ids=["stock", "pickup", "pair"],
)
def test_an_order_larger_than_any_vehicle(places, van):
    problem = yard({"size": 30, "split": {"unit": 1}} | places, van=van)
    plan = solved(problem)
    assert plan.cost == pytest.approx(360) and not tdvrp.check(problem, plan).violations
    assert sum(amounts(problem, plan)["a"]) == 30 and len(amounts(problem, plan)["a"]) == 3


@pytest.mark.parametrize(
    ("size", "split", "expected"),
    [
        (25, {"least": 8}, [8, 8, 9]),
        (21, {"unit": 5}, [10, 11]),
        (24, {"most_visits": 2}, [12, 12]),
        (3, {"unit": 5, "least": 5}, [3]),
    ],
)
def test_terms_that_leave_one_cut(size, split, expected):
    problem = yard({"size": size, "split": {"unit": 1} | split})
    assert sorted(amounts(problem, solved(problem))["a"]) == expected


def test_the_tightest_dimension_and_the_returns_limit_a_part():
    van = {"capacity": {"pallets": 12, "kg": 1000}}
    heavy = yard({"size": {"pallets": 8, "kg": 2000}, "split": {"unit": 1}}, van=van)
    assert amounts(heavy, solved(heavy)) == {"a": [4, 4]}
    empties = yard({"size": 6, "returns": 24, "split": {"unit": 1}})
    assert amounts(empties, solved(empties)) == {"a": [3, 3]}


def test_one_van_spreads_an_order_over_its_days():
    order = {"size": 24, "split": True, "days": "Tue-Wed"}
    plan = solved(yard(order, van={"count": 1}, date="2030-01-07", days=4))
    assert [(tour.day, tour.stops[1].share) for tour in plan.tours] == [(2, 0.5), (3, 0.5)]


def test_each_visit_pays_the_base_and_its_own_amount():
    service = {"base": "4min", "per": "30s"}
    orders = [{"size": 24, "split": True}, {"size": 2, "delivery": "B"}]
    problem = yard(*(each | {"delivery_service": service} for each in orders))
    assert problem.items[1].delivery_service == Service(240, {"load": 30})
    for stop in (stop for tour in solved(problem).tours for stop in tour.stops if stop.item):
        size = 2 if stop.share is None else 24 * stop.share
        assert stop.departure - stop.start == pytest.approx(240 + 30 * size)
    assert solved(problem).cost == pytest.approx(360 + 5 + 3 * 4 + 13 - 5)


def test_time_limits_a_part_too():
    """Two hours of driving leave one for unloading, which is six units."""
    order = {"size": 12, "split": {"unit": 1}, "delivery_service": {"per": "10min"}}
    problem = yard(order, van={"max_duration": "3h"})
    assert amounts(problem, solved(problem)) == {"a": [6, 6]}


@pytest.mark.parametrize(("penalty", "cost"), [(239, 239), (241, 240)])
def test_an_optional_order_is_served_in_full_or_not_at_all(penalty, cost):
    plan = solved(yard({"size": 20, "split": True, "penalty": penalty}))
    assert plan.cost == pytest.approx(cost)
    assert [(u.item, u.kind) for u in plan.unserved] == [("a", "not_worth_it")] * (penalty < 240)


@pytest.mark.parametrize(
    ("split", "van", "words"),
    [
        ({"most_visits": 2}, {}, "it is 30 and a vehicle holds 12, but it may get only 2 visits"),
        ({"least": 11}, {}, "no visit may take less than 11"),
        ({"unit": 15}, {}, "its least share, 15"),
        (True, {"count": 2}, "all trips that may carry it hold 24"),
        (True, {"max_duration": "1h"}, "Impossible on any vehicle"),
        (True, RELOADING | {"max_duration": "5h"}, "Tried in 3 equal parts"),
    ],
)
def test_reasons(split, van, words):
    (entry,) = solved(yard({"size": 30, "split": split}, van=van)).unserved
    assert entry.item == "a" and words in entry.reason
    assert (entry.kind == "impossible") == ("equal parts" not in words)


@pytest.mark.parametrize(
    ("keys", "top", "words"),
    [
        ({"group": "g"}, {"groups": {"g": "one_of"}}, r"\(split\): an item in a group"),
        ({"visits": 2}, {"date": "2030-01-07", "days": 3}, "several visits cannot be split"),
        ({"staff": 2}, {}, "'staff'"),
        ({}, {"links": [{"first": "a", "then": "b"}]}, "which visit it means"),
        ({}, {"van": {"count": 1, "first_stops": ["delivery a"]}}, "first_stops"),
        ({"split": {"unit": 0}}, {}, "unit of 'split'"),
        ({"split": {"most_visits": 0}}, {}, "most_visits"),
        ({"delivery_service": {"per": {"crates": "1min"}}}, {}, "crates"),
    ],
)
def test_contradictions_are_named(keys, top, words):
    with pytest.raises(InputError, match=words):
        yard({"size": 30, "split": True} | keys, {"size": 1}, **top)


def test_no_item_may_have_the_id_of_a_part():
    with pytest.raises(InputError, match="id of a part of 'a'"):
        yard({"size": 30, "split": True}, {"id": "a (part 2)", "size": 1})


def test_columns_and_the_writer(tmp_path):
    (tmp_path / "orders.csv").write_text(
        "id,delivery,size,split.unit,split.least,delivery_service.base,delivery_service.per.load\n"
        "a,A,30,2,4,5min,20s\nb,B,3,,,,\n"
    )
    problem = yard(items="orders.csv", folder=tmp_path)
    terms = [(item.split, item.delivery_service) for item in problem.items]
    assert terms == [(Split(2, 4), Service(300, {"load": 20})), (None, 0)]
    tdvrp.write_problem(problem, tmp_path / "problem.yaml")
    assert fingerprint(tdvrp.read(tmp_path / "problem.yaml")) == fingerprint(problem)


@pytest.fixture
def results(tmp_path):
    problem = yard(
        {"size": 20, "split": {"unit": 2, "least": 8, "most_visits": 3}}, van={"capacity": 10}
    )
    tdvrp.write_results(problem, plan := solved(problem), tmp_path)
    return problem, plan, tmp_path


def test_results_have_the_users_id_and_the_amounts(results):
    problem, plan, folder = results
    tours = json.loads((folder / "solution.json").read_text())["tours"]
    stops = [tour["stops"][1] for tour in tours]
    assert [(s["item"], s["part"], s["share"]) for s in stops] == [("a", 1, 0.5), ("a", 2, 0.5)]
    assert tdvrp.read_plan(folder / "solution.json").tours[1].stops[1].item == "a (part 2)"
    assert all(
        "10 of 20" in (folder / n).read_text() for n in ("drivers/tour-2.html", "report.html")
    )
    assert read_any_plan(problem, folder / "stops.csv").cost == plan.cost


def test_a_stored_plan_with_parts(results):
    stored = tdvrp.read_plan(SAMPLE)
    assert [stop.share for stop in stored.tours[1].stops] == [None, 0.5, None]
    assert not tdvrp.check(results[0], stored).violations


def edited(results, *changes):
    """Check the table after these cells of its deliveries are changed. A third adds a tour."""
    problem, _, folder = results
    with (folder / "stops.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["item"]]
    rows.append(rows[1] | {"tour": "3", "part": ""})
    with (folder / "edited.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | change for row, change in zip(rows, changes, strict=False))
    return tdvrp.check(problem, read_any_plan(problem, folder / "edited.csv")).violations


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([10], "a gets 10 of its 20."),
        ([10, 10, 10], "a gets 30 of its 20."),
        ([8, 6, 6], "a has a visit with 6, but least is 8."),
        ([9, 11], "a has a visit with 9, but its unit is 2."),
        ([8, 12], "it carries 12 at its start"),
    ],
)
def test_the_checker_judges_an_edited_cut(results, parts, words):
    faults = edited(results, *({"amount": amount, "share": ""} for amount in parts))
    assert any(words in fault for fault in faults)


def test_a_share_as_a_spreadsheet_shows_it(results):
    assert not edited(results, {"share": "50%", "amount": ""}, {"share": "0,50", "part": ""})
    with pytest.raises(InputError, match=r"row 2: the share 0\.5 is 10, but the amount is 8"):
        edited(results, {"amount": "8"}, {})
    with pytest.raises(InputError, match="row 3, share: 'half' is not a number"):
        edited(results, {}, {"share": "half"})


@pytest.mark.parametrize("name", ["stops.csv", "solution.json"])
def test_damaged_results_are_read_or_refused(results, name):
    problem, _, folder = results
    content, path = (folder / name).read_bytes(), folder / "damaged" / name
    path.parent.mkdir()
    assert (
        0 < refused_share(content, path, lambda: as_cut(problem, read_any_plan(problem, path))) < 1
    )


def test_too_many_visits_and_a_share_of_a_whole_item(results):
    problem, plan, _ = results
    once = replace(problem, items=[replace(problem.items[0], split=Split(most_visits=1))])
    assert "a gets 2 visits, but most_visits leaves it 1." in tdvrp.check(once, plan).violations
    small = replace(problem, items=[replace(problem.items[0], size={"load": 5}, split=None)])
    faults = tdvrp.check(small, replace(plan, tours=plan.tours[:1])).violations
    assert any("which may not be split" in fault for fault in faults)


def test_a_start_from_a_plan_whose_cut_no_longer_fits(results):
    problem, plan, _ = results
    larger = replace(problem, items=[replace(problem.items[0], size={"load": 26})])
    assert sum(amounts(larger, solved(larger, initial=plan))["a"]) == 26


def test_a_users_rule_sees_the_item_and_can_limit_a_part():
    def light(tour):
        assert set(tour.items.tolist()) <= {-1, 0}
        return 0.0 if tour.legs.loads.max() <= 7 else float("inf")

    problem = replace(yard({"size": 14, "split": {"unit": 1}}), rules={"light": light})
    assert amounts(problem, solved(problem)) == {"a": [7, 7]}


def test_tours_that_share_items_are_recombined_as_one():
    """One plan has the better tours for a, and the other those for b."""
    small = VAN | {"id": "dear", "cost_per_hour": 120}
    problem = yard(
        *({"size": 24, "split": {"most_visits": 2}, "delivery": at} for at in "AB"),
        vehicles=[VAN, small],
    )
    instance, half = pack(with_spare_parts(as_cut(problem, None))), np.array([12_000_000])

    def plan(*vehicles):
        actions = zip(vehicles, (0, 2, 1, 3), strict=True)
        return [Itinerary(v, np.array([k], np.int32), 120.0 * (1 + v), half) for v, k in actions]

    pool = bundled(instance, plan(1, 1, 0, 0))
    assert [vehicles_of(instance, each) for each in pool] == [[1, 1], [0, 0]]
    for vans, cost in ((4, 480), (3, 720)):
        part = PlanPart(plan(0, 0, 1, 1), np.arange(4), np.array([vans, 4]), 4)
        tours = recombine(instance, part, pool, None)
        assert sorted(k for tour in tours for k in tour.actions) == [0, 1, 2, 3]
        assert sum(tour.cost for tour in tours) == cost


@pytest.mark.parametrize("seed", range(1, 11))
def test_tiny_problems_against_all_cuts(seed):
    problem = tiny_problem(seed)
    found, best = rank(problem, solved(problem, 1000)), rank(problem, split_optimum(problem))
    assert found == pytest.approx(best, abs=1e-3)
