"""Batteries, on a straight road on which a van drives a km a minute. All is worked out by hand."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import tdvrp
from tdvrp import InputError
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.kernels.charging.state import LONG
from tdvrp.model.objective import rank
from tests.support.brute_force.charging import ChargingTours
from tests.support.brute_force.optimum import optimum
from tests.support.combinations import exercise
from tests.support.maps import own_cache  # noqa: F401
from tests.support.random_problems import mixed_features, random_problem
from tests.support.simulated_days import simulate

ROAD = {"depot": 0, "a": 20, "mall": 30, "b": 50, "inn": 80, "far": 120, "c": 140}


def written(folder, items, battery=(), top=(), **van):
    """The van has 70 km and charges a km a minute, so its cost is the minutes of its tour."""
    table = {u: {v: abs(x - y) for v, y in ROAD.items()} for u, x in ROAD.items()}
    battery = {"km": 70, "km_per_hour": 60, "charge_at": ["mall"], **dict(battery)}
    battery = {key: value for key, value in battery.items() if value is not None}
    van = {"id": "van", "start": "depot", "shift": "08:00-20:00", "battery": battery, **van}
    items = [{"id": i, "delivery": i} if isinstance(i, str) else i for i in items]
    document = {"travel": {"minutes": table, "km": table}, "vehicles": [van], "items": items}
    (folder / "day.json").write_text(json.dumps(document | dict(top)))
    return folder / "day.json"


def solved(*arguments, **keys):
    problem = tdvrp.read(written(*arguments, **keys))
    return problem, planned(problem)


def planned(problem, **keywords):
    plan = tdvrp.solve(problem, iterations=100, workers=1, **keywords).plan
    assert not tdvrp.check(problem, plan).violations
    return plan


def charges(plan):
    """Each charge's place, its own minutes, and the km that it adds."""
    stops = (stop for tour in plan.tours for stop in tour.stops if stop.action == "charge")
    return [(s.location, round((s.departure - s.start) / 60), round(s.charged_km)) for s in stops]


def test_a_tour_within_its_range_does_not_charge(tmp_path):
    _, plan = solved(tmp_path, ["a"])
    assert [stop.range_km for stop in plan.tours[0].stops] == [70, 50, 30]


@pytest.mark.parametrize(("reserve", "km"), [(0, 30), (10, 40)])
def test_it_charges_as_much_as_it_needs(tmp_path, reserve, km):
    _, plan = solved(tmp_path, ["b"], {"reserve_km": reserve})
    assert plan.cost == pytest.approx(100 + km)
    assert sum(added for *_, added in charges(plan)) == km
    assert plan.tours[0].stops[-1].range_km == pytest.approx(reserve, abs=1e-4)


def test_with_fill_it_charges_where_the_least_is_missing(tmp_path):
    _, plan = solved(tmp_path, ["b"], {"km": 80, "fill": True})
    assert charges(plan) == [("mall", 30, 30)] and plan.cost == pytest.approx(130)


def test_a_long_leg_takes_several_stations_in_a_row(tmp_path):
    _, plan = solved(tmp_path, ["c"], {"charge_at": ["far", "mall", "inn"]})
    assert [at for at, *_ in charges(plan)] == ["mall", "inn", "far", "far", "inn", "mall"]
    assert plan.cost == pytest.approx(280 + 210)


def test_it_charges_during_a_reload(tmp_path):
    items = [{"id": name, "delivery": "mall", "size": 1} for name in "xy"]
    _, plan = solved(tmp_path, items, {"charge_at": ["depot"]}, capacity=1, reload={"duration": 35})
    assert charges(plan) == [("depot", 15, 50)] and plan.cost == pytest.approx(120 + 50)


@pytest.mark.parametrize("fill", [False, True])
def test_it_takes_its_break_where_it_charges(tmp_path, fill):
    rest = {"duration": 25, "window": "08:00-09:00"}
    keys = {"break": rest, "depart": "at_shift_start"}
    _, plan = solved(tmp_path, ["a", "b"], {"fill": fill}, **keys)
    assert charges(plan) == [("mall", 5, 30)] and plan.cost == pytest.approx(130)


def test_a_break_by_hours_moves_up_to_the_station(tmp_path):
    keys = {"break": {"duration": 45, "after_driving": "90min"}}
    _, plan = solved(tmp_path, ["b"], {"km": 75}, **keys)
    assert [(at, own) for at, own, _ in charges(plan)] == [("mall", 0)]
    assert plan.cost == pytest.approx(145)


def test_it_charges_ahead_in_the_time_that_it_would_wait(tmp_path):
    """Of 90 km, 30 go in at the mall before the wait, and as much as fits at the inn."""
    item = {"id": "inn", "delivery": "inn", "delivery_window": "12:00-12:00"}
    battery = {"charge_at": ["mall", "inn"]}
    _, plan = solved(tmp_path, [item], battery, depart="at_shift_start")
    assert plan.cost == pytest.approx(240 + 80 + 10)


def test_an_item_beyond_the_range_is_impossible(tmp_path):
    _, plan = solved(tmp_path, ["a", "inn"])
    (entry,) = plan.unserved
    assert entry.kind == "impossible"
    assert "from mall by inn to mall, is 100 km, its battery has 70 km" in entry.reason


def test_an_item_that_charging_makes_late_has_that_reason(tmp_path):
    item = {"id": "b", "delivery": "b", "delivery_window": "08:00-08:55"}
    _, plan = solved(tmp_path, [item], {"km": 55})
    assert plan.unserved[0].kind == "no_room" and "09:05" in plan.unserved[0].reason


def test_the_checker_finds_a_flat_battery_and_a_short_fill(tmp_path):
    problem, plan = solved(tmp_path, ["b"], {"km": 80})
    van = problem.vehicles[0]

    def violations(**battery):
        vehicles = [replace(van, battery=replace(van.battery, **battery))]
        return " ".join(tdvrp.check(replace(problem, vehicles=vehicles), plan).violations)

    assert "its battery lacks 5 km to reach depot with its reserve of 5" in violations(reserve_km=5)
    assert "short of full at mall" in violations(fill=True)
    with pytest.raises(InputError, match="no charging at 'mall'"):
        violations(charge_at=[van.start])


def test_results_show_ranges_and_amounts_and_are_read_back(tmp_path):
    items = [{"id": name, "delivery": "mall", "size": 1} for name in "xy"]
    keys = {"capacity": 1, "reload": {"duration": 35}}
    problem, plan = solved(tmp_path, items, {"charge_at": ["depot"]}, **keys)
    tdvrp.write_results(problem, plan, out := tmp_path / "out")
    rows = list(csv.DictReader((out / "stops.csv").open(encoding="utf-8-sig")))
    (row,) = (row for row in rows if row["action"] == "charge")
    assert (row["location"], row["range_km"], row["charged_km"]) == ("depot", "10", "50")
    sheets = "".join(path.read_text() for path in out.rglob("*.html"))
    for text in ("Charge 50 km", "10 km of range left", "stay plugged in during the reload"):
        assert text in sheets
    assert list(tdvrp.read_plan(out / "solution.json").tours[0].stops) == plan.tours[0].stops
    assert read_any_plan(problem, out / "stops.csv").cost == pytest.approx(plan.cost)


def test_a_table_that_has_lost_its_charge_gets_one(tmp_path):
    problem = tdvrp.read(written(tmp_path, ["b"]))
    (table := tmp_path / "stops.csv").write_text("tour,vehicle,item\n1,van,b\n")
    with pytest.warns(tdvrp.InputWarning, match="the charges of tour 1 were placed anew"):
        assert read_any_plan(problem, table).cost == pytest.approx(130)
    table.write_text("tour,vehicle,item,action,location\n1,van,,charge,inn\n1,van,b,,\n")
    with pytest.raises(InputError, match="row 2: vehicle 'van' cannot charge at 'inn', only at"):
        read_any_plan(problem, table)


@pytest.mark.parametrize("minutes", range(5, 130, 15))
def test_a_day_under_way_knows_the_range_that_is_used(tmp_path, minutes):
    problem, morning = solved(tmp_path, ["a", "b"], depart="at_shift_start")
    locked = tdvrp.lock(problem, morning, until=8 * 3600 + 60 * minutes)
    plan = planned(locked, initial=morning)
    assert plan.cost == pytest.approx(130) and not plan.forced
    assert sum(added for *_, added in charges(plan)) == 30


def test_a_van_that_has_strayed_uses_its_reserve_and_says_so(tmp_path):
    problem, morning = solved(
        tmp_path, ["a"], {"km": 75, "reserve_km": 20}, depart="at_shift_start"
    )
    status = tdvrp.Status(now=9 * 3600, vehicles={"van": tdvrp.VehicleStatus(at="b")})
    with pytest.warns(tdvrp.InputWarning, match="its battery lacks"):
        plan = planned(tdvrp.lock(problem, morning, status=status), initial=morning)
    assert [at for at, *_ in charges(plan)] == ["mall"]
    assert "lacks 15 km to reach mall" in plan.forced[0]


@pytest.mark.parametrize(
    ("battery", "message"),
    [
        ({"reserve_km": 70}, "must be less than the battery's 'km'"),
        ({"km_per_hour": None}, "needs 'km_per_hour'"),
        ({"charge_at": None}, "needs 'charge_at'"),
        ({"charge_at": ["mal"]}, "mal"),
        ({"km": 0}, "km"),
    ],
)
def test_contradictions_are_named(tmp_path, battery, message):
    with pytest.raises(InputError, match=message):
        tdvrp.read(written(tmp_path, ["a"], battery))


def test_a_sheet_of_vehicles_states_a_battery_in_columns(tmp_path):
    columns = "id,start,battery.km,battery.km_per_hour,battery.charge_at,battery.fill"
    (tmp_path / "vans.csv").write_text(f"{columns}\nvan,depot,70,60,mall|inn,yes\ndiesel,depot\n")
    problem = tdvrp.read(written(tmp_path, ["a"], top={"vehicles": "vans.csv"}))
    stations = tuple([each.id for each in problem.locations].index(at) for at in ("mall", "inn"))
    assert [van.battery for van in problem.vehicles] == [
        tdvrp.Battery(70, 60, stations, fill=True),
        None,
    ]


@pytest.mark.parametrize("seed", range(12))
def test_tiny_problems_are_as_good_as_by_brute_force(seed):
    others = ["breaks", "reloads", "profiled", "step_distances", "pairs", "parking"][seed % 6]
    problem = random_problem(seed, 3, {"battery", "windows", "service", "capacity", others})
    best = rank(problem, optimum(problem, ChargingTours))
    assert rank(problem, planned(problem)) <= best._replace(cost=best.cost + 1e-3)


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize("other", ["visits", "map", "near_arcs", "own_timed_rule", "own_emissions"])
def test_batteries_beside_other_features(other, tmp_path, monkeypatch):
    with tdvrp.Solver(workers=1) as solver:
        exercise(solver, ["battery", other], ["replanning", "quotes"], tmp_path, monkeypatch)


def test_without_a_station_the_range_limits_each_tour(tmp_path):
    _, plan = solved(tmp_path, ["mall", "b"], {"charge_at": None, "km_per_hour": None})
    assert not charges(plan) and [entry.item for entry in plan.unserved] == ["b"]


@pytest.mark.parametrize("seed", range(4))
def test_long_tours_that_keep_their_charges_as_pauses_cost_what_the_checker_says(seed):
    others = [{"profiled"}, {"step_distances", "explicit"}, {"breaks", "loading"}, set()][seed]
    problem = random_problem(seed, 45, {"battery", "service", *others})
    van = problem.vehicles[0]
    van = replace(van, count=2, battery=replace(van.battery, km=45.0, km_per_hour=180.0))
    result = tdvrp.solve(problem := replace(problem, vehicles=[van]), iterations=200, workers=1)
    assert not tdvrp.check(problem, result.plan).violations and charges(result.plan)
    assert max(sum(stop.item is not None for stop in t.stops) for t in result.plan.tours) > LONG
    assert result.plan.cost <= result.statistics.history[-1].cost + 1e-2


def test_a_day_of_events_with_batteries():
    assert simulate(1, 8, 30, mixed_features(1) | {"battery"}).total() > 3


def test_a_stored_plan_with_a_charge_opens(tmp_path):
    plan = tdvrp.read_plan(Path(__file__).parent / "samples/solution-2-charges.json")
    assert charges(plan) == [("mall", 30, 30)]
    assert not tdvrp.check(tdvrp.read(written(tmp_path, ["b"], {"km": 80})), plan).violations
