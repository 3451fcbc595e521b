"""The bookings of docks in one search. `kernels.docks` works on them."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Flags, Floats, Ints, Struct, from_dtype, records
from tdvrp.kernels.docking import STAY
from tdvrp.kernels.tour.scratch import Timetable
from tdvrp.kernels.tour.state import Tour

BOOKING = records(
    begins="f8",
    ends="f8",
    row="i8",  # of `Bookings.stays`, or -1 for a vehicle outside the search
    stamp="i8",
)
StayTable = Annotated[NDArray[np.void], from_dtype(STAY)[:, ::1]]


class Bookings(Struct):
    """Tour k has the rows 2k and 2k + 1 of `stays`: one as committed, and one to try."""

    # The addresses of the kernels in `docks.booking`, and what they are asked about.
    book: int
    keep: int
    save: int
    price: int
    put_off_links: int  # only where there are links: see `docks.linked`
    allowance: float  # by how much more the step may raise the cost
    replaced: int  # the tour that `Walk.trial` would replace

    # The calendar. A booking holds while its row is `active` and has the same stamp.
    entries: Annotated[NDArray[np.void], from_dtype(BOOKING)[::1]]
    offsets: Ints  # by location: its entries begin here
    counts: Ints
    covering: Ints

    stays: StayTable  # [row, position]
    sizes: Ints  # by row; 0 for a tour that takes no dock
    stamps: Ints
    surcharges: Floats  # by row: what the docks add to the tour's price
    kept: Ints  # by tour: its row as of the last commit
    active: Ints  # by tour: its row at present, or -1
    changed: Ints  # the tours for which those two may differ
    changed_count: int
    is_changed: Flags
    is_proposed: Flags  # by tour: its other row has the stays with which it was loaded
    best: StayTable  # by tour, as is `best_sizes`: the stays in `Walk.best`
    best_sizes: Ints

    # For the tour at hand. See `docks.timing`.
    timed: Tour  # that tour, or its copy with charges
    charge: int  # where there are batteries, the address of `charged.with_charges`
    alone: Timetable
    untimed_cost: float
    first_wait: int
    first_wanted: float
    last_wait: int
    blocker: int  # a tour whose booking has made it wait, or -1

    alone_starts: Floats  # by queued tour: its start and its price without docks, or NaN
    alone_costs: Floats
    queue: Ints  # the tours to be booked, in their order
    queue_count: int
    keys: Floats
    packs_early: bool  # the queued tours take their earliest times, not their cheapest
    is_strict: bool  # this step takes no place for which another tour would have to give way
