import os
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from tdvrp.errors import InputError
from tdvrp.parallel.local_batch import LocalBatch
from tdvrp.parallel.needs import Needs
from tests.support import tasks

SMALL = Needs(1, 0)


@pytest.fixture
def batch():
    with closing(LocalBatch(2)) as batch:
        yield batch


def outcome(batch, *call):
    batch.start("key", SMALL, *call)
    while True:
        for _, value in batch.finished(600):
            return value


def test_a_process_takes_task_after_task_and_ends_with_the_batch(batch):
    process = outcome(batch, tasks.process_id)
    assert "in fail" in outcome(batch, tasks.fail).__notes__[0]
    assert outcome(batch, tasks.process_id) == process != os.getpid()
    batch.close()
    assert not psutil.pid_exists(process)


@pytest.mark.skipif(os.name == "nt", reason="this signal is POSIX's")
def test_a_task_that_is_killed_is_tried_twice(batch, tmp_path):
    assert outcome(batch, tasks.die, tmp_path / "once", 1) == "alive"
    error = outcome(batch, tasks.die, tmp_path / "always", 9)
    assert isinstance(error, InputError) and "lack of memory" in str(error)
    assert (tmp_path / "always").read_text() == "xx"


def test_tasks_share_cores_and_memory_and_stop_when_told(batch):
    huge = Needs(1, 1 << 60)
    assert batch.has_room(huge)
    batch.start(1, SMALL, tasks.wait)
    assert batch.has_room(SMALL) and not batch.has_room(huge)
    batch.start(2, SMALL, tasks.wait)
    assert not batch.has_room(SMALL) and not list(batch.finished(0))
    batch.stop()
    ended = {}
    while len(batch):
        ended.update(batch.finished(600))
    assert ended == {1: True, 2: True}


def test_no_process_outlives_a_parent_that_dies():
    """The output's pipe stays open, and `run` waits, for as long as a child lives."""
    script = """if True:
        import os
        from tdvrp.parallel.local_batch import LocalBatch, Needs
        from tests.support import tasks
        batch = LocalBatch(1)
        batch.start(0, Needs(1, 0), tasks.hang)
        print("started", flush=True)
        os._exit(0)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300)
    assert done.stdout.split() == [b"started"]
