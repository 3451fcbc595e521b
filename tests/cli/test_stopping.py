"""Signals, sent to real processes."""

import os
import signal
import socket

import pytest

from tests.support.commands import command, read_json
from tests.support.days import write_town

pytestmark = pytest.mark.skipif(os.name == "nt", reason="these signals are POSIX's")

ENDLESS = ("solve", "town.yaml", "time_limit=3600", "out=run")


@pytest.fixture(autouse=True)
def town(tmp_path):
    write_town(tmp_path / "town.yaml")


@pytest.mark.parametrize(
    ("workers", "send", "number"),
    [(1, "killpg", "SIGINT"), (2, "killpg", "SIGTERM")],
)
def test_a_signal_writes_the_plan_and_leaves_no_process(tdvrp, tmp_path, workers, send, number):
    with command(tmp_path, *ENDLESS, f"workers={workers}") as process:
        process.wait_until((tmp_path / "run/run.json").exists)
        getattr(os, send)(process.popen.pid, getattr(signal, number))
        assert process.wait() == 0, process.said
        assert "Traceback" not in process.said
        assert process.survivors() == []
    assert read_json("run/run.json")["status"] == "stopped"
    assert (tmp_path / "run/report.html").exists()
    assert tdvrp("check", "town.yaml", "run").code == 0


def test_a_killed_run_is_resumed(tdvrp, tmp_path):
    with command(tmp_path, *ENDLESS, "workers=1") as process:
        process.wait_until((tmp_path / "run/run.json").exists)
    saved = read_json("run/solution.json")["cost"]
    assert read_json("run/run.json")["status"] == "running"
    assert tdvrp("solve", "town.yaml", "resume=run", "iterations=1", "workers=1").code == 0
    assert read_json("run/solution.json")["cost"] <= saved


def test_a_cluster_that_does_not_answer_ends_the_command_while_it_compiles(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"address=127.0.0.1:{closed.getsockname()[1]}"
        with command(tmp_path, *ENDLESS, address, TDVRP_CACHE=str(tmp_path / "empty")) as process:
            assert process.wait() == 2
            assert "does not answer" in process.said and "Traceback" not in process.said


def test_ctrl_c_while_compiling_ends_cleanly(tmp_path):
    with command(tmp_path, *ENDLESS, "workers=1", TDVRP_CACHE=str(tmp_path / "empty")) as process:
        process.wait_until(lambda: "Compiling" in process.said)
        process.popen.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert process.said.endswith("Interrupted before there was a plan.\n")
    assert not (tmp_path / "run").exists()
