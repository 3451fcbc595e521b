"""Each study runs to its table and plot, on data as small as can be."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from experiments.__main__ import main
from experiments.classes import size_of
from experiments.output import paper
from experiments.setup import HERE
from tdvrp.cli.sweep.runner import Sweep
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.solver.record import read_record, write_record
from tests.support.maps import Town, own_cache  # noqa: F401
from tests.support.square import SQUARE


@pytest.fixture(scope="module", autouse=True)
def running_ray():
    with ray_runtime(2):
        yield


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(study, *keys):
    assert main([study, "data=.", "out=out", *keys, "--", "iterations=100"]) == 0
    assert Path(f"out/{study}-short.png").stat().st_size > 1000
    with open(f"out/{study}-short.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_classes_goes_on_after_an_interruption_to_gaps_beside_the_papers(capsys, monkeypatch):
    def interrupted(sweep, *arguments):
        ended(sweep, *arguments)
        sweep.signals.stop.set()
        sweep._wind_up()

    Path("x").mkdir()
    Path("x/X-n101-k1.vrp").write_text(SQUARE)
    Path("best_known.csv").write_text("instance,tours,cost\nx/X-n101-k1.vrp,1,100\n")
    with monkeypatch.context() as patch:
        ended = Sweep._ended
        patch.setattr(Sweep, "_ended", interrupted)
        assert main(["classes", "data=.", "out=out", "--", "iterations=100"]) == 130
    assert not list(Path("out").glob("*.csv"))
    (row,) = table("classes")
    assert (row["size"], float(row["default_gap"])) == ("100-246", 20)
    assert float(row["paper_default_gap"]) == 0.92
    assert table("classes") == [row] and "2 skipped" in capsys.readouterr().out


def test_a_study_runs_with_both_methods_side_by_side():
    Path("x").mkdir()
    Path("x/X-n101-k1.vrp").write_text(SQUARE)
    Path("best_known.csv").write_text("instance,tours,cost\nx/X-n101-k1.vrp,1,100\n")
    keys = ["classes", "data=.", "out=out", "methods=default,bonntour", "--", "iterations=100"]
    assert main(keys) == 0
    with open("out/classes-short-default-bonntour.csv", newline="") as file:
        rows = [(row["method"], float(row["default_gap"])) for row in csv.DictReader(file)]
    assert rows == [("default", 20), ("bonntour", 20)]
    for folder, operator in (("classes-short", "strings"), ("classes-short-bonntour", "sequences")):
        usages = [path.read_text() for path in Path("out", folder).glob("*/operators.csv")]
        assert len(usages) == 2 and all(operator in text for text in usages)


def test_average_times_come_late_in_the_rush_and_worst_ones_do_not():
    """Legs take 30 minutes until 09:00, and then 10. One van is at its second stop at 09:00."""
    minutes = {a: {b: 10 for b in "dxy" if b != a} for a in "dxy"}
    van = {"id": "van", "start": "d", "count": 2, "shift": "08:00-18:00", "fixed_cost": 200}
    problem = {
        "travel": {"minutes": minutes, "profile": {"00:00": 3, "09:00": 1}},
        "vehicles": [van | {"cost_per_hour": 20, "depart": "at_shift_start"}],
        "items": [
            {"id": "a", "delivery": "x", "delivery_window": "08:00-08:50"},
            {"id": "b", "delivery": "y", "delivery_window": "08:00-08:50"},
            {"id": "c", "delivery": "y", "delivery_window": "08:00-17:00"},
        ],
    }
    Path("rush.yaml").write_text(yaml.safe_dump(problem))
    rows = {row["assume"]: row for row in table("times", "cities=*.yaml")}
    assert [float(rows[each]["tours"]) for each in ("real", "worst", "average")] == [2, 2, 1]
    assert float(rows["real"]["late"]) == float(rows["worst"]["late"]) == 0
    assert float(rows["average"]["longest_delay_seconds"]) == 600
    assert float(rows["worst"]["paper_gap"]) == 7.72
    assert len(table("windows", "cities=*.yaml")) == 7 and Path("out/slacks-short.png").exists()


def test_cities_are_generated_from_the_maps(monkeypatch):
    monkeypatch.setattr("experiments.city_instances._CUSTOMERS", {"short": [5]})
    Path("osm").mkdir()
    town = Town(Path("osm"))
    town.grid(5)
    town.source()
    rows = table("cities")
    assert [(row["pickups"], row["customers"]) for row in rows] == [("depot", "5"), ("shops", "5")]
    assert all(float(row["default_cost"]) > 200 and not row["paper_high_cost"] for row in rows)


def test_tuning_compares_each_neighbour_with_the_defaults(monkeypatch):
    """Every run solves the square at 120, so the records are changed before the second table."""
    monkeypatch.setattr("experiments.tuning._INSTANCES", {"x": ["a.vrp"]})
    monkeypatch.setattr("experiments.tuning.generated", lambda *_: [Path("b.vrp")])
    Path("x").mkdir()
    for path in ("x/a.vrp", "b.vrp"):
        Path(path).write_text(SQUARE)
    presets = {path.stem for path in (HERE / "conf/operators").iterdir()}
    assert {row["operators"]: float(row["all"]) for row in table("tuning")} == dict.fromkeys(
        presets, 0
    )
    for path in Path("out").rglob("run.json"):
        record = read_record(path.parent)
        if record.overrides["operators"] == "hotter" and record.instance.endswith("a.vrp"):
            write_record(replace(record, cost=132.0, tours=2), path.parent)
    (row,) = (row for row in table("tuning") if float(row["all"]))
    assert row.pop("operators") == "hotter"
    assert {key: float(row[key]) for key in row} == {
        "x": 10,
        "cities": 0,
        "all": 5,
        "more_tours": 0.5,
    }


@pytest.mark.parametrize("study", ["classes", "cities", "tuning"])
def test_a_folder_without_data_is_refused(study, capsys):
    assert main([study, "data=."]) == 2
    assert "data=.: it has no" in capsys.readouterr().err


def test_sizes_are_read_from_the_sets_names():
    names = {"X-n1001-k43.vrp": 1000, "rc1_10_5.txt": 1000, "lr104.txt": 100, "R101_25.json": 25}
    assert {name: size_of(Path(name)) for name in names} == names


def test_the_papers_cities_add_up_to_its_other_tables():
    real = {row["pickups"]: row for row in paper("assumptions") if row["assume"] == "real"}
    for pickups, row in real.items():
        cities = [each for each in paper("cities") if each["pickups"] == pickups]
        assert sum(each["high_tours"] for each in cities) == row["tours"]
        assert 0 <= sum(each["high_cost"] for each in cities) - row["cost"] < len(cities)
