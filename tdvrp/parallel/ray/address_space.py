"""Ray under a limit on address space (`ulimit -v`), which some batch systems set.

Each of Ray's processes reserves far more than it uses: stacks and heaps for dozens of threads, and
the whole object store. When a reservation fails, Ray aborts in C++.
"""

import sys

from tdvrp.errors import InputError
from tdvrp.parallel.ray import internals

_GIB = 1 << 30
_LEAST_BYTES, _BYTES_FOR_EACH_CPU = 8 * _GIB, _GIB // 4
_STORE_SHARE = 0.2  # of the limit, at most; Ray's own choice ignores the limit


def require_room(cpus: int) -> None:
    """Refuse a limit under which Ray is likely to abort."""
    limit, needed = _limit(), _LEAST_BYTES + cpus * _BYTES_FOR_EACH_CPU
    if limit is not None and limit < needed:
        raise InputError(
            f"Ray needs {needed / _GIB:g} GiB of address space, and `ulimit -v` allows "
            f"{limit / _GIB:.1f}; raise that limit, or solve one problem with workers=1"
        )


def object_store_bytes() -> int | None:
    """For a local Ray: a size that fits the limit, or None to leave the choice to Ray."""
    limit = _limit()
    if limit is None:
        return None
    store = internals.default_object_store_bytes()
    return min(store, int(_STORE_SHARE * limit))


def _limit() -> int | None:
    if sys.platform != "linux":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit
