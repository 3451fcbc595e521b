"""Notice a node that has fallen silent. Ray itself says nothing until it gives the node up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import Any

from tdvrp.warning import warn

SILENT_SECONDS = 5.0
_PING_SECONDS = 1.0


@dataclass
class _Node:
    """`asked` is when the open `ping` was sent; None for the first, which must start a process."""

    address: str
    echo: Any
    ping: Any
    asked: float | None = None
    is_silent: bool = False


class _Watch:
    def __init__(self) -> None:
        self._nodes: dict[str, _Node] = {}
        self._polled = 0.0

    def poll(self) -> None:
        import ray

        if (now := monotonic()) < self._polled + _PING_SECONDS:
            return
        self._polled = now
        alive = {
            each["NodeID"]: each["NodeManagerAddress"] for each in ray.nodes() if each["Alive"]
        }
        for name in self._nodes.keys() - alive.keys():
            warn(f"the cluster has lost the node {self._nodes.pop(name).address}", RuntimeWarning)
        for name, address in alive.items():
            node = self._nodes[name] = self._nodes.get(name) or _watching(name, address)
            if ray.wait([node.ping], timeout=0)[0]:
                if node.is_silent:
                    warn(f"the node {address} answers again", RuntimeWarning)
                node.ping, node.asked, node.is_silent = node.echo.ping.remote(), now, False
            elif node.asked and now > node.asked + SILENT_SECONDS and not node.is_silent:
                node.is_silent = True
                message = f"the node {address} has not answered for {now - node.asked:.0f} s"
                warn(f"{message}; its work waits for it, or goes to others", RuntimeWarning)


class _Echo:
    def ping(self) -> None:
        """Do nothing. What counts is that the call returns."""


def _watching(name: str, address: str) -> _Node:
    import ray
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    there = NodeAffinitySchedulingStrategy(name, soft=False)
    echo: Any = ray.remote(_Echo).options(num_cpus=0, scheduling_strategy=there).remote()
    return _Node(address, echo, echo.ping.remote())


_watches: list[_Watch] = []


@contextmanager
def watched() -> Iterator[None]:
    """Within the block, `listen` watches the nodes of the cluster that this process has joined."""
    _watches.append(_Watch())
    try:
        yield
    finally:
        _watches.pop()


def listen() -> None:
    """Warn of nodes that have fallen silent or come back. Call it often, while waiting for Ray."""
    for watch in _watches:
        watch.poll()
