"""Runs the `tdvrp` command as a process of its own."""

import json
import os
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

PATIENCE_SECONDS = 400  # enough for a cold compile on a busy machine


class Process:
    """Python with these arguments. It and all that it starts carry a mark in their environment."""

    def __init__(self, folder, *arguments, **variables):
        self.mark = uuid.uuid4().hex
        self.log = Path(folder, f"{self.mark}.log")
        with self.log.open("w") as log:
            self.popen = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                cwd=folder,
                env={**os.environ, "TDVRP_TEST_MARK": self.mark, **variables},
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.popen.kill()
        self.popen.wait()

    @property
    def said(self):
        return self.log.read_text()

    def wait(self):
        return self.popen.wait(PATIENCE_SECONDS)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert self.popen.poll() is None, self.said
            assert time.monotonic() < deadline, self.said
            time.sleep(0.05)

    def survivors(self):
        """The marked processes that have not ended after a moment. Only Linux shows them."""
        for _ in range(100):
            alive = []
            for path in Path("/proc").glob("[0-9]*/environ"):
                with suppress(OSError):
                    if self.mark.encode() in path.read_bytes():
                        alive.append(path.with_name("cmdline").read_text())
            if not alive:
                break
            time.sleep(0.1)
        return alive


def command(folder, *arguments, **variables):
    return Process(folder, "-m", "tdvrp", *arguments, **variables)


def read_json(*parts):
    return json.loads(Path(*parts).read_text(encoding="utf-8"))
