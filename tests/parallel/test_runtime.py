import socket
import threading

import pytest

from tdvrp.errors import InputError
from tdvrp.parallel.ray import joining
from tdvrp.parallel.ray.isolation import LOOPBACK
from tdvrp.parallel.runtime import ray_runtime
from tests.support.commands import Process

TWICE = """
import faulthandler, logging, os, signal, sys, threading
from pathlib import Path
from tdvrp.files import cache_folder
from tdvrp.parallel.runtime import ray_runtime, worker_options

def state():
    root = logging.getLogger()
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    hooks = [sys.excepthook, logging.getLogRecordFactory(), faulthandler.is_enabled()]
    return dict(os.environ), handlers, hooks, root.level, list(root.handlers)

def inside():
    stays_here = (Path.home() / "ray_bootstrap_config.yaml").exists()
    return stays_here, os.environ["NUMBA_NUM_THREADS"], cache_folder()

def use_ray():
    with ray_runtime(2):
        os.kill(os.getpid(), signal.SIGTERM)
        import ray, psutil
        assert state() == before
        with ray_runtime(1):
            task = ray.remote(inside).options(**worker_options())
        assert ray.get(task.remote()) == (True, "1", cache_folder())
        assert ray.cluster_resources()["CPU"] == 2
        family = psutil.Process().children(recursive=True)
        ends = [(each.laddr, each.raddr) for child in family for each in child.net_connections()]
        hosts = {end.ip for pair in ends for end in pair if end}
        assert hosts and hosts <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}, hosts
    assert not ray.is_initialized() and state() == before
    os.kill(os.getpid(), signal.SIGTERM)

heard = []
signal.signal(signal.SIGTERM, lambda *_: heard.append(True))
before = state()
use_ray()
thread = threading.Thread(target=use_ray)
thread.start()
while thread.is_alive():
    thread.join(0.05)
assert len(heard) >= 3
"""


def test_a_local_ray_stays_on_loopback_starts_twice_and_leaves_no_trace(tmp_path, monkeypatch):
    for name in LOOPBACK:
        monkeypatch.delenv(name, raising=False)
    with Process(tmp_path, "-c", TWICE) as process:
        assert process.wait() == 0, process.said
        assert process.said == ""
        assert process.survivors() == []


@pytest.mark.parametrize("address", ["head", "head:port", "ray://head:10001", ":6379", "h:99999"])
def test_an_address_needs_a_host_and_a_port(address):
    with pytest.raises(InputError, match="HOST:PORT"), ray_runtime(2, address):
        pass


@pytest.mark.parametrize(
    ("kind", "cause"),
    [("closed", "does not answer"), ("silent", "does not answer"), ("web", "not the head")],
)
def test_a_port_without_a_ray_head_is_refused(monkeypatch, kind, cause):
    monkeypatch.setattr(joining, "ANSWER_SECONDS", 0.2 if kind == "silent" else 30)

    def answer():
        with server.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        if kind != "closed":
            server.listen()
        if kind == "web":
            threading.Thread(target=answer, daemon=True).start()
        with pytest.raises(InputError, match=cause):
            joining.require_answer(f"127.0.0.1:{server.getsockname()[1]}")
