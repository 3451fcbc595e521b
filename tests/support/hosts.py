"""Two hosts in network namespaces of the test's own: one link, and no route to anything else."""

import os
import secrets
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.support.commands import Process

ADDRESSES = {"alpha": "10.213.0.1", "beta": "10.213.0.2"}


class Hosts:
    def __init__(self, folder):
        self.folder, self.token = folder, secrets.token_hex(16)
        self.spaces = {name: f"tdvrp-{self.token[:6]}-{name}" for name in ADDRESSES}
        names = "".join(f"{address} {name}\n" for name, address in ADDRESSES.items())
        (folder / "hosts").write_text(f"127.0.0.1 localhost\n{names}")

    def start(self, host, *command, **variables):
        """Run a program on a host, which knows its own name and the other's."""
        script = f'hostname {host} && mount --bind "$0" /etc/hosts && exec "$@"'
        entering = [
            "ip",
            "netns",
            "exec",
            self.spaces[host],
            "unshare",
            "--uts",
            "sh",
            "-c",
            script,
        ]
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        variables |= {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": self.token, "PATH": path}
        variables["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "1"
        become = "import os, sys; os.execvp(sys.argv[1], sys.argv[1:])"
        arguments = [*entering, self.folder / "hosts", *command]
        return Process(self.folder, "-c", become, *arguments, **variables)

    def tdvrp(self, host, *arguments):
        return self.start(host, sys.executable, "-m", "tdvrp", *arguments)

    def programs(self, host):
        """The names of the processes on a host."""
        pids = set(map(int, _ip("netns", "pids", self.spaces[host]).split()))
        return {each.info["name"] for each in psutil.process_iter(["name"]) if each.pid in pids}

    def link(self, state):
        """Set the link `down` or `up`."""
        _ip("-n", self.spaces["beta"], "link", "set", "wire", state)


@contextmanager
def two_hosts(folder):
    hosts = Hosts(folder)
    one, other = hosts.spaces.values()
    if (
        not shutil.which("ip")
        or subprocess.run(["ip", "netns", "add", one], capture_output=True).returncode
    ):
        pytest.skip("network namespaces need root and iproute2")
    try:
        _ip("netns", "add", other)
        _ip(
            "-n", one, "link", "add", "wire", "type", "veth", "peer", "name", "wire", "netns", other
        )
        for name, space in hosts.spaces.items():
            _ip("-n", space, "address", "add", f"{ADDRESSES[name]}/24", "dev", "wire")
            for device in ("lo", "wire"):
                _ip("-n", space, "link", "set", device, "up")
        yield hosts
    finally:
        for space in hosts.spaces.values():
            for pid in _ip("netns", "pids", space).split():
                with suppress(OSError):
                    os.kill(int(pid), signal.SIGKILL)
            _ip("netns", "delete", space)


def _ip(*arguments):
    return subprocess.check_output(["ip", *arguments], text=True)
