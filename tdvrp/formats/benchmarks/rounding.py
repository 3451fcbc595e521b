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


def check_short_legs(path: Path, points: Floats, rounding: Callable[[Floats], Floats]) -> None:
    """Warn if the format's own rounding makes legs between different points 0 long."""
    if np.array_equal(points, np.round(points)):
        return
    from scipy.spatial import KDTree

    points = np.unique(points, axis=0)
    nearest = KDTree(points).query(points, k=[2])[0]
    if count := int((rounding(nearest[np.isfinite(nearest)]) == 0).sum()):
        warn(
            f"{path}: the format's rounding makes the shortest leg from {count:,} of "
            f"{len(points):,} points 0 long. To keep the lengths, give EDGE_WEIGHT_TYPE EUC_2D "
            "and rounding=none"
        )
