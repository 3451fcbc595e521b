import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.events import Change
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Step
from tdvrp.model.travel.matrices import Travel
from tdvrp.report.folder import write_results
from tdvrp.report.geometry import Projection
from tdvrp.report.traffic import congestion
from tdvrp.search.statistics import Progress, Statistics, Usage
from tests.support.benchmark_files import priced, sample
from tests.support.planned_day import HOUR, day, night_shift, patient_transport, plan_of
from tests.support.small_problems import road, route


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_stops_have_clock_times_wait_slack_load_and_extra_columns(tmp_path):
    write_results(day(), plan_of(day()), tmp_path)
    assert (tmp_path / "stops.csv").read_bytes().startswith(b"\xef\xbb\xbftour,")
    assert rows(tmp_path / "stops.csv")[1] == {
        **{"tour": "1", "vehicle": "van", "stop": "1", "action": "delivery", "item": "flour"},
        **{"location": "Bäckerei", "arrival": "08:10:00", "start": "08:20:00"},
        **{"departure": "08:25:00", "window_opens": "08:20:00", "window_closes": "09:00:00"},
        **{"drive_min": "10", "wait_min": "10", "service_min": "5", "slack_min": "40"},
        **{"km": "5", "load.kg": "4.5", "lat": "50.01", "lon": "7.01", "driver": "first shift"},
        **{"note": "ring twice", "item.start": "May", "location.note": "rear door"},
        **{"meters_from_road": "71", "late_chance": "0"},
    }


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+49 30 1234", "'+49 30 1234"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("\t=A1", "\t'=A1"),
        ("back;=A1", "back;'=A1"),
        ("-18.5", "-18.5"),
        ('a, "b"\nc=d', 'a, "b"\nc=d'),
    ],
)
def test_users_text_never_becomes_a_formula(tmp_path, text, cell):
    problem = day(vehicles=[replace(day().vehicles[0], id=text, extra={text: text})])
    write_results(problem, plan_of(problem), tmp_path)
    first = rows(tmp_path / "stops.csv")[0]
    assert first["vehicle"] == first[cell] == cell


def test_geojson_follows_roads_and_puts_longitude_first(tmp_path):
    write_results(day(), plan_of(day()), tmp_path)
    collection = json.loads((tmp_path / "tours.geojson").read_text("utf-8"))
    shapes = {
        feature["properties"]["feature"]: feature["geometry"]["coordinates"]
        for feature in collection["features"]
    }
    assert shapes == {
        "tour": [[7, 50], [7.009, 50], [7.009, 50.01], [6.99, 50.02], [7, 50]],
        "stop": [7, 50],
        "parking": [7.009, 50.01],
        "unserved": [6.99, 50.02],
    }
    assert "OpenStreetMap" in collection["attribution"]


def test_a_benchmark_run_keeps_its_own_unit_and_leaves_its_statistics(tmp_path):
    problem, out = sample("solomon.txt"), tmp_path / "out"
    history = [Progress("starting"), Progress("searching", 1.5, None, 40, 12.8, 1)]
    statistics = Statistics(history, {"ruin": Usage(calls=3, gain=0.5)})
    write_results(problem, priced(problem, tmp_path, "1 2"), out, statistics)
    assert {path.name for path in out.iterdir()} == {
        *("solution.json", "solution.sol", "report.html"),
        *("stops.csv", "history.csv", "operators.csv"),
    }
    assert rows(out / "stops.csv")[1]["window_closes"] == "20"
    assert [row["cost"] for row in rows(out / "history.csv")] == ["", "12.8"]
    (usage,) = rows(out / "operators.csv")
    assert (usage["operator"], usage["calls"], usage["gain"]) == ("ruin", "3", "0.5")


def test_an_empty_plan_still_has_a_header(tmp_path):
    write_results(day(), evaluate(day(), []), tmp_path)
    assert (tmp_path / "stops.csv").read_text("utf-8-sig").startswith("tour,vehicle,stop,action")


def test_the_rush_hour_is_where_legs_take_nearer_to_twice_than_once_their_time():
    traffic = congestion(day(), plan_of(day()))
    assert max(traffic["factors"]) == pytest.approx(2)
    assert traffic["rush"] == [pytest.approx([8 * HOUR + 25 * 60, 8 * HOUR + 50 * 60], abs=20)]


def test_steady_traffic_has_no_curve():
    problem = day(travel=Travel(times=np.ones((3, 3))))
    assert congestion(problem, plan_of(problem)) is None


def test_a_map_across_the_date_line_stays_in_one_piece():
    places = [(0.0, 179.999), (0.001, -179.999)]
    assert Projection(places, earth=True)(places) == [0, 0, 222, -111]


def test_names_rides_and_breaks_on_the_road_have_the_last_columns(tmp_path):
    write_results(*patient_transport(), tmp_path)
    table = rows(tmp_path / "stops.csv")
    assert list(table[0])[-4:] == ["vehicle_name", "during", "unpaid_min", "ride_min"]
    assert [row["drive_min"] for row in table] == ["0", "10", "5", "5", "10"]
    assert (table[2]["during"], table[3]["ride_min"]) == ("driving", "30")


def test_groups_and_priorities_stand_beside_their_items(tmp_path):
    items = [Item("a", delivery=1, group="Meyer", priority=-2), Item("b", delivery=2, priority=7)]
    problem = road(items, problem={"groups": {"Meyer": "same_vehicle"}})
    write_results(problem, evaluate(problem, [route("d0")]), tmp_path)
    row = rows(tmp_path / "stops.csv")[1]
    assert (row["group"], row["priority"].lstrip("'")) == ("Meyer", "-2")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert '"group":"Meyer"' in page and '"priority":"7"' in page


def test_minutes_late_and_changes_have_their_tables(tmp_path):
    problem, plan = night_shift()
    changes = [Change("order-1", "delivery", None, 2, None, 25 * HOUR)]
    write_results(problem, replace(plan, changes=changes), tmp_path)
    assert [row["late_min"] for row in rows(tmp_path / "stops.csv")[3:7]] == ["", "5", "10", ""]
    assert [list(row.values()) for row in rows(tmp_path / "changes.csv")] == [
        ["order-1", "delivery", "", "", "", "2", problem.vehicles[1].id, "25:00:00"]
    ]


def test_a_vroom_request_gets_its_answer_and_no_prices_as_km(tmp_path):
    problem = sample("vroom.json")
    steps = [Step("delivery", 0)]
    write_results(problem, evaluate(problem, [Route(0, steps)]), tmp_path)
    assert json.loads((tmp_path / "vroom.json").read_text())["summary"]["cost"] == 1000 + 1200
    assert {row["km"] for row in rows(tmp_path / "stops.csv")} == {""}
