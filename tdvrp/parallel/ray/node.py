"""One node of a cluster. As a local Ray, it contacts no metadata or statistics address."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep

from tdvrp.errors import InputError
from tdvrp.parallel.ray import isolation, joining

_HEAD_SECONDS = 120.0  # for the head, which may be starting at the same time


def run_node(head: str | None, port: int, cpus: int, ip: str | None) -> int:
    """Run a head on this port, or a node that joins `head`, until a signal. Returns its code."""
    token = _token()
    if head is not None:
        _await(head)
    role = [f"--address={head}"] if head else ["--head", f"--port={port}"]
    role += [] if head else ["--include-dashboard=false", "--disable-usage-stats"]
    with isolation.private_home() as variables:
        variables |= token | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1"}
        command = [sys.executable, "-m", "ray.scripts.scripts", "start", "--block", *role]
        command += [f"--node-ip-address={ip or _own_address(head)}", f"--num-cpus={cpus}"]
        command += [f"--temp-dir={variables['RAY_TMPDIR']}/ray"]
        node = subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.DEVNULL)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            return node.wait()
        node.terminate()
        node.wait()
        return 0


def _token() -> dict[str, str]:
    """Return the variables that give Ray the user's token. Without one, anybody could run code."""
    path = Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or Path.home() / ".ray" / "auth_token")
    if not os.environ.get("RAY_AUTH_TOKEN") and not path.is_file():
        raise InputError(f"a cluster needs a token: set RAY_AUTH_TOKEN, or put one into {path}")
    from_file = {} if os.environ.get("RAY_AUTH_TOKEN") else {"RAY_AUTH_TOKEN_PATH": str(path)}
    return {"RAY_AUTH_MODE": "token", **from_file}


def _await(head: str) -> None:
    deadline = monotonic() + _HEAD_SECONDS
    while True:
        try:
            return joining.require_answer(head)
        except InputError as error:
            if not isinstance(error.__context__, OSError) or monotonic() > deadline:
                raise
            sleep(1.0)


def _own_address(head: str | None) -> str:
    """Return the address by which this machine reaches the head, or else that of its name."""
    if head is None:
        return socket.gethostbyname(socket.gethostname())
    host, _, port = head.rpartition(":")
    with socket.create_connection((host, int(port)), joining.ANSWER_SECONDS) as connection:
        return str(connection.getsockname()[0])
