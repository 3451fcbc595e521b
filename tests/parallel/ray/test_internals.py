"""Ray's private interfaces are still as `internals` takes them to be. Nothing here starts Ray."""

import inspect
import sys
from pathlib import Path

import pytest
from ray import _raylet
from ray._private import node, ray_constants, services, worker

from tdvrp.parallel.ray import internals


def test_ray_reads_the_switches_where_they_are_set():
    before = dict(vars(ray_constants))
    with internals.switches(beyond_loopback=not ray_constants.ENABLE_RAY_CLUSTER):
        assert ray_constants.ENABLE_RAY_CLUSTER != before["ENABLE_RAY_CLUSTER"]
    assert vars(ray_constants) == before
    assert "ray_constants.ENABLE_RAY_CLUSTER" in inspect.getsource(services)
    assert "ray_constants.RAY_ENABLE_UV_RUN_RUNTIME_ENV" in inspect.getsource(worker)
    assert b"RAY_DISABLE_FAILURE_SIGNAL_HANDLER" in Path(_raylet.__file__).read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gets groups of its own")
def test_ray_starts_its_processes_in_groups_of_their_own():
    assert "ConsolePopen(" in inspect.getsource(services.start_ray_process)
    leads = "import os, sys; sys.exit(os.getpgrp() == os.getpid())"
    with internals.own_process_groups():
        assert services.ConsolePopen([sys.executable, "-c", leads]).wait() == 1
    assert services.ConsolePopen([sys.executable, "-c", leads]).wait() == 0


def test_a_node_starts_its_services_where_they_are_left_out():
    source = inspect.getsource(node.Node)
    assert "self.start_monitor()" in source and "self.start_api_server(" in source
    assert "services.get_node(" in source


def test_what_ray_says_of_itself_is_not_printed(capsys):
    with internals.only_workers_print():
        for pid, line in ("raylet", "a worker died"), (123, "from an operator"):
            worker.print_to_stdstream({"pid": pid, "lines": [line], "is_err": False}, True)
    assert capsys.readouterr().out == "from an operator\n"


def test_ray_reads_a_new_token(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("RAY_AUTH_MODE", "token")
        for token in ("first", "second"):
            patch.setenv("RAY_AUTH_TOKEN", token)
            internals.forget_token()
            assert _raylet.AuthenticationTokenLoader.instance().get_raw_token() == token
    internals.forget_token()


def test_ray_tells_the_size_of_its_object_store():
    assert internals.default_object_store_bytes() > 1 << 26
