"""Whether a search's options let plain problems be annealed on a light walk."""

from typing import Any

from tdvrp.operators import strings
from tdvrp.search.config.options import Operators
from tdvrp.search.config.parts import is_own


def light_shape(options: Operators) -> dict[str, Any] | None:
    """The shape of that walk's steps, or None if the options rule it out."""
    entry = options.mix.get("strings")
    if entry is None or is_own(entry) or options.acceptance.criterion != "annealing":
        return None
    given = {"weight": 1.0, **strings.Parameters._defaults, **entry}
    return (
        {name: given[name] for name in strings.SHAPE}
        if given["weight"] and given["light"]
        else None
    )
