"""Checks that turn a cluster which cannot do the work into a message, rather than a wait."""

import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from threading import Event
from urllib.parse import urlsplit

from tdvrp.errors import InputError
from tdvrp.warning import warn

ANSWER_SECONDS = 5.0
JOINING_SECONDS = 120.0
"""How long a cluster with too few CPUs may go without gaining one."""

PROBE_SECONDS = 60.0

_MOST_REQUESTED = 4096  # CPUs
_HTTP2_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes([0, 0, 0, 4, 0, 0, 0, 0, 0])
_HTTP2_SETTINGS = b"\x04"  # the type, in a frame's fourth byte, of a gRPC server's first frame


def require_answer(head: str, address: str = "") -> None:
    """Refuse an address at which no Ray head listens. Ray itself would try for minutes."""
    address = f"auto, which is {head}" if address == "auto" else head
    try:
        parts = urlsplit(f"//{head}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port or "/" in head:
        raise InputError(
            f"address={address}: give the head's HOST:PORT, such as head:6379, or auto, "
            "and run tdvrp on one of the cluster's machines"
        )
    try:
        with socket.create_connection((host, port), timeout=ANSWER_SECONDS) as connection:
            connection.sendall(_HTTP2_GREETING)
            reply = connection.recv(9)
    except (OSError, UnicodeError) as error:
        raise InputError(f"address={address}: the cluster does not answer ({error})") from None
    if reply[3:4] != _HTTP2_SETTINGS:
        raise InputError(f"address={address}: what answers there is not the head of a Ray cluster")


@contextmanager
def explained(address: str) -> Iterator[None]:
    """Word the ways in which `ray.init` fails to join."""
    from ray.exceptions import AuthenticationError

    try:
        yield
    except InputError:
        raise
    except AuthenticationError:
        raise InputError(
            f"address={address}: the cluster's token is missing or wrong; RAY_AUTH_MODE and the "
            "token (~/.ray/auth_token, RAY_AUTH_TOKEN_PATH or RAY_AUTH_TOKEN) must be the head's"
        ) from None
    except (ConnectionError, RuntimeError, ValueError) as error:
        cause = " ".join(str(error.__cause__ or error).split())
        if "No node info found" in cause:
            cause = "this machine is not one of its nodes; run tdvrp on the head"
        raise InputError(f"address={address}: cannot join the cluster: {cause}") from None


def cluster_cpus() -> int:
    """The CPUs of all nodes of the running Ray."""
    import ray

    return int(ray.cluster_resources().get("CPU", 0))


def require_cpus(workers: int, name: str, stop: Event | None = None) -> None:
    """Wait for as long as the cluster grows towards this many CPUs, and otherwise refuse."""
    import ray

    if (most := cluster_cpus()) >= workers:
        return
    warn(
        f"{name} has {most} of {workers} CPUs; waiting up to {JOINING_SECONDS:.0f} s for more",
        RuntimeWarning,
    )
    stop, grown = stop or Event(), time.monotonic()
    demand = ray.util.placement_group(
        [{"CPU": 1.0}] * min(workers, _MOST_REQUESTED)
    )  # which an autoscaler sees
    try:
        while (cpus := cluster_cpus()) < workers:
            if cpus > most:
                most, grown = cpus, time.monotonic()
            if stop.wait(0.2) or time.monotonic() > grown + JOINING_SECONDS:
                raise InputError(f"workers={workers}: {name} has too few CPUs ({cpus})")
    finally:
        ray.util.remove_placement_group(demand)


def require_same_tdvrp(address: str) -> None:
    """Refuse a cluster with a node that lacks this version of tdvrp."""
    import ray
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    def installed() -> str:  # nested, so that it travels as code to nodes without tdvrp
        try:
            return f"tdvrp {version('tdvrp')}"
        except PackageNotFoundError:
            return "no tdvrp"

    probe = ray.remote(num_cpus=0, max_retries=0)(installed)
    nodes = [node for node in ray.nodes() if node["Alive"]]
    places = [NodeAffinitySchedulingStrategy(node["NodeID"], soft=False) for node in nodes]
    answers = [probe.options(scheduling_strategy=place).remote() for place in places]
    deadline = time.monotonic() + PROBE_SECONDS
    for node, answer in zip(nodes, answers, strict=True):
        where = f"address={address}: the node {node['NodeManagerAddress']}"
        try:
            theirs = ray.get(answer, timeout=max(0.0, deadline - time.monotonic()))
        except ray.exceptions.RayError as error:
            raise InputError(f"{where} does not run tasks ({type(error).__name__})") from None
        if theirs != installed():
            raise InputError(f"{where} has {theirs}, but this machine has {installed()}")
