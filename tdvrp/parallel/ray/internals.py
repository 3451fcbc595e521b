"""All of Ray's private interfaces that tdvrp uses, each because no public one does the job.

Ray is pinned to one minor version for their sake, and `tests/parallel/ray/test_internals.py` fails
if one of them changes.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

_NODE_SECONDS = 5.0  # after which Ray's own wait takes over


@contextmanager
def switches(beyond_loopback: bool) -> Iterator[None]:
    """Set what Ray reads from the environment at its import, which may be long past."""
    from ray._private import ray_constants

    with _replaced(
        ray_constants,
        ENABLE_RAY_CLUSTER=beyond_loopback,
        RAY_ENABLE_UV_RUN_RUNTIME_ENV=False,
        RAY_DISABLE_FAILURE_SIGNAL_HANDLER=True,  # it takes SIGTERM, unseen by `signal`
    ):
        yield


@contextmanager
def own_process_groups() -> Iterator[None]:
    """Start Ray's processes where a signal to our group, as from `timeout`, does not reach them.

    We need them to hand in the plan. Only on Linux do they end with us all the same.
    """
    from ray._private import services

    options = {"process_group": 0} if sys.platform == "linux" else {}
    with _replaced(services, ConsolePopen=partial(services.ConsolePopen, **options)):
        yield


@contextmanager
def lean_nodes() -> Iterator[None]:
    """Start nodes without the autoscaler and the dashboard's server, and hear at once of each.

    A Ray on one machine needs neither, and they take a second to start and another to end. Ray
    itself looks only once a second for a node that it has started.
    """
    from ray._private import services
    from ray._private.node import Node
    from ray._raylet import GcsClient  # type: ignore[attr-defined]

    get_node = services.get_node

    def get_node_soon(gcs_address: str, node_id: str) -> Any:
        client, deadline = GcsClient(gcs_address), time.monotonic() + _NODE_SECONDS
        while time.monotonic() < deadline:
            if any(known.hex() == node_id for known in client.get_all_node_info(_NODE_SECONDS)):
                break
            time.sleep(0.02)
        return get_node(gcs_address, node_id)

    def skip(*_: object, **__: object) -> None:
        pass

    with (
        _replaced(Node, start_monitor=skip, start_api_server=skip),
        _replaced(services, get_node=get_node_soon),
    ):
        yield


@contextmanager
def only_workers_print() -> Iterator[None]:
    """Pass on what workers print, such as a user's operator, and not what Ray says of itself."""
    from ray._private import worker

    show = worker.print_worker_logs

    def show_if_ours(data: dict[str, Any], *arguments: Any) -> None:
        if str(data.get("pid")).isdigit():  # Ray's own services go by their names
            show(data, *arguments)

    with _replaced(worker, print_worker_logs=show_if_ours):
        yield


def forget_token() -> None:
    """Make Ray read its authentication mode and token again: it keeps the first that it saw."""
    from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


def address_of_auto() -> str:
    """Return the head that Ray tries for `auto`, which may be dead. Raises `ConnectionError`."""
    from ray._private import services

    return str(services.get_ray_address_from_environment("auto", None))


def default_object_store_bytes() -> int:
    """Return the size that Ray would choose, from the memory of the machine or container."""
    from ray._private import utils

    return int(utils.resolve_object_store_memory(utils.estimate_available_memory()))


@contextmanager
def _replaced(owner: object, **attributes: object) -> Iterator[None]:
    before = {name: getattr(owner, name) for name in attributes}
    for name, value in attributes.items():
        setattr(owner, name, value)
    try:
        yield
    finally:
        for name, value in before.items():
            setattr(owner, name, value)
