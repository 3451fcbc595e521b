"""The docks as kernels read them."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Flags, Ints, Struct, from_dtype, records

STAY = records(
    not_before="f8",  # with the stops, these decide a tour's timetable
    location="i8",  # -1 if the visit takes no dock
    begins="f8",
    ends="f8",
)
Stays = Annotated[NDArray[np.void], from_dtype(STAY)[::1]]


class Docks(Struct):
    """The arrays are empty in a problem without docks."""

    count: Ints  # by location: how many it has, or 0 for enough
    waived: Flags  # by vehicle type
    booked: Stays  # those of vehicles outside the problem
