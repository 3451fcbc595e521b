"""A vehicle's battery as kernels read it. Ranges are in km above the reserve."""

from tdvrp.kernels.compiler.struct import Flags, FloatTable, IndexTable, Ints, Struct

MAX_CHARGES = 64
"""In one tour. The table of actions ends with so many rows for them."""

SLIP = 1e-7
"""The km that rounding may cost."""

KEPT = 4
"""The most gaps in which a tour keeps its charges as pauses."""


class Battery(Struct):
    """Its stations are numbered as in `charge_at`."""

    full: float
    at_start: float
    pace: float  # the time that it takes to charge one km
    fills: bool
    stations: Ints  # their locations
    is_station: Flags  # by location
    longest: FloatTable  # [from, to]: the distance at its most, if it depends on the time
    nearest: IndexTable  # [location, k]: the stations by rising distance from there
