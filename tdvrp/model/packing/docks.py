"""Pack the docks, and the stays that other vehicles have booked there."""

from collections.abc import Iterable
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.docking import STAY, Docks
from tdvrp.model.docks import Stay, booked_stays, scarce_docks
from tdvrp.model.problem import Problem


def pack_docks(problem: Problem) -> Docks:
    """The docks that can run short. The last location is "anywhere"."""
    if not (docks := scarce_docks(problem)):
        return Docks(count=[])
    count = np.zeros(problem.travel.size + 1, np.int64)
    count[list(docks)] = list(docks.values())
    waived = [vehicle.needs_no_dock for vehicle in problem.vehicles]
    return Docks(count=count, waived=waived, booked=pack_stays(booked_stays(problem)))


def pack_stays(stays: Iterable[Stay]) -> NDArray[np.void]:
    """Return stays as the kernels' records."""
    return np.array([(-inf, *stay) for stay in stays], STAY)
