"""How many of this machine's cores, and how much of its memory, the process may use.

A batch system usually limits a job by an affinity mask, and a container by the quota of a control
group, which `os.cpu_count` does not see.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_cores() -> int:
    """The cores of the affinity mask, or fewer where a control group sets a quota."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return max(1, math.floor(min(cores, cpu_quota())))


def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest quota, in cores, of this process's control groups and their ancestors."""
    quota = math.inf
    for group in _control_groups(root, "cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
            with suppress(OSError, ValueError):  # a missing file, or "max"
                words = " ".join((group / name).read_text() for name in names).split()
                allowed, period = map(int, words)
                if allowed > 0:
                    quota = min(quota, allowed / period)
    return quota


def usable_memory() -> float:
    """The bytes that are available now, or fewer under a control group or `ulimit`."""
    import psutil

    process, free = psutil.Process(), min(psutil.virtual_memory().available, memory_limit())
    if hasattr(process, "rlimit"):
        used = process.memory_info()
        for kind, size in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                free = min(free, max(limit - size, 0))
    return free


def memory_limit(root: Path = Path("/")) -> float:
    """The tightest limit, in bytes, of this process's control groups and their ancestors."""
    limit = math.inf
    for group in _control_groups(root, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):  # versions 2 and 1
            with suppress(OSError, ValueError):
                limit = min(limit, int((group / name).read_text()))
    return limit


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            for level in (group, *group.parents):
                yield root / "sys/fs/cgroup" / controllers / level
