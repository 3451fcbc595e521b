"""Full disks, and two runs into one folder."""

import errno
from pathlib import Path

from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import ReadyJob
from tests.support.days import write_round_trip

SOLVE = ("solve", "day.yaml", "iterations=10", "workers=1", "out=run")


def full(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_failed_checkpoint_is_told_once_and_the_run_goes_on(tdvrp, monkeypatch):
    def run(search, stop, progress, checkpoint, run=ReadyJob.run):
        result = run(search, stop, progress)
        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_text", full)
            checkpoint(result.plan), checkpoint(result.plan)
        return result

    write_round_trip(Path("day.yaml"))
    monkeypatch.setattr(ReadyJob, "run", run)
    code, _, err = tdvrp(*SOLVE)
    assert code == 0 and err.count("cannot save the plan so far: No space") == 1
    assert Path("run/solution.json").exists()


def test_a_full_disk_at_the_end_gives_one_message(tdvrp, monkeypatch):
    write_round_trip(Path("day.yaml"))
    monkeypatch.setattr("tdvrp.report.folder.write_plan", full)
    code, _, err = tdvrp(*SOLVE)
    assert code == 2 and err.endswith("error: run: No space left on device\n")


def test_a_folder_that_another_run_is_writing_is_refused(tdvrp):
    write_round_trip(Path("day.yaml"))
    with sole_writer(Path("run").absolute()):
        code, _, err = tdvrp(*SOLVE)
    assert code == 2 and "another run is writing there" in err and not Path("run").exists()
    assert tdvrp(*SOLVE).code == 0
