import gzip
import json
import random
import re

import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.formats.matrices import mamut_arcs
from tdvrp.formats.matrices.mamut_scanner import STUCK, number
from tests.support.benchmark_files import SAMPLES, edited, sample


def scan(word):
    return number(np.frombuffer(f"{word},".encode(), np.uint8), 0)


def test_decimals_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    words = [repr(rng.random() * 10 ** rng.randint(0, 12) + 0.001) for _ in range(20_000)]
    words += [f"{rng.randrange(10**9)}.{rng.randrange(10**9)}" for _ in range(20_000)]
    words += [f"{2**52 + k}.{tail}" for k in range(8) for tail in ("49", "5", "51")]
    words += ["0", "0.0", str(2**53 + 1), str(2**53 + 3), "0.0000012345678901234567"]
    assert [scan(word) for word in words] == [(len(word), float(word)) for word in words]


@pytest.mark.parametrize("word", ["-1", "1e5", ".5", "5.", "NaN", "", "1" * 25, "0." + "0" * 30])
def test_the_scanner_leaves_other_spellings_alone(word):
    end, _ = scan(word)
    assert end == STUCK or end < len(word)


@pytest.mark.parametrize("chunk", [401, 997, 1 << 20])
def test_arcs_are_read_across_chunks_as_json_reads_them(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(mamut_arcs, "CHUNK", chunk)
    rng, size, arcs = random.Random(1), 9, []
    for origin, target in np.argwhere(~np.eye(size, dtype=bool)).tolist():
        inner = sorted(rng.random() * rng.choice([1e-7, 99]) for _ in range(rng.randrange(5)))
        departures = [0, *inner, 100.0]
        arcs.append([origin, target, departures, [time + target / 3 for time in departures]])
    header = {"format": "mamut-td-atf", "format_version": 1, "num_customers": size - 1}
    path = tmp_path / "arcs.gz"
    path.write_bytes(gzip.compress(json.dumps({**header, "arcs": arcs}).encode()))
    messages = []
    travel = mamut_arcs.read_arcs(path, size, [0, 100], None, messages.append)
    for origin, target, *columns in arcs:
        first, last = travel.offsets[origin * size + target :][:2]
        assert travel.points[first:last].T.tolist() == columns
    assert len(travel.points) == sum(len(arc[2]) for arc in arcs)
    assert messages[-1].endswith("100%")


@pytest.mark.parametrize("name", ["explicit.atf.json", "profiled.igp.json"])
@pytest.mark.parametrize("options", [{"indent": 1, "sort_keys": True}, {"separators": (",", ":")}])
def test_the_checksum_holds_for_any_layout(tmp_path, name, options):
    instance = edited(tmp_path, name)
    text = json.dumps(json.loads((SAMPLES / name).read_text()), **options)
    (tmp_path / name).write_text(text, encoding="utf-8-sig", newline="\r\n")
    found, expected = read_problem(instance).travel, sample(instance.name).travel
    assert np.array_equal(found.points, expected.points)
    assert np.array_equal(found.classes, expected.classes)
    (tmp_path / name).write_text(text.replace("4.5", "4.6").replace("001", "000"))
    with pytest.raises(InputError, match="checksum"):
        read_problem(instance)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4.5", "NaN", "the arc from 1 to 2: arrivals[0] is nan"),
        ("4.5", "-4.5", "the arc from 1 to 2: arrivals[0] is -4.5"),
        ("4.5", "200", "from 1 to 2: (100, 104.5) in points makes the arrival time decrease"),
        ("104.5", "99", "from 1 to 2: (100, 99) in points arrives before it departs"),
        ("4.5, ", "", "the arc from 1 to 2: arrivals must be 2 numbers"),
        ("[1, 2, [0.0", "[1, 2, [1.0", "the arc from 1 to 2 does not span the horizon"),
        ("[1, 2,", "[2, 0,", "the arc from 1 to 2: found the arc from 2 to 0"),
        ("104.0]]", "104.0]], [2, 3, [0], [1]]", "must end after those of 3 locations"),
        ("[4.0, 104.0]]\n    ]\n}\n", "[4.0, 10", "the arc from 2 to 1 is missing"),
    ],
)
def test_unsound_arcs_are_refused_even_without_a_checksum(tmp_path, old, new, message):
    instance = edited(tmp_path, "explicit.atf.json", (old, new))
    instance.write_text(instance.read_text().replace("atf_sha256", "unused"))
    with pytest.raises(InputError, match=re.escape(message)):
        read_problem(instance)


def test_a_truncated_archive(tmp_path):
    instance, sidecar = edited(tmp_path, "explicit.atf.json"), tmp_path / "explicit.atf.json"
    sidecar.write_bytes(gzip.compress(sidecar.read_bytes())[:-20])
    with pytest.raises(InputError, match=r"explicit\.atf\.json: the file is cut short"):
        read_problem(instance)
