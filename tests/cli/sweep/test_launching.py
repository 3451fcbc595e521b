"""Sweeps without Ray: on tdvrp's own processes, and through the launchers of others."""

from pathlib import Path

import pytest

from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.record import read_record
from tests.support.days import write_round_trip

SWEEP = ("solve", "-m", "day.yaml", "iterations=20", "out=sweep")


@pytest.mark.parametrize(
    "launcher", ["tdvrp", "joblib hydra.launcher.n_jobs=2", "submitit_local"], ids=str
)
def test_a_launcher_runs_a_job_that_another_then_skips(tdvrp, monkeypatch, launcher):
    monkeypatch.setattr("tdvrp.cli.sweep.runner.ray_runtime", None)
    write_round_trip(Path("day.yaml"))
    code, out, err = tdvrp(*SWEEP, *f"hydra/launcher={launcher}".split())
    assert code == 0 and "1 done" in out, err
    (plan,) = Path("sweep").glob("*/solution.json")
    assert read_record(plan.parent).cost == pytest.approx(70)
    assert "1 skipped" in tdvrp(*SWEEP, "hydra/launcher=basic").out


@pytest.mark.parametrize("launcher", ["tdvrp", "basic"])
def test_a_failed_job_leaves_the_folder_of_another_run_alone(tdvrp, launcher):
    sweep = (*SWEEP, f"hydra/launcher={launcher}")
    assert tdvrp(*sweep).code == 2
    (record,) = Path("sweep").glob("*/run.json")
    assert "day.yaml" in read_record(record.parent).error
    record.write_text("theirs")
    with sole_writer(record.parent):
        code, _, err = tdvrp(*sweep)
    assert code == 2 and "another run is writing" in err and record.read_text() == "theirs"


def test_a_stop_under_another_launcher_leaves_the_other_jobs_waiting(tdvrp, monkeypatch):
    from tdvrp.solver.job import ReadyJob

    def run(search, stop, run=ReadyJob.run):
        stop.set()
        return run(search, stop)

    monkeypatch.setattr(ReadyJob, "run", run)
    write_round_trip(Path("day.yaml"))
    code, out, _ = tdvrp(*SWEEP, "seed=0,1", "hydra/launcher=basic")
    assert code == 130 and "1 stopped, 1 not run" in out
    records = [read_record(path.parent) for path in sorted(Path("sweep").glob("*/run.json"))]
    assert [record.status for record in records] == ["stopped", "waiting"]
