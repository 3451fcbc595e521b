import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

from tdvrp.analysis.best_known import Best, read_best_known
from tdvrp.analysis.cost_tables import look_up
from tdvrp.errors import InputError
from tdvrp.solver.record import read_record, write_record
from tests.support.commands import read_json

SAMPLE = Path(__file__).parents[2] / "samples" / "run"


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_first_format_is_read_and_written(tmp_path):
    record = read_record(SAMPLE)
    assert (record.cost, record.overrides["operators"]) == (110, "paper")
    assert [state.cost for state in record.history] == [150, 110]
    write_record(record, tmp_path)
    assert read_record(tmp_path) == record


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "newer"),
        ({"cost": "low"}, "damaged"),
        ({"history": 3}, "damaged"),
        ({"seconds": 1e999}, "damaged"),
    ],
)
def test_newer_and_damaged_records_are_refused(tmp_path, change, message):
    (tmp_path / "run.json").write_text(json.dumps(read_json(SAMPLE, "run.json") | change))
    with pytest.raises(InputError, match=message):
        read_record(tmp_path)


def test_a_sweep_becomes_tables_and_a_plot(tdvrp):
    paper = read_record(SAMPLE)
    default = replace(paper, overrides={"operators": "default", "time_limit": "2"})
    records = [
        paper,
        replace(paper, seed=1, cost=120.0),
        replace(default, cost=99.0),
        replace(default, seed=1, cost=51.0, unserved=1),
        replace(default, instance="=b $x^$.vrp", status="failed", cost=None, error="=cut short"),
    ]
    for number, record in enumerate(records):
        write_record(record, Path("sweep", str(number)))
    Path("best.csv").write_text("instance,cost\nwest/a.vrp,7\neast/a.vrp,100\n")
    keys = "best=best.csv", "formats=tex,pdf,svg", "plots=seconds,iterations"
    code, out, err = tdvrp("table", "sweep", *keys)
    assert code == 0 and "15.00" in out and "cut short" in out
    assert "no value for 1 instance" in err
    failed, *runs = rows("sweep/runs.csv")
    assert (failed["instance"], failed["error"]) == ("'=b $x^$.vrp", "'=cut short")
    assert "time_limit" not in failed
    gaps = [run["gap_percent"] and round(float(run["gap_percent"]), 6) for run in runs]
    assert gaps == [-1, "", 10, 20]
    means = [(row["setting"], row["done"], row["mean_cost"]) for row in rows("sweep/summary.csv")]
    assert means == [("operators=paper", "2", "115"), ("operators=default", "2", "75")]
    assert "Not done: 1 failed" in out and "the 1 of 2 instances" in out
    assert Path("sweep/pairs.tex").exists() and Path("sweep/profile.png").exists()
    assert Path("sweep/convergence.png").read_bytes().startswith(b"\x89PNG")
    assert Path("sweep/profile.pdf").read_bytes().startswith(b"%PDF")
    assert "iterations" in Path("sweep/convergence-by-iterations.svg").read_text("utf-8")
    assert r"Mean gap, \%" in Path("sweep/summary.tex").read_text("utf-8")
    assert r"\textbf{115.00}" in Path("sweep/comparison.tex").read_text("utf-8")


def test_a_plan_for_average_times_is_judged_in_the_real_traffic(tdvrp):
    day = Path(__file__).parents[3] / "examples" / "dispatch" / "morning.yaml"
    for times in ("real", "average"):
        keys = f"assume.times={times}", f"setting={times}", "iterations=50", "workers=1"
        assert tdvrp("solve", day, *keys, f"out=sweep/{times}").code == 0
    tdvrp("check", day, "sweep/average", "retime=true", "out=timed")
    code, _, err = tdvrp("table", "sweep", "plots=[]")
    average, real = rows("sweep/runs.csv")
    assert (code, err, average["setting"], real["setting"]) == (0, "", "average", "real")
    timed, claimed = (read_json(Path(f), "solution.json") for f in ("timed", "sweep/average"))
    assert timed["cost"] != pytest.approx(claimed["cost"])
    assert float(average["cost"]) == pytest.approx(timed["cost"])
    assert int(average["broken_rules"]) == len(timed["violations"])


def test_a_folder_without_runs_is_refused(tdvrp):
    code, _, err = tdvrp("table", ".")
    assert code == 2 and "no run.json" in err


def test_best_known_values_as_a_spreadsheet_saves_them(tmp_path):
    text = "Records\n\n Instance ;Tours;COST\nx\\A.vrp;3;1.234,5\nB;;7,5\n"
    (tmp_path / "best.csv").write_text(text, encoding="utf-16")
    known = read_best_known(tmp_path / "best.csv")
    assert look_up(known, "data/x/A.vrp") == look_up(known, "A.vrp") == Best(1234.5, 3, "best.csv")
    assert look_up(known, "data/B.vrp.json") == Best(7.5, None, "best.csv")
    assert look_up(known, "data/y/A.vrp") is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,value\na,1\n", "no header"),
        ("instance,cost\na,low\n", "row 2: 'low' is not a number"),
        ("instance,cost\na,0\n", "row 2: a gap needs a cost above 0"),
        ("instance,cost\na,1e-320\n", "row 2: the cost 1e-320 is out of range"),
        ("instance,cost\na,1\na,2\n", "row 3: a already has another value"),
        ("instance,cost\na,1,5\n", "row 2: it has more cells"),
    ],
)
def test_bad_best_known_values_are_refused(tmp_path, text, message):
    (tmp_path / "best.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_best_known(tmp_path / "best.csv")
