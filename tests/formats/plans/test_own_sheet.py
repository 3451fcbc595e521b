"""A firm's own sheet, for a day with the orders a to d."""

from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.plans.own_sheet import read_own_sheet
from tdvrp.model.problem import Break, Item, Location, Problem, Reload, Vehicle
from tdvrp.model.travel.matrices import Travel
from tests.support.fuzzing import ROUNDS, refused_share

DAY = Problem(
    Travel(times=600 * (1 - np.eye(5))),
    [Vehicle("van", ids=["V1", "V2"], capacity={"kg": 9}, reload=Reload(0))],
    [Item(name, delivery=k, size={"kg": k}) for k, name in enumerate("abcd", 1)],
    [Location(name) for name in ("depot", "A", "B", "C", "D")],
)


@pytest.fixture
def read(tmp_path):
    def tours(text, problem=DAY, **columns):
        (path := tmp_path / "routes.csv").write_text(text, encoding="utf-8")
        return read_own_sheet(problem, path, columns)

    return tours


def spelled(routes):
    return {
        name: "".join("|" if s.action == "reload" else "abcd"[s.index] for s in route.steps)
        for name, route in routes.items()
    }


@pytest.mark.parametrize(
    "text",
    [
        "Route,Ticket\nN,b\nn.,a\nS,c\n",
        "Routes of Monday\n\nAuftrag;Tour-Nr.;Stopp\na;N;10\nb;N;9\nc;S;1\nd;;\n",
        "Run,Job\nN,b\nN,Lunch break\nN,a\nS,PAUSE\nS,c\n",
        "Driver name,Job\nN,b\n,a\nS,c\n",
        "Run,Job,ETA\nN,a,1:05 PM\nN,b,12:30 pm\nS,c,9:00\n",
        "Run,Job,Arrival time\nN,a,2030-06-01 00:10\nN,b,2030-05-31 23:50\nS,c,\n",
        "Run,Job\nN,Depot\nN,b\nN,a\nN,Depot\nRun,Job\nS,c\nTotal,\n",
    ],
)
def test_sheets_as_firms_keep_them(read, text):
    assert spelled(read(text)) == {"N": "ba", "S": "c"}


def test_other_headings_can_be_named(read):
    routes = read("Wagen,Lfd,Ticket\nN,2,a\nN,1,b\n", tour="wagen", stop="Lfd")
    assert spelled(routes) == {"N": "ba"}


@pytest.mark.parametrize(
    "text", ["Van,Trip,Stop,Job\nV2,2,1,a\nV2,1,1,b\n", "Van,Job\nV2,b\nV2,depot\nV2,a\n"]
)
def test_a_second_trip_reloads_and_a_vehicles_name_is_kept(read, text):
    assert spelled(routes := read(text)) == {"V2": "b|a"} and routes["V2"].name == "V2"


def test_each_tour_gets_the_cheapest_vehicle_that_the_fleet_allows(read):
    fleet = [
        Vehicle("truck", capacity={"kg": 9}, fixed_cost=90),
        Vehicle("van", capacity={"kg": 4}, fixed_cost=50),
        Vehicle("bike", capacity={"kg": 2}, fixed_cost=10),
    ]
    routes = read("Route,Job\n0,b\n1,a\n2,c\n2,d\n", replace(DAY, vehicles=fleet))
    assert routes["2"].vehicle == 0 and {routes["0"].vehicle, routes["1"].vehicle} == {1, 2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Who,Job\nN,a\n", "columns=tour:HEADING"),
        ("Route,Job\nN,x\n", "no column holds the ids"),
        ("Route,Job,Next\nN,a,b\nN,b,a\n", "Job and Next all hold"),
        ("Route,Job\nN,a\nN,x\n", "row 3: the problem has no item 'x'"),
        ("Route,Job,Stop\nN,a,1\nN,b,\n", "row 3: '' is no stop's number"),
        ("Route,Job,Stop\nN,a,1\nN,b,1\n", "row 3: tour N has two stops with the number 1"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_item_with_two_stops_needs_two_rows(read):
    problem = replace(DAY, items=[Item("a", pickup=1, delivery=2)])
    steps = read("Route,Job\nN,a\nN,a\n", problem)["N"].steps
    assert [step.action for step in steps] == ["pickup", "delivery"]
    with pytest.raises(InputError, match="a needs a row for its pickup"):
        read("Route,Job\nN,a\n", problem)


def test_damage(tmp_path):
    text = b"Route,Trip,ETA,Job\nN,1,9:00,a\nN,2,10:00 AM,b\nV1,1,2030-05-31 8:00,c\n"
    path = tmp_path / "routes.csv"
    assert 0 < refused_share(text, path, lambda: read_own_sheet(DAY, path), ROUNDS // 2) < 1


def test_an_order_that_no_plan_can_serve_is_left_out_of_the_sheet_too(read):
    problem = replace(DAY, unreachable={"b": "its address is unknown", "c": "likewise"})
    with pytest.warns(InputWarning, match="no plan can serve b, c"):
        assert spelled(read("Run,Job\nN,a\nN,b\nN,d\nS,c\n", problem)) == {"N": "ad"}


@pytest.mark.parametrize("rest", [Break(1800, (1000, 2500)), Break(1800, after_driving=2000)])
@pytest.mark.parametrize(("kg", "closes", "fault"), [(9, 9000, "kg"), (10, 700, "window closes")])
def test_a_tour_that_breaks_another_rule_still_gets_its_break(read, rest, kg, closes, fault):
    van = Vehicle("van", capacity={"kg": kg}, breaks=[rest], depart="at_shift_start")
    items = [*DAY.items[:3], replace(DAY.items[3], delivery_window=[(0, closes)])]
    problem = replace(DAY, vehicles=[van], items=items)
    plan = evaluate(problem, list(read("Run,Job\nN,a\nN,b\nN,c\nN,d\n", problem).values()))
    (violation,), (tour,) = plan.violations, plan.tours
    assert fault in violation and tour.stops[-1].arrival == 5 * 600 + 1800


def test_a_late_tour_with_a_break_starts_no_earlier_than_it_must(read):
    van = Vehicle("van", breaks=[Break(1800, (20_000, 23_000))])
    windows = {0: (20_000, 20_100), 1: (0, 3600)}
    items = [replace(DAY.items[k], size={}, delivery_window=[w]) for k, w in windows.items()]
    problem = replace(DAY, vehicles=[van], items=items)
    plan = evaluate(problem, list(read("Run,Job\nN,a\nN,b\n", problem).values()))
    (violation,), (tour,) = plan.violations, plan.tours
    assert "window closes" in violation
    assert tour.stops[-1].arrival - tour.stops[0].arrival == pytest.approx(3600, abs=5)
