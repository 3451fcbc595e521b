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
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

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
_LONGEST_FOLDER = 15  # of a socket's 103 bytes, our own folder takes 19, and Ray adds up to 69


@contextmanager
def private_home() -> Iterator[dict[str, str]]:
    """Yield the variables for a local Ray, whose token, sockets and logs go when the block ends."""
    with TemporaryDirectory("", "tdvrp-ray-", _short_folder(), ignore_cleanup_errors=True) as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        token = Path(home, ".ray", "auth_token")  # Ray would announce making one
        token.parent.mkdir(mode=0o700)
        token.touch(mode=0o600)
        token.write_text(secrets.token_hex(32))
        # The cache comes before HOME: another thread may look for it at any moment.
        cache = {"TDVRP_CACHE": str(cache_folder())}
        yield (
            LOOPBACK | ONE_THREAD | cache | {"HOME": home, "USERPROFILE": home, "RAY_TMPDIR": home}
        )


def _short_folder() -> str:
    """Return a temporary folder in which the paths of Ray's sockets are short enough."""
    folder = os.environ.get("RAY_TMPDIR") or gettempdir()
    fits = os.name == "nt" or len(os.fsencode(folder)) <= _LONGEST_FOLDER
    return folder if fits and os.path.isdir(folder) else "/tmp"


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
