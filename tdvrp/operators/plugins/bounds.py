"""Have Numba check the indices in a user's compiled code.

Numba checks none by default, so an index past an array's end would overwrite the search's own
state or end the process. With the check it raises an `IndexError`, as in Python.
"""

from collections.abc import Iterator
from inspect import getclosurevars, isclass, isfunction, ismodule, unwrap
from typing import Any

from tdvrp.kernels.compiler.jit import is_jitted

_TRUSTED = "tdvrp", "numba", "numpy", "scipy"


def check_indices(code: Any) -> None:
    """Turn the check on in each compiled function that a function, class or object can call.

    One that was declared with `boundscheck=False` stays as it is.
    """
    waiting, seen = [code], set()
    while waiting:
        each = waiting.pop()
        package = str(getattr(each, "__module__", None)).partition(".")[0]
        if id(each) in seen or not callable(each) or package in _TRUSTED:
            continue
        seen.add(id(each))
        if is_jitted(each) and each.targetoptions.get("boundscheck") is None:
            each.targetoptions["boundscheck"] = True
            if each.overloads:
                each.recompile()
        waiting += _named_by(each)


def _named_by(code: Any) -> Iterator[Any]:
    """Yield what a function's text refers to, or what a class or an object holds."""
    function = unwrap(code)
    if not isfunction(function):
        yield from getattr(code, "__dict__", {}).values()
        yield from code.__bases__ if isclass(code) else [type(code), getattr(code, "func", None)]
        return
    names = function.__code__.co_names
    values = [*getclosurevars(function).nonlocals.values(), *map(function.__globals__.get, names)]
    yield from values
    for module in filter(ismodule, values):
        yield from map(vars(module).get, names)
