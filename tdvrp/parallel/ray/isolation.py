"""Keep a local Ray on this machine, and keep Ray's changes out of the caller's process.

At its defaults Ray listens on the machine's network address, and each new head asks the cloud
providers' metadata addresses where it runs, unless `~/ray_bootstrap_config.yaml` exists.
"""

import faulthandler
import logging
import os
import secrets
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from tdvrp.files import cache_folder

LOOPBACK = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, it holds on Linux too
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "none:",  # else a head reports that its statistics are off
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


@contextmanager
def private_home() -> Iterator[dict[str, str]]:
    """Yield the variables under which Ray starts locally. Its token lasts as long as the block."""
    with TemporaryDirectory(prefix="tdvrp-ray-", ignore_cleanup_errors=True) as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        token = Path(home, ".ray", "auth_token")  # Ray would announce making one
        token.parent.mkdir(mode=0o700)
        token.touch(mode=0o600)
        token.write_text(secrets.token_hex(32))
        # The cache comes before HOME: another thread may look for it at any moment.
        cache = {"TDVRP_CACHE": str(cache_folder())}
        yield LOOPBACK | ONE_THREAD | cache | {"HOME": home, "USERPROFILE": home}


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables, and afterwards undo both these and those that Ray has set."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        by_ray = [name for name in os.environ if name.startswith(("RAY_", "PYTHONBREAKPOINT"))]
        for name in reversed([*variables, *by_ray]):
            if name in before:
                os.environ[name] = before[name]
            else:
                os.environ.pop(name, None)


@contextmanager
def switches(beyond_loopback: bool) -> Iterator[None]:
    """Set what Ray reads from the environment at its import, which may be long past."""
    from ray._private import ray_constants as constants

    wanted = {
        "ENABLE_RAY_CLUSTER": beyond_loopback,
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": False,
        "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": True,  # it takes SIGTERM, unseen by `signal`
    }
    before = {name: getattr(constants, name) for name in wanted}
    vars(constants).update(wanted)
    try:
        yield
    finally:
        vars(constants).update(before)


@contextmanager
def process_kept() -> Iterator[None]:
    """Undo what importing and starting Ray do to signals, hooks and the process group."""
    on_terminate, on_exception = signal.getsignal(signal.SIGTERM), sys.excepthook
    make_record, traced_faults = logging.getLogRecordFactory(), faulthandler.is_enabled()
    group = os.getpgrp() if hasattr(os, "getpgrp") else None
    try:
        yield
    finally:
        if on_terminate is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, on_terminate)
        sys.excepthook = on_exception
        logging.setLogRecordFactory(make_record)
        if not traced_faults:
            faulthandler.disable()
        if group is not None:
            with suppress(OSError):  # Ray leaves the group to which the terminal sends Ctrl-C
                os.setpgid(0, group)


@contextmanager
def own_process_groups() -> Iterator[None]:
    """Start Ray's processes where a signal to our group, as from `timeout`, does not reach them.

    We need them to hand in the plan. Only on Linux do they end with us all the same.
    """
    from ray._private import services

    popen = services.ConsolePopen
    if sys.platform == "linux":
        services.ConsolePopen = partial(popen, process_group=0)  # type: ignore[misc, assignment]
    try:
        yield
    finally:
        services.ConsolePopen = popen  # type: ignore[misc]


def forget_token() -> None:
    """Make Ray read its authentication mode and token again: it keeps the first that it saw."""
    from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()
