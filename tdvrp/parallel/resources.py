"""See `tdvrp.cores`."""

from tdvrp.cores import usable_cores

__all__ = ["usable_cores"]
