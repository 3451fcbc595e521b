"""Vans drive about a town whose true speeds are not those of its map."""

from dataclasses import replace

import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.model.problem import Spread
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.config import FREE_FLOW, load_kind
from tdvrp.roads.network.arrays import DAY, Traffic
from tdvrp.roads.network.build import build_network
from tdvrp.roads.network.links import cut_links
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import read_extract
from tdvrp.roads.prepare import attach_roads
from tdvrp.roads.snapping import Snapper
from tdvrp.roads.speeds.model import TrafficModel
from tdvrp.roads.traces.judging import spread_of
from tdvrp.roads.traces.learning import match_records
from tdvrp.roads.traces.records import read_records
from tests.support.maps import place, problem_at
from tests.support.traces import drive_about, right_meters, sample, write_table


@pytest.fixture
def source(town):
    """Four streets each way, three blocks apart. Way 2 runs east from node 401."""
    for start, step in ((101, 300), (101, 3)):
        for first in range(start, start + 4 * step, step):
            town.way(*range(first, first + 4 * (303 - step), 303 - step))
    return town.source()


def with_traces(source, vans, slowness=lambda ways, hour: 1.5, hours=(7, 11)):
    """The source with a table of traces, the true network, and the drives of each van."""
    network, rng = build_network(source, "van"), np.random.default_rng(0)
    ways = network.shapes.way_ids[network.shapes.links_of_points()]
    seconds = np.array([network.traffic.seconds[0] * slowness(ways, h) for h in range(24)], "f4")
    traffic = Traffic(np.linspace(0, DAY, 25), seconds, network.shapes.meters)
    truth = network._replace(traffic=traffic)
    days = [drive_about(Snapper(truth), rng, hours) for _ in range(vans)]
    path = write_table(source.map.with_name("gps.csv"), [sample(truth, day, rng) for day in days])
    return replace(source, traces=[path]), truth, days


def slowness_of(source, way, hour):
    """The learned time of a way over that of the map."""
    learned, plain = (build_network(each, "van") for each in (source, replace(source, traces=())))
    on_way = plain.shapes.way_ids[plain.shapes.links_of_points()] == way
    period = np.searchsorted(learned.traffic.starts, 3600 * hour, "right") - 1
    return learned.traffic.seconds[period, on_way].sum() / plain.traffic.seconds[0, on_way].sum()


def test_noisy_points_are_matched_to_the_roads_that_were_driven(source):
    source, truth, days = with_traces(source, 3)
    kind, extract = load_kind(source, "van"), read_extract(source.map)
    model = TrafficModel(
        cut_links(extract, Conditions(kind, Calendar(), extract.middle())), extract, kind, FREE_FLOW
    )
    matched = match_records(model, read_records(source.traces))
    driven, found, right = right_meters(truth, days, *matched)
    assert right > 0.9 * driven > 50_000
    assert right > 0.97 * found


def test_a_few_trips_correct_all_roads_and_hours_and_stops_do_not_count(source):
    source = with_traces(source, 1)[0]
    assert slowness_of(source, 1, 8) == pytest.approx(1.5, rel=0.12)
    assert slowness_of(source, 1, 20) == pytest.approx(1.5, rel=0.12)


def test_many_trips_give_one_street_its_rush_hour(source):
    source = with_traces(source, 40, lambda ways, h: np.where((ways == 2) & (h == 8), 1.6, 1))[0]
    assert slowness_of(source, 2, 8) > 1.35
    assert slowness_of(source, 2, 10) == pytest.approx(1, abs=0.15)
    assert slowness_of(source, 3, 8) == pytest.approx(1, abs=0.15)


def test_a_problem_file_learns_once_reports_and_takes_the_spread(source, tmp_path):
    with_traces(source, 10)
    (tmp_path / "day.yaml").write_text("""
travel: {map: town.osm, traffic: none, traces: gps.csv}
locations: [{id: a, lat: 0.001, lon: 10.001}, {id: b, lat: 0.001, lon: 10.01}]
vehicles: [{id: van, start: a}]
items: [{id: x, delivery: b}]
spread: {service: 0.3}""")
    for learns in (True, False):
        notes = []
        problem = read_problem(tmp_path / "day.yaml", notes.append)
        told = "\n".join(notes)
        assert ("learning speeds" in told) == learns
        assert "matched a road" in told and "trips that were held out" in told
    assert problem.spread.service == 0.3
    assert problem.spread.tour < 0.05 and 0 < problem.spread.leg < 0.1


def test_the_spread_of_known_errors():
    rng, days = np.random.default_rng(0), np.repeat(np.arange(400), 10)
    predicted = rng.uniform(300, 2400, len(days))
    errors = rng.normal(0, 0.15, 400)[days] + rng.normal(0, 0.2 * np.sqrt(600 / predicted))
    spread = spread_of(predicted, predicted * (1 + errors), days)
    assert (spread.tour, spread.leg) == pytest.approx((0.15, 0.2), abs=0.015)
    lonely = spread_of(predicted, predicted * (1 + errors), np.arange(len(days)))
    assert lonely.tour / lonely.leg == pytest.approx(Spread.tour / Spread.leg, rel=0.2)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([place(101)[::-1], place(102)[::-1]], "latitude and longitude are swapped"),
        ([(48.0, 2.0), (48.001, 2.0)], "no point lies on the map. The points are around lat 48"),
        ([place(101), place(101)], "found no driving"),
        ([place(202), place(303)], "no trip follows the roads"),
    ],
)
def test_traces_that_teach_nothing(source, tmp_path, points, message):
    path = write_table(tmp_path / "gps.csv", [(np.array([0.0, 15.0]), np.array(points))])
    with pytest.raises(InputError, match=f"gps.csv: .*{message}"):
        build_network(replace(source, traces=[path]), "van")


def test_rows_that_are_left_out_are_counted(source, tmp_path):
    rows = ["08:00:00,.001,10.001,true", "08:00:15,.001,10.002,false", "08:00:20,0,0,true"]
    rows += ["08:00:25,.1,10.1,true", "08:00:30,.001,10.003,true", "08:00:30,.001,10.003,true"]
    (tmp_path / "gps.csv").write_text("\n".join(["time,lat,lon,valid", *rows]))
    notes = []
    source = replace(source, traces=[tmp_path / "gps.csv"])
    attach_roads(problem_at(place(101)), source, notes.append)
    assert "6 points gave 1 trips" in (told := "\n".join(notes))
    assert "; 2 lack a time or a valid position; 2 jump or repeat a time" in told


def test_a_problem_file_names_the_columns_and_the_zone_of_its_traces(source, tmp_path):
    (tmp_path / "gps.csv").write_text(
        "Wóz;Czas;B;L\nA;2025-03-31 07:00:00;,001;10,001\nA;2025-03-31 07:01:00;,001;10,004",
        "cp1250",
    )
    (tmp_path / "day.yaml").write_text(
        """
travel:
  map: town.osm
  traffic: none
  traces:
    files: gps.csv
    columns: {vehicle: Wóz, time: Czas, lat: B, lon: L}
    encoding: cp1250
    timezone: UTC
locations: [{id: a, lat: 0.001, lon: 10.001}]
vehicles: [{id: van, start: a}]
items: [{id: x, delivery: a}]""",
        "utf-8",
    )
    traffic = read_problem(tmp_path / "day.yaml").roads.prepared("van").network.traffic
    assert traffic.starts[traffic.seconds.sum(axis=1).argmax()] == 8 * 3600  # in Gabon
