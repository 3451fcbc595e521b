"""Ray's private interfaces are still as `internals` takes them to be. Nothing here starts Ray."""

import inspect
import sys

import pytest
from ray._private import ray_constants, services

from tdvrp.parallel.ray import internals


def test_ray_reads_the_switches_where_they_are_set():
    from ray._private import worker

    before = dict(vars(ray_constants))
    with internals.switches(beyond_loopback=not ray_constants.ENABLE_RAY_CLUSTER):
        assert ray_constants.ENABLE_RAY_CLUSTER != before["ENABLE_RAY_CLUSTER"]
    assert vars(ray_constants) == before
    source = inspect.getsource(services) + inspect.getsource(worker)
    for name in (
        "ENABLE_RAY_CLUSTER",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV",
        "RAY_DISABLE_FAILURE_SIGNAL_HANDLER",
    ):
        assert f"ray_constants.{name}" in source


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gets groups of its own")
def test_ray_starts_its_processes_in_groups_of_their_own():
    assert "ConsolePopen(" in inspect.getsource(services.start_ray_process)
    leads = "import os, sys; sys.exit(os.getpgrp() == os.getpid())"
    with internals.own_process_groups():
        assert services.ConsolePopen([sys.executable, "-c", leads]).wait() == 1
    assert services.ConsolePopen([sys.executable, "-c", leads]).wait() == 0


def test_ray_reads_a_new_token(monkeypatch):
    from ray._raylet import AuthenticationTokenLoader

    with monkeypatch.context() as patch:
        patch.setenv("RAY_AUTH_MODE", "token")
        for token in ("first", "second"):
            patch.setenv("RAY_AUTH_TOKEN", token)
            internals.forget_token()
            assert AuthenticationTokenLoader.instance().get_raw_token() == token
    internals.forget_token()


def test_ray_tells_the_size_of_its_object_store():
    assert internals.default_object_store_bytes() > 1 << 26
