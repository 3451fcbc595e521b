"""Clusters of two hosts, each in a network namespace."""

import os
import shutil
import signal
import time
from pathlib import Path

import pytest

from tests.support.commands import read_json
from tests.support.days import write_town
from tests.support.hosts import ADDRESSES, two_hosts

SBATCH = Path(__file__).parents[3] / "cluster/slurm.sbatch"
HEAD = "alpha:6379"
SLURM_CONF = """
ClusterName=test
SlurmctldHost=alpha
SlurmUser=root
AuthInfo=socket={folder}/socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=alpha,beta CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosts")
    write_town(folder / "town.yaml")
    with two_hosts(folder) as hosts:
        nodes = [
            hosts.tdvrp("alpha", "node", "cpus=1"),
            hosts.tdvrp("beta", "node", HEAD, "cpus=1"),
        ]
        waiting = f"from tdvrp.parallel.runtime import *; await_cluster('{HEAD}', 2)"
        with hosts.start("alpha", "python", "-c", waiting) as process:
            for node in nodes:
                node.wait_until(lambda: process.popen.poll() is not None)
            assert process.wait() == 0, process.said
        yield hosts
        for node in reversed(nodes):
            node.popen.terminate()
            assert node.wait() == 0, node.said


def cut_and_restore(hosts, process):
    process.wait_until(lambda: "ray::_Echo" in hosts.programs("beta"))
    time.sleep(3)  # for its first answer
    hosts.link("down")
    try:
        process.wait_until(lambda: f"node {ADDRESSES['beta']} has not answered" in process.said)
    finally:
        hosts.link("up")
    process.wait_until(lambda: "answers again" in process.said)
    process.popen.send_signal(signal.SIGTERM)


def test_a_run_tells_of_a_silent_node_and_goes_on(cluster):
    keys = f"address={HEAD}", "time_limit=3600", "out=run"
    with cluster.tdvrp("alpha", "solve", "town.yaml", *keys) as process:
        process.wait_until((cluster.folder / "run/run.json").exists)
        cut_and_restore(cluster, process)
        assert process.wait() == 0, process.said
    with cluster.tdvrp("alpha", "check", "town.yaml", "run") as process:
        assert process.wait() == 0


def test_so_does_a_sweep_which_loses_no_job(cluster):
    keys = f"address={HEAD}", "time_limit=3600", "seed=0,1", "out=sweep"
    with cluster.tdvrp("alpha", "solve", "-m", "town.yaml", *keys) as process:
        process.wait_until(lambda: "Starting the workers" in process.said)
        cut_and_restore(cluster, process)
        process.wait()
    runs = [read_json(path) for path in cluster.folder.glob("sweep/*/run.json")]
    assert [run["status"] for run in runs] == ["stopped"] * 2, process.said
    assert all(run["iterations"] > 0 for run in runs)


@pytest.mark.skipif(
    not all(map(shutil.which, ["slurmctld", "slurmd", "munged"])), reason="no Slurm"
)
def test_the_slurm_script_plans_on_two_nodes(tmp_path):
    write_town(tmp_path / "town.yaml")
    (tmp_path / "key").write_bytes(os.urandom(32))
    (tmp_path / "key").chmod(0o600)
    (tmp_path / "slurm.conf").write_text(SLURM_CONF.format(folder=tmp_path))
    (tmp_path / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")  # which then stays unused
    for name in ADDRESSES:
        (tmp_path / f"spool-{name}").mkdir()
    files = [f"--{name}={tmp_path}/{name}" for name in ("socket", "pid-file", "seed-file")]
    slurm = {"SLURM_CONF": str(tmp_path / "slurm.conf")}
    with two_hosts(tmp_path) as hosts:
        munge = hosts.start("alpha", "munged", "-Ff", f"--key-file={tmp_path}/key", *files)
        munge.wait_until((tmp_path / "socket").exists)
        daemons = [hosts.start("alpha", "slurmctld", "-D", **slurm)]
        daemons += [hosts.start(name, "slurmd", "-D", **slurm) for name in ADDRESSES]
        job = "sbatch", "--wait", "--cpus-per-task=1", "--output=job.log", SBATCH
        with hosts.start(
            "alpha", *job, "town.yaml", "iterations=200", "out=plan", **slurm
        ) as process:
            for daemon in reversed(daemons):
                daemon.wait_until(lambda: process.popen.poll() is not None)
            assert process.wait() == 0, process.said + (tmp_path / "job.log").read_text()
    operators = (tmp_path / "plan/operators.csv").read_text().splitlines()[1:]
    assert read_json(tmp_path, "plan/run.json")["status"] == "done"
    assert sum(float(row.split(",")[4]) for row in operators) > 350  # the work of two workers
