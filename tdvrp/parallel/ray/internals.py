"""All of Ray's private interfaces that tdvrp uses, each because no public one does the job.

Ray is pinned to one minor version for their sake, and `tests/parallel/ray/test_internals.py` fails
if one of them changes.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial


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


def address_of_auto() -> str:
    """The head that Ray would try for `auto`, which may be long dead. Raises `ConnectionError`."""
    from ray._private import services

    return str(services.get_ray_address_from_environment("auto", None))


def default_object_store_bytes() -> int:
    """The size that Ray would choose, from the memory of the machine or container."""
    from ray._private import utils

    return int(utils.resolve_object_store_memory(utils.estimate_available_memory()))
