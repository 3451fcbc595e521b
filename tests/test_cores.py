import math
import os

import pytest

from tdvrp import cores


def machine(root, groups, files):
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


def test_the_tightest_ancestor_sets_the_quota(tmp_path):
    files = {
        "sys/fs/cgroup/cpu.max": "800000 100000\n",
        "sys/fs/cgroup/jobs/cpu.max": "250000 100000\n",
        "sys/fs/cgroup/jobs/ours/cpu.max": "max 100000\n",
        "sys/fs/cgroup/others/cpu.max": "100000 100000\n",
    }
    assert cores.cpu_quota(machine(tmp_path, "0::/jobs/ours\n", files)) == 2.5


@pytest.mark.parametrize(("allowed", "quota"), [("300000", 3), ("-1", math.inf)])
def test_the_first_version_of_control_groups(tmp_path, allowed, quota):
    files = {
        "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": allowed,
        "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
    }
    groups = "5:memory:/box\n4:cpu,cpuacct:/box\n"
    assert cores.cpu_quota(machine(tmp_path, groups, files)) == quota


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cores.cpu_quota(tmp_path) == math.inf


@pytest.mark.parametrize(("quota", "count"), [(math.inf, 4), (2.5, 2), (0.5, 1)])
def test_cores_are_limited_by_affinity_and_quota(monkeypatch, quota, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 2, 4, 6}, raising=False)
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    assert cores.usable_cores() == count
