"""On a first run, let the other cores compile the search while the problem is still being read."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any


def begin_compiling(operators: Mapping[str, Any]) -> None:
    """Import the engine and the built-in operators of this config, and compile them ahead."""
    from tdvrp.kernels.compiler.link import compile_ahead
    from tdvrp.operators.catalogue import built_in, names

    import_module("tdvrp.run.whole")
    for name, entry in operators["mix"].items():
        if name in names() and isinstance(entry, Mapping) and entry.get("weight") != 0:
            built_in(name)
    compile_ahead()
