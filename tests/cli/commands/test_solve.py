import csv
from pathlib import Path

import pytest
import yaml

from tests.support.commands import read_json
from tests.support.days import write_round_trip, write_town

QUICK = ("iterations=100", "workers=1")


def test_a_run_leaves_its_plan_config_and_history(tdvrp):
    day = write_round_trip(Path("n=2/K\xf6ln day.yaml"))
    code, out, err = tdvrp("solve", day, *QUICK, "seed=3", "out=my plan")
    assert code == 0 and "cost 70.00, 1 tour" in out
    assert "Loading" in err and "\x1b" not in err
    assert read_json("my plan/solution.json")["cost"] == pytest.approx(70)
    assert read_json("my plan/run.json")["status"] == "done"
    config = yaml.safe_load(Path("my plan/resolved_config.yaml").read_text(encoding="utf-8"))
    assert config["seed"] == 3 and config["operators"]["mix"]
    with open("my plan/history.csv", newline="") as file:
        assert float(list(csv.DictReader(file))[-1]["cost"]) == pytest.approx(70)
    assert Path("my plan/report.html").exists() and Path("my plan/stops.csv").exists()
    assert tdvrp("check", day, "my plan").code == 0


def test_a_resolved_config_repeats_its_run(tdvrp):
    tdvrp("solve", write_town(Path("town.yaml")), *QUICK, "seed=5", "out=first")
    again = ("--config-dir", "first", "--config-name", "resolved_config", "out=second")
    assert tdvrp("solve", *again).code == 0
    assert read_json("first/solution.json") == read_json("second/solution.json")


def test_unserved_items_are_loud_and_runs_get_folders_of_their_own(tdvrp):
    write_round_trip(Path("slow.yaml"), slowness=2)
    for _ in range(2):
        code, _, err = tdvrp("solve", "slow.yaml", *QUICK)
        assert code == 0 and "WARNING: 2 required items UNSERVED" in err
    assert len(list(Path("outputs").glob("slow-*/solution.json"))) == 2


@pytest.mark.parametrize("keys", [[], ["workers=1", "time_limit=0.1"]], ids=["small", "alone"])
def test_ray_is_not_started_for_a_small_problem_or_one_worker(tdvrp, monkeypatch, keys):
    monkeypatch.setattr("tdvrp.cli.single_run._HEAD_START_SECONDS", 400)
    monkeypatch.setattr(
        "tdvrp.parallel.ray.startup._connect", lambda _: pytest.fail("Ray is started")
    )
    assert tdvrp("solve", write_round_trip(Path("day.yaml")), *keys).code == 0


def test_a_resumed_run_is_no_worse_and_keeps_the_history(tdvrp):
    write_town(Path("town.yaml"))
    tdvrp("solve", "town.yaml", "iterations=1000", "workers=1", "out=run")
    before = read_json("run/run.json")
    assert (
        tdvrp("solve", "town.yaml", "resume=run", "iterations=10", "workers=1", "seed=1").code == 0
    )
    after = read_json("run/run.json")
    assert after["cost"] <= before["cost"]
    assert after["history"][: len(before["history"])] == before["history"]
    assert after["iterations"] >= before["iterations"] + 10


def test_resume_refuses_another_problem_and_leaves_the_run(tdvrp):
    tdvrp("solve", write_round_trip(Path("day.yaml")), *QUICK, "out=run")
    before = {path: path.read_bytes() for path in Path("run").rglob("*.*")}
    code, _, err = tdvrp("solve", write_round_trip(Path("day.yaml"), 1.1), *QUICK, "resume=run")
    assert code == 2 and "a different problem" in err and "initial=" in err
    assert {path: path.read_bytes() for path in Path("run").rglob("*.*")} == before


def test_planning_again_keeps_what_has_begun(tdvrp):
    def begun(folder):
        tours = read_json(folder, "solution.json")["tours"]
        stops = (stop for tour in tours for stop in tour["stops"] if stop["item"])
        return {stop["item"]: stop["start"] for stop in stops if stop["start"] < 9 * 3600}

    tdvrp("solve", write_town(Path("early.yaml"), 20), *QUICK, "out=early")
    later = write_town(Path("later.yaml"), 30)
    code, _, err = tdvrp("solve", later, *QUICK, "initial=early", "lock_until=09:00", "out=later")
    assert code == 0, err
    assert begun("early") and begun("later") == pytest.approx(begun("early"))
    assert read_json("later/solution.json")["unserved"] == []
    assert tdvrp("check", later, "later", "initial=early", "lock_until=09:00").code == 0


def test_kept_items_stay_together(tdvrp):
    def loads(folder):
        tours = read_json(folder, "solution.json")["tours"]
        return [{stop["item"] for stop in tour["stops"] if stop["item"]} for tour in tours]

    tdvrp("solve", write_town(Path("early.yaml"), 20), *QUICK, "out=early")
    later = write_town(Path("later.yaml"), 30)
    assert tdvrp("solve", later, *QUICK, "initial=early", "keep_vehicles=true", "out=new").code == 0
    assert all(any(old <= new for new in loads("new")) for old in loads("early"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.yaml"], "missing.yaml: there is no such file"),
        (["day.yaml", "out=day.yaml/plan"], "cannot write in day.yaml"),
        (["day.yaml", "resume=."], "there is no solution.json"),
        (["day.yaml", "+operators.mix.mine.file=missing.py"], "missing.py"),
        (["day.yaml", "+operators.acceptence.a=1"], "acceptance"),
    ],
)
def test_bad_input_is_refused(tdvrp, arguments, message):
    write_round_trip(Path("day.yaml"))
    code, out, err = tdvrp("solve", *arguments, *QUICK)
    assert (code, out) == (2, "") and message in err


def test_results_never_replace_a_table_of_the_problem(tdvrp):
    Path("stops.csv").write_text("id,delivery\nfirst,a\n")
    day = yaml.safe_load(write_round_trip(Path("day.yaml")).read_text())
    Path("day.yaml").write_text(yaml.safe_dump(day | {"items": "stops.csv"}))
    code, _, err = tdvrp("solve", "day.yaml", *QUICK, "out=.")
    assert code == 2 and "would replace" in err
    assert Path("stops.csv").read_text() == "id,delivery\nfirst,a\n"
