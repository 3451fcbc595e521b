"""Sweeps on one Ray, which this process has started."""

import os
import signal
import threading
from pathlib import Path

import pytest

from tdvrp.analysis import read_study
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.solver.record import read_record
from tests.support.callbacks import listening
from tests.support.days import write_round_trip, write_town


@pytest.fixture(scope="module", autouse=True)
def running_ray():
    with ray_runtime(2):
        yield


def records():
    return [read_record(path.parent) for path in sorted(Path().rglob("run.json"))]


def test_a_failed_job_is_recorded_and_a_repeated_sweep_skips_what_is_done(tdvrp):
    """The paths are relative to a folder in which Ray's workers do not run."""
    write_round_trip(Path("n=2/day.yaml"))
    Path("n=2/broken.yaml").write_text("vehicels: []")
    sweep = ("solve", "-m", "instance=n=2/*.yaml", "iterations=50", "hydra.sweep.dir=sweep")
    code, out, _ = tdvrp(*sweep, "seed=0,1")
    assert code == 2 and "2 failed, 2 done" in out
    assert all("vehicels" in record.error for record in records()[:2])
    assert [record.cost for record in records()[2:]] == pytest.approx([70, 70])
    assert len(list(Path("sweep").glob("*/solution.json"))) == 2

    assert "3 failed, 2 skipped, 1 done" in tdvrp(*sweep, "seed=0,1,2").out

    Path("n=2/broken.yaml").unlink()
    write_round_trip(Path("n=2/day.yaml"), slowness=1.2)
    code, out, _ = tdvrp(*sweep, "seed=0")
    assert code == 0 and "1 done" in out
    assert sorted(record.cost for record in records()[3:]) == pytest.approx([70, 70, 84])


def test_an_edited_preset_or_new_code_is_another_setting(tdvrp, monkeypatch):
    write_round_trip(Path("day.yaml"))
    Path("operators").mkdir()
    sweep = ("solve", "-m", "day.yaml", "-cd", ".", "operators=mine", "iterations=20", "out=sweep")
    for hot in (1, 2):
        Path("operators/mine.yaml").write_text(f"defaults: [default]\nacceptance: {{hot: {hot}}}")
        assert "1 done" in tdvrp(*sweep).out
    labels = ["operators.acceptance.hot=1.0", "operators.acceptance.hot=2.0"]
    assert list(read_study("sweep").settings().setting) == labels
    assert all(record.environment["numba"] and record.environment["date"] for record in records())

    monkeypatch.setattr("tdvrp.solver.setting.own_code", lambda: "upgraded")
    assert "1 done" in tdvrp(*sweep).out
    assert f"code=upgraded {labels[1]}" in list(read_study("sweep").settings().setting)


def test_schemes_that_one_worker_cannot_show_get_a_warning(tdvrp):
    Path("broken.yaml").write_text("vehicels: []")
    sweep = ("solve", "-m", "broken.yaml", "parallel=paper,population")
    assert "`parallel` has no effect" in tdvrp(*sweep).err
    assert "no effect" not in tdvrp(*sweep, "workers=2").err


def test_a_job_gives_the_plan_of_a_single_run(tdvrp):
    write_town(Path("town.yaml"))
    tdvrp("solve", "town.yaml", "iterations=50", "seed=4", "workers=1", "out=single")
    assert tdvrp("solve", "-m", "town.yaml", "iterations=50", "seed=4").code == 0
    [plan] = Path("multirun").glob("*/*/solution.json")
    assert plan.read_text() == Path("single/solution.json").read_text()
    assert "1 skipped" in tdvrp("solve", "-m", "town.yaml", "seed=4", "iterations=50").out


@pytest.mark.parametrize("launcher", ["tdvrp", "basic"])
def test_callbacks_hear_of_each_job_and_a_free_key_makes_jobs_of_one_setting(tdvrp, launcher):
    write_round_trip(Path("day.yaml"))
    arguments = ("+trial=1,2", "iterations=20", "out=sweep", f"hydra/launcher={launcher}")
    with listening() as (key, heard):
        assert tdvrp("solve", "-m", "day.yaml", *arguments, key).code == 0
    folders = [str(path.parent.absolute()) for path in Path("sweep").glob("*/solution.json")]
    assert (heard[0], heard[-1], heard.count("job start")) == ("sweep start", "sweep end", 2)
    assert sorted(each for each in heard if len(each) == 2) == [(f, 70) for f in sorted(folders)]
    assert read_study("sweep").settings()[["setting", "done"]].values.tolist() == [["default", 2]]


@pytest.mark.parametrize("launcher", ["tdvrp", "basic"])
def test_a_root_config_can_hold_a_sweep(tdvrp, launcher):
    write_round_trip(Path("day.yaml"))
    sweeper = "hydra: {mode: MULTIRUN, sweeper: {params: {seed: 'range(2)'}}}"
    Path("study.yaml").write_text(f"defaults: [config, _self_]\niterations: 20\n{sweeper}")
    arguments = ("--config-dir", ".", "--config-name", "study", f"hydra/launcher={launcher}")
    assert tdvrp("solve", "d*.yaml", *arguments, "out=sweep").code == 0
    assert [(record.seed, record.status) for record in records()] == [(0, "done"), (1, "done")]
    assert len(list(Path("sweep").glob("*/solution.json"))) == 2


def test_jobs_that_need_all_cpus_take_turns(tdvrp):
    write_town(Path("town.yaml"))
    code, out, err = tdvrp("solve", "-m", "town.yaml", "workers=2", "seed=0,1", "iterations=50")
    assert code == 0 and "2 done" in out, err


def test_a_fault_of_a_users_operator_fails_only_its_job(tdvrp):
    write_round_trip(Path("day.yaml"))
    Path("own/operators").mkdir(parents=True)
    Path("own/operators/mine.yaml").write_text("defaults: [default]\nmix: {mine: {file: my.py}}")
    Path("my.py").write_text("raise ValueError('it has arrived')")
    arguments = ("day.yaml", "--config-dir", "own", "operators=default,mine", "iterations=50")
    code, out, err = tdvrp("solve", "-m", *arguments)
    assert code == 2 and "1 done" in out and "1 failed" in out
    assert "it has arrived" in err


@pytest.mark.skipif(os.name == "nt", reason="this signal is POSIX's")
def test_ctrl_c_keeps_the_plans_of_running_jobs(tdvrp, monkeypatch):
    from tdvrp.parallel.ray.batch import Batch

    def start_and_interrupt(batch, *arguments, start=Batch.start):
        start(batch, *arguments)
        if len(batch) == 2:
            threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()

    monkeypatch.setattr(Batch, "start", start_and_interrupt)
    monkeypatch.setattr("tdvrp.cli.sweep.runner._GRACE_SECONDS", 400)
    write_town(Path("town.yaml"))
    code, out, _ = tdvrp("solve", "-m", "town.yaml", "seed=0,1,2", "time_limit=3600")
    assert code == 130 and "2 stopped, 1 not run" in out
    assert sorted(record.status for record in records()) == ["stopped", "stopped", "waiting"]
    assert len(list(Path().rglob("solution.json"))) == 2
