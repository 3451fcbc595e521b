import socket
import sys
import threading
from unittest.mock import Mock

import pytest

from tdvrp.errors import InputError
from tdvrp.parallel.ray import joining
from tdvrp.parallel.ray.isolation import LOOPBACK
from tdvrp.parallel.runtime import ray_runtime
from tests.support.commands import Process

TWICE = """
import faulthandler, logging, os, resource, signal, sys, threading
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
        sockets = Path(ray.nodes()[0]["RayletSocketName"]).parent
        assert sockets.exists()
        family = psutil.Process().children(recursive=True)
        ends = [(each.laddr, each.raddr) for child in family for each in child.net_connections()]
        hosts = {end.ip for pair in ends for end in pair if end}
        assert hosts and hosts <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}, hosts
    assert not ray.is_initialized() and state() == before
    assert not sockets.parents[2].exists() and not os.listdir(os.environ["TMPDIR"])
    os.kill(os.getpid(), signal.SIGTERM)

heard = []
signal.signal(signal.SIGTERM, lambda *_: heard.append(True))
before = state()
use_ray()
resource.setrlimit(resource.RLIMIT_AS, (17 << 29, 17 << 29))  # the least that two CPUs may have
thread = threading.Thread(target=use_ray)
thread.start()
while thread.is_alive():
    thread.join(0.05)
assert len(heard) >= 3
"""


def test_a_local_ray_stays_on_loopback_starts_twice_and_leaves_no_trace(tmp_path, monkeypatch):
    """Its temporary folder has a long name, as under Slurm."""
    (long := tmp_path / ("job" * 20)).mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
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


@pytest.mark.parametrize("started", [True, False])
def test_auto_without_a_living_head_is_refused(tmp_path, monkeypatch, started):
    """`ray start` notes its address in a file, which outlives a head that crashes."""
    monkeypatch.setattr("ray._private.services.find_gcs_addresses", Mock(return_value=()))
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        head = f"127.0.0.1:{closed.getsockname()[1]}"
        if started:
            (tmp_path / "ray").mkdir()
            (tmp_path / "ray" / "ray_current_cluster").write_text(head)
        cause = f"which is {head}: the cluster does not answer" if started else "any running Ray"
        with pytest.raises(InputError, match=cause), ray_runtime(1, "auto"):
            pass


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_too_little_address_space_is_refused(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda _: (4 << 30, 4 << 30))
    with (
        pytest.raises(InputError, match=r"needs 8\.5 GiB .* allows 4\.0.*workers=1"),
        ray_runtime(2),
    ):
        pass
