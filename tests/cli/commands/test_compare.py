"""Two orders, each ten minutes and 5 km from everywhere. A van costs 100, and 60 an hour."""

import csv
from pathlib import Path

import pytest

DAY = """
name: <b>Day</b>
locations: [{id: depot, lat: 50, lon: 7}, {id: A, lat: 50.1, lon: 7}, {id: B, lat: 50, lon: 7.1}]
travel:
  minutes: {depot: {A: 10, B: 10}, A: {depot: 10, B: 10}, B: {depot: 10, A: 10}}
  km: {depot: {A: 5, B: 5}, A: {depot: 5, B: 5}, B: {depot: 5, A: 5}}
vehicles: [{id: van, count: 2, start: depot, capacity: 9, fixed_cost: 100, cost_per_hour: 60}]
items:
  - {id: a, delivery: A, size: 1, delivery_window: 08:00-09:00}
  - {id: b, delivery: B, size: 1, delivery_window: 08:00-09:00}
"""
BRIEFLY = "iterations=20", "workers=1"


@pytest.fixture(autouse=True)
def files(tdvrp):
    Path("day.yaml").write_text(DAY)
    Path("today.csv").write_text("Route,Ticket\nNorth,a\nEast,b\n")


def figures():
    with open("outputs/comparison/comparison.csv", encoding="utf-8-sig", newline="") as file:
        return {row[0]: row[1:] for row in csv.reader(file)}


def test_the_saving_against_a_firms_sheet(tdvrp):
    tdvrp("solve", "day.yaml", *BRIEFLY, "out=new")
    code, out, _ = tdvrp("compare", "day.yaml", "today.csv", "new")
    assert code == 0 and "new costs 110.00 (45.8%) less than today." in out
    expected = {
        "figure": ["today", "new", "new less today"],
        "Cost": ["240", "130", "-110"],
        "Vehicles: van": ["2", "1", "-1"],
        "Distance, km": ["20", "15", "-5"],
        "Working hours": ["0.67", "0.5", "-0.17"],
    }
    assert expected.items() <= figures().items()
    page = Path("outputs/comparison/comparison.html").read_text("utf-8")
    assert "&lt;b&gt;Day" in page and page.count("<polyline") == 3
    assert '"name":"North"' in Path("outputs/comparison/plan-1.html").read_text("utf-8")


def test_check_reads_a_firms_sheet_too(tdvrp):
    assert "Valid: cost 240.00, 2 tours" in tdvrp("check", "day.yaml", "today.csv").out


def test_a_plan_that_is_cheap_by_leaving_out_or_breaking_rules_is_told(tdvrp):
    Path("half.csv").write_text("Wagen,Ticket\n1,a\n")
    Path("full.csv").write_text("Wagen,Ticket\n1,a\n1,b\n")
    Path("day.yaml").write_text(DAY.replace("capacity: 9", "capacity: 1"))
    _, out, _ = tdvrp("compare", "day.yaml", "full.csv", "half.csv", "columns=tour:Wagen")
    assert "half leaves out b, which full serves. full breaks 1 rule." in out


def test_scenarios_are_priced_on_their_own_problems(tdvrp):
    changes = {"small": "vehicles.van.capacity=1", "tight": "window_length=5min"}
    for name, change in changes.items():
        assert (
            tdvrp("solve", "day.yaml", f"problem.{change}", *BRIEFLY, f"out=all/{name}").code == 0
        )
    assert tdvrp("compare", "day.yaml", "today.csv", "all").code == 0
    assert figures()["figure"][:3] == ["today", "vehicles.van.capacity=1", "window_length=5min"]
    assert figures()["Vehicles"][:3] == ["2", "2", "2"] and set(figures()["Broken rules"]) == {"0"}
    assert (
        tdvrp("solve", "day.yaml", "problem.vehicles.0.fixed_cost=7", *BRIEFLY, "out=c").code == 0
    )
    assert "c costs 203.00 (84.6%) less" in tdvrp("compare", "day.yaml", "today.csv", "c").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare day.yaml today.csv", "expected from 2 to 100 plans"),
        ("compare day.yaml today.csv today.csv", "given twice"),
        ("compare day.yaml today.csv gone.csv", "gone.csv"),
        ("compare day.yaml today.csv today.csv columns=Van", "ROLE:HEADING"),
        ("solve day.yaml problem.vehicles.vam.count=1", "did you mean 'van'"),
        ("solve day.yaml problem.vehicles.van.cuont=1", "did you mean 'count'"),
        ("solve day.yaml problem.name.first=1", "has no key 'first'"),
        ("solve day.yaml problem.window_length=long", "problem.window_length=long"),
    ],
)
def test_bad_arguments_are_refused(tdvrp, words, message):
    code, _, err = tdvrp(*words.split())
    assert code == 2 and message in err


def test_the_mornings_plan_against_the_day_that_was_driven(tdvrp):
    tdvrp("solve", "day.yaml", *BRIEFLY, "out=morning")
    Path("day.yaml").write_text(DAY + "status: {now: 10:00, failed: [a]}")
    tdvrp("solve", "day.yaml", *BRIEFLY, "initial=morning", "out=driven")
    assert tdvrp("compare", "day.yaml", "today.csv", "morning", "driven")[0] == 0
    assert figures()["Required items unserved"][:3] == ["0", "0", "1"]
