import bz2
import json
import math
import random
import re

import numpy as np
import pytest

from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.benchmarks import vrptdt
from tdvrp.formats.detect import read_problem
from tdvrp.model.problem import Reload
from tests.support.benchmark_files import SAMPLES, edited, priced, sample


@pytest.mark.parametrize(
    ("name", "routes", "cost"),
    [
        ("solomon.txt", ["1 2"], 5 + math.sqrt(2) + math.sqrt(41)),
        ("lilim.txt", ["2 1"], 3 + 4 + 5),
        ("cvrp.vrp", ["1 2"], 3 + 2 + 4),
        ("rich.vrp", ["", "2", "3 1 4"], 20 + 6 + 50 + 2 * (8 + 2 * 2.8) + 7),
        ("explicit.vrp.json", ["1 2"], 1000 + 5 + 2 + 4.5 + 3 + 3),
        ("profiled.vrp.json", ["1 2"], 5 + 2 + 4 / 0.5 + 3 + 3),
        ("dabia.json", ["1 2"], 5 + 2 + 4 + 3 + 3 / 0.5),
        ("city.json", ["1 2"], 200 + 20 * (6 + 3 + 10 + 3 + 11) / 60),
    ],
)
def test_each_format_brings_its_objective(tmp_path, name, routes, cost):
    plan = priced(sample(name), tmp_path, *routes)
    assert not plan.violations
    assert plan.cost == pytest.approx(cost, abs=1e-9)


def test_only_the_text_formats_rank_tours_first():
    names = ["solomon.txt", "lilim.txt", "cvrp.vrp", "dabia.json"]
    assert [sample(name).tours_first for name in names] == [True, True, False, False]


def test_a_cvrp_has_one_matrix_no_windows_and_any_number_of_vehicles():
    problem = sample("cvrp.vrp")
    assert problem.travel.distances is problem.travel.times
    assert problem.vehicles[0].count is None
    assert not any(item.delivery_window for item in problem.items)


def test_equal_vehicles_become_one_type():
    problem = sample("rich.vrp")
    vans, truck = problem.vehicles
    assert (vans.id, vans.count, vans.start, vans.reload) == ("vehicles 1-2", 2, 0, None)
    assert (truck.start, truck.shift, truck.max_duration) == (1, (5, 200), 90)
    assert truck.reload == Reload(at=1)
    assert [item.vehicles for item in problem.items] == [None, *[(truck.id,)] * 2, (vans.id,)]
    assert [item.release for item in problem.items] == [-math.inf, -math.inf, 30, -math.inf]
    assert [item.penalty for item in problem.items] == [None, None, None, 7]


def test_other_vrplib_types_round_to_three_places(tmp_path):
    problem = read_problem(edited(tmp_path, "rich.vrp", ("MTVRPTWR", "MDVRPTW")))
    assert problem.travel.times[1, 4] == 2.828


@pytest.mark.parametrize(
    ("layout", "weights"), [("LOWER_ROW", "7\n8 9"), ("FULL_MATRIX", "0 7 8 7\n0 9 8 9 0")]
)
def test_explicit_weights(tmp_path, layout, weights):
    section = f"EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nDEMAND_SECTION"
    path = edited(tmp_path, "cvrp.vrp", ("EUC_2D", "EXPLICIT"), ("DEMAND_SECTION", section))
    assert read_problem(path).travel.times.tolist() == [[0, 7, 8], [7, 0, 9], [8, 9, 0]]


def test_no_leg_departs_after_the_horizon_though_the_depot_stays_open():
    problem = sample("explicit.vrp.json")
    assert problem.vehicles[0].shift == (0, 150)
    assert [item.delivery_window for item in problem.items] == [((0, 10),), ((0, 97),)]


def test_mamut_metadata_gives_the_unit_and_the_coordinates():
    problem = sample("explicit.vrp.json")
    assert (problem.hour, problem.locations[1].lat, problem.locations[1].lon) == (60, 4, 3)


def test_mamut_without_windows(tmp_path):
    path = edited(tmp_path, "profiled.vrp.json", ('"time_windows"', '"unused"'))
    assert priced(read_problem(path), tmp_path, "1 2").cost == 2.5 + 2 + 4 + 3 + 1.5


def test_a_vrptdt_matrix_may_be_packed_shuffled_and_numbered(tmp_path, monkeypatch):
    monkeypatch.setattr(vrptdt, "CHUNK", 300)
    path = edited(tmp_path, "city.json")
    arcs = json.loads((tmp_path / "city_tt.json").read_text())
    random.Random(0).shuffle(arcs)
    for arc in arcs:
        arc["from"] = {"depot": 0, "1": 1, "2": 2}[arc["from"]]
    (tmp_path / "city_tt.json").unlink()
    (tmp_path / "city_tt.json.bz2").write_bytes(bz2.compress(json.dumps(arcs).encode()))
    found, expected = read_problem(path).travel, sample("city.json").travel
    assert np.array_equal(found.offsets, expected.offsets)
    assert np.array_equal(found.points, expected.points)


@pytest.mark.parametrize("name", ["solomon.txt", "lilim.txt", "rich.vrp", "dabia.json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_content_decides_whatever_the_name_encoding_and_line_ends(tmp_path, name, encoding):
    path = tmp_path / "instance.yaml"
    path.write_text((SAMPLES / name).read_text(), encoding=encoding, newline="\r\n")
    assert read_problem(path).items == sample(name).items


def test_a_solomon_file_that_stops_within_a_line_is_suspect(tmp_path):
    path = tmp_path / "cut.txt"
    whole = (SAMPLES / "solomon.txt").read_text().rstrip()
    path.write_text(whole)
    assert read_problem(path).items == sample("solomon.txt").items
    whole = re.sub(r"(?m)^( +[1-9](?: +\d+){5}) +\d+$", r"\1 10", whole)
    path.write_text(whole[:-1])
    with pytest.raises(InputError, match="cut short"):
        read_problem(path)
    path.write_text(whole[:-1] + "7")
    with pytest.warns(InputWarning, match="cut short"):
        read_problem(path)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("solomon.txt", "20 ", "nan", "line 11: 'nan' is not a number"),
        ("solomon.txt", " 20 ", "-20 ", "line 11: a time cannot be negative"),
        ("solomon.txt", "20 ", "9 ", "location 1 closes at 9, before it opens at 10"),
        ("solomon.txt", "50          2", "50", "line 12: expected 7 numbers, found 6"),
        ("solomon.txt", "2       4", "3       4", "line 12: expected row number 2"),
        ("lilim.txt", "2\t3\t0\t7\t0\t50\t1\t0\t1\n", "", "line 3: the file ends before stop 2"),
        ("lilim.txt", "-7", "-6", "line 4: stop 1 must unload the amount"),
        ("lilim.txt", "10\t1\n", "10\t2\n", "the speed must be 1"),
        ("cvrp.vrp", "DEPOT_SECTION\n1\n-1\nEOF\n", "", "cut short"),
        ("cvrp.vrp", "DIMENSION : 3", "DIMENSION : 4", "must have 4 rows, not 3"),
        ("cvrp.vrp", "DIMENSION : 3", "DIMENSION : 9999999", "from 2 to 500,000"),
        ("cvrp.vrp", "DEMAND", "FIXED_EDGES", "line 11: FIXED_EDGES_SECTION is not supported"),
        ("cvrp.vrp", "CVRP", "OVRP", "TYPE is 'OVRP'"),
        ("cvrp.vrp", "EUC_2D", "XRAY1", "EDGE_WEIGHT_TYPE must be"),
        ("cvrp.vrp", "1\n-1", "2\n-1", "a depot cannot have a demand"),
        ("cvrp.vrp", "NAME : tiny", "CAPACITY : 3", "CAPACITY is given twice"),
        ("rich.vrp", "1\n2\n3 2\n", "1\n2\n3 1 2\n", "reload at one depot only"),
        ("rich.vrp", "3 3 4 5", "3 3 4 7", "a location is 7"),
        ("dabia.json", "[0, 2, 3, 0]", "[0, NaN, 3, 0]", r"service_times\[1\] is nan"),
        ("dabia.json", "\n}", ",\n}", "the JSON is cut short or damaged"),
        ("dabia.json", "[0, 4, 5, 0]", "[0, 4, 5]", "demands must be 4 numbers"),
        ("dabia.json", "[0, 0, 0, 1]", "[0, 0, 0, 2]", "from 2 to 0 has a class that has no"),
        ("dabia.json", "[0.5, 1]", "[0, 1]", "speeds must be above 0"),
        ("dabia.json", "[50, 100]", "[60, 100]", "must begin where the one before it ends"),
        ("explicit.vrp.json", "explicit.atf", "lost.atf", "lost.atf.json: there is no such file"),
        ("explicit.vrp.json", "atf-ndcpwlf", "road-graph", "only atf-ndcpwlf and igp-profile"),
        ("explicit.vrp.json", "\n}", "", "line 15, .* cut short"),
        ("explicit.vrp.json", "[0, 2, 3]", "[0, -2, 3]", r"service_times\[1\] is -2"),
        ("explicit.atf.json", "4.5", "4.6", "explicit.atf.json: the checksum does not match"),
        ("explicit.atf.json", '"format_version": 1', '"format_version": 2', "format_version is 2"),
        ("profiled.igp.json", '"001"', '"000"', "the checksum does not match"),
        ("profiled.igp.json", '"001"', '"01"', r"categories\[1\] must be 3 digits"),
        ("city.json", '"latitude": 52.52', '"pickup": 1', "item 2: pickup is not known"),
        ("city_tt.json", '"to": "1"', '"to": "2"', "entry 3: the arc from 0 to 2 is given twice"),
        ("city_tt.json", '"to": "1"', '"to": "depot"', "the arc from 0 to 1 is missing"),
        ("city_tt.json", '"to": "1"', '"to": "9"', "neither an item nor the depot"),
        ("city_tt.json", "\n]", "", "entry 10: the list is cut short"),
    ],
)
def test_refusals_name_file_place_and_cause(tmp_path, name, old, new, message):
    path = edited(tmp_path, name, (old, new))
    with pytest.raises(InputError, match=message) as refusal:
        read_problem(path)
    assert str(refusal.value).startswith(str(path))
