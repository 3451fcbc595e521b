"""Tasks for a batch's processes, which import nothing else."""

import os
import signal
import threading


def process_id(stop):
    return os.getpid()


def fail(stop):
    raise ValueError("no good")


def die(stop, path, times):
    """Be killed so many times, and then succeed."""
    with path.open("a") as file:
        file.write("x")
    if path.stat().st_size <= times:
        os.kill(os.getpid(), signal.SIGKILL)
    return "alive"


def wait(stop):
    return stop.wait(600)


def hang(stop):
    threading.Event().wait(600)
