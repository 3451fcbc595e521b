import gzip
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from tdvrp.cli.main import main
from tdvrp.errors import InputError
from tdvrp.formats.matrix_file import FORMAT, read_matrix
from tdvrp.model.travel.arcs import arrival, distance
from tdvrp.roads.keeping.archive import write_archive
from tests.support.maps import BLOCK, Town, own_cache  # noqa: F401

SAMPLE = Path(__file__).parents[2] / "samples" / "matrix-1.npz"
TABLE = ["matrix", "map=town.osm", "locations=places.csv", "traffic=none", "span=22:00-02:00"]


@pytest.fixture(autouse=True)
def ring(tmp_path, monkeypatch):
    """A one-way ring: one block from a to b, and three back."""
    monkeypatch.chdir(tmp_path)
    town = Town(tmp_path)
    town.way(101, 102, 202, 201, 101, oneway="yes")
    town.source()
    Path("places.csv").write_text("id,lat,lon\na,0.001,10.001\nb,0.001,10.002\n")


def assert_is_the_ring(path):
    ids, travel = read_matrix(path)
    assert ids == ["a", "b"]
    assert arrival(travel, 1, 0, 80_000) - 80_000 == pytest.approx(3 * BLOCK / 10, rel=1e-5)
    assert distance(travel, 0, 1, 80_000) == pytest.approx(BLOCK / 1000, rel=1e-5)


def test_a_table_of_locations():
    assert main([*TABLE, "out=ring.npz"]) == 0
    assert_is_the_ring("ring.npz")


def test_a_problem_file_with_two_kinds(capsys):
    Path("day.yaml").write_text(
        "locations: places.csv\ntravel: {map: town.osm, traffic: none}\n"
        "items: [{id: x, delivery: b}]\n"
        "vehicles: [{id: bike, start: a, kind: bicycle}, {id: van, start: a}]"
    )
    assert main(["matrix", "day.yaml", "out=ring.npz"]) == 2
    assert "kind=bicycle or kind=van" in capsys.readouterr().err
    assert main(["matrix", "day.yaml", "out=ring.npz", "kind=van"]) == 0
    assert_is_the_ring("ring.npz")


def test_mamuts_sidecar(capsys):
    assert main([*TABLE, "out=ring.atf.json.gz"]) == 0
    data = gzip.decompress(Path("ring.atf.json.gz").read_bytes())
    assert hashlib.sha256(data).hexdigest() in capsys.readouterr().out
    sidecar, span = json.loads(data), [79_200, 93_600]
    assert (sidecar["horizon"], sidecar["num_customers"]) == (span, 1)
    assert [arc[:3] for arc in sidecar["arcs"]] == [[0, 1, span], [1, 0, span]]
    assert np.subtract(sidecar["arcs"][0][3], span) == pytest.approx(BLOCK / 10, rel=1e-5)


def test_mamuts_format_cannot_leave_out_an_arc(capsys):
    Path("places.csv").write_text("id,lat,lon\na,0.001,10.001\nfar,0.02,10.002\n")
    assert main([*TABLE, "out=ring.atf.json"]) == 2
    messages = capsys.readouterr().err
    assert "'far' is 2,002 m from" in messages
    assert "no road leads from 'a' to 'far'" in messages
    assert not Path("ring.atf.json").exists()


def test_the_first_versions_sample_opens():
    assert_is_the_ring(SAMPLE)


def test_newer_damaged_and_inconsistent_files_are_refused():
    path, arrays = Path("bad.npz"), dict(np.load(SAMPLE))
    del arrays["format"], arrays["format_version"]
    for version, changes, message in [
        (2, {}, "format_version 2 is newer"),
        (1, {"ids": np.array(["a"])}, "ids must name each"),
        (1, {"offsets": arrays["offsets"] * 2}, "offsets"),
    ]:
        write_archive(path, FORMAT, version, arrays | changes)
        with pytest.raises(InputError, match=message):
            read_matrix(path)
    path.write_bytes(SAMPLE.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_matrix(path)
