"""The ways in which the literature rounds the legs of a benchmark instance.

Published costs hold under one rounding only, and the files do not say which. So each format has a
default, the user can name another, and a run tells which one it uses.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.warning import warn


class Rounding(NamedTuple):
    """`name` is the value of the key `rounding`, and `effect` completes "Legs are ..."."""

    name: str
    effect: str
    apply: Callable[[Floats], Floats]


NONE = Rounding("none", "not rounded", lambda values: values)
NEAREST = Rounding("nearest", "rounded to the nearest integer", lambda v: np.floor(v + 0.5))
DIMACS = Rounding("dimacs", "cut to one decimal", lambda values: np.trunc(10 * values) / 10)
THOUSANDTHS = Rounding(
    "thousandths", "rounded to three decimals", lambda values: np.round(1000 * values) / 1000
)
ROUNDINGS = {rounding.name: rounding for rounding in (NONE, NEAREST, DIMACS, THOUSANDTHS)}


def named(name: str) -> Rounding:
    """The rounding that the user asks for."""
    if not isinstance(name, str) or name not in ROUNDINGS:
        raise InputError(f"rounding={name}: expected one of {', '.join(ROUNDINGS)}")
    return ROUNDINGS[name]


def round_stated(path: Path, weights: Floats, rounding: Rounding) -> Floats:
    """Round the weights that a file lists, and warn if that changes any."""
    rounded = rounding.apply(weights)
    changed = np.flatnonzero(rounded != weights)
    if len(changed):
        before, after = weights.flat[changed[0]], rounded.flat[changed[0]]
        warn(
            f"{path}: legs are {rounding.effect}, which changes {len(changed):,} of the weights "
            f"that the file states ({before:.15g} becomes {after:.15g}). "
            "To keep them, give rounding=none"
        )
    return rounded
