"""A damaged map, speed file, config or matrix ends in travel times or in a refusal."""

from pathlib import Path

import numpy as np
import pytest

from tdvrp.formats.detect import read_problem
from tdvrp.formats.matrix_file import read_matrix
from tdvrp.model.validation.problem import validate
from tdvrp.roads.network.build import build_network
from tests.support.fuzzing import ROUNDS, refused_share

MATRIX = Path(__file__).parents[1] / "samples" / "matrix-1.npz"
FILES = {
    "day.yaml": """travel:
  map: town.osm
  speeds: [pairs.csv, hourly.csv, quarterly.csv]
  traffic: traffic.yaml
  kinds: {lorry: lorry.yaml}
locations: [{id: a, lat: 0.001, lon: 10.0015}, {id: b, lat: 0.003, lon: 10.0025}]
vehicles: [{id: lorry, kind: lorry, start: a}]
items: [{id: x, delivery: b}]
""",
    "pairs.csv": "from,to,speed\n101,102,20\n102,103,0\n202,102,12.5\n",
    "hourly.csv": "hour,osm_way_id,osm_start_node_id,osm_end_node_id,speed_mph_mean\n"
    "8,1,101,102,9\n9,1,101,102,14.5\n8,2,101,201,11\n",
    "quarterly.csv": "hour_of_day,osm_way_id,osm_start_node_id,osm_end_node_id,speed_kph_mean,"
    "speed_kph_p85\n17,1,101,102,15,30\n18,2,101,201,22,31\n",
    "traffic.yaml": "residential, primary: {07:00: 0.5, 09:30: 0.9}\nother: {00:00: 1}\n",
    "lorry.yaml": "like: truck\ntonnes: 12\ntop_kmh: 80\ntraffic: true\n"
    "kmh: {residential: 30, primary: 50}\nlocal: [destination]\n",
}


@pytest.mark.parametrize("name", ["town.osm", *list(FILES)[1:]])
def test_damage_to_a_map_or_its_files(town, tmp_path, name):
    ways = town.grid(3)
    town.way(101, 202, highway="primary", oneway="yes", maxspeed="30 mph", maxweight="20 t")
    town.restrict("no_left_turn", ways[101, 102], 102, ways[102, 202])
    town.restrict("only_right_turn", ways[201, 202], [ways[202, 203]], ways[203, 103])
    town.node_tags[302] = {"barrier": "gate", "maxheight": "4.5"}
    town.source()
    for file, text in FILES.items():
        (tmp_path / file).write_text(text)

    def read():
        validate(read_problem(tmp_path / "day.yaml"))

    read()
    path = tmp_path / name
    assert 0 < refused_share(path.read_bytes(), path, read, ROUNDS // 3) < 1


POINTS = [(f"2025-03-31T08:00:{15 * k:02}+02:00", 0.001, 10.001 + k / 1500) for k in range(4)]
TRACES = {
    "gps.csv": "vehicle,time,lat,lon\n" + "".join("a,{},{},{}\n".format(*at) for at in POINTS),
    "gps.gpx": "<gpx><trk><trkseg>\n{}</trkseg></trk></gpx>".format(
        "".join(f'<trkpt lat="{y}" lon="{x}"><time>{t}</time></trkpt>\n' for t, y, x in POINTS)
    ),
}


@pytest.mark.parametrize("name", TRACES)
def test_damage_to_traces(town, tmp_path, name):
    town.grid(3)
    source = town.source(traces=[tmp_path / name], timezone="Europe/Berlin")

    def read():
        assert np.isfinite(build_network(source, "van").traffic.seconds).all()

    assert 0 < refused_share(TRACES[name].encode(), tmp_path / name, read, ROUNDS // 3) < 1


def test_damage_to_a_matrix_file(tmp_path):
    path = tmp_path / "matrix.npz"
    assert refused_share(MATRIX.read_bytes(), path, lambda: read_matrix(path)) > 0.5


def test_damage_to_the_arrays_in_a_matrix_file(tmp_path):
    """Checksums do not help against a file that another program has written."""
    rng, path, arrays = np.random.default_rng(0), tmp_path / "matrix.npz", dict(np.load(MATRIX))

    def with_one_value_changed(array):
        array = array.copy()
        values = [-1, 0, 10**9] if array.dtype.kind != "f" else [-1, 0, np.nan, np.inf, 1e308]
        array.flat[rng.integers(array.size)] = rng.choice(values)
        return array

    changes = [np.ravel, np.transpose, np.flip, np.atleast_3d, np.zeros_like]
    changes += [lambda array: np.atleast_1d(array)[1:], *[with_one_value_changed] * 4]

    def read():
        name = rng.choice(list(arrays))
        np.savez(path, **arrays | {name: rng.choice(changes)(arrays[name])})
        read_matrix(path)

    assert 0 < refused_share(b"unused\n", path, read) < 1
