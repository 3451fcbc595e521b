"""Links as kernels read them, and the pins with which one search keeps them."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Flags, Floats, Ints, Struct, from_dtype, records

LAG = records(
    other="i4",  # this action starts from `least` to `most` later, which may be negative
    apart="?",
    least="f8",
    most="f8",
)
SPAN = records(opens="f8", closes="f8", first_window="i4", window_count="i4")
BOUNDS = records(action="i8", low="f8", high="f8")


class Links(Struct):
    """The linked actions. Those of set s are `actions[offsets[s]:offsets[s + 1]]`."""

    count: int  # of linked actions; all other fields are empty if this is 0
    actions: Ints
    offsets: Ints
    set: Ints  # by item, or -1
    whole: Flags  # by set: its items are served all or none
    scattered: Flags  # by set: its items are in several groups
    slot: Ints  # by action: its place in `actions`, or -1
    first_lag: Ints  # by slot: its range of `lags`, which has each link from both of its ends
    lags: Annotated[NDArray[np.void], from_dtype(LAG)[::1]]
    free: Annotated[NDArray[np.void], from_dtype(SPAN)[::1]]  # by slot: the action without bounds
    opens: Floats  # by row of `Instance.windows`, likewise
    closes: Floats
    driver: Ints  # by vehicle type: the same number for one vehicle's days, or else -1


class Pins(Struct):
    """When each linked action may start, and the addresses of the kernels in `kernels.links`.

    Between two steps each served one is pinned to a moment. Within a step, the sets in `loose` have
    only the bounds that follow from the tours. The search's own copy of the instance has all bounds
    as part of its windows.
    """

    low: Floats  # by action
    high: Floats
    tables: Ints  # a vehicle type for each table of actions
    trail: Annotated[NDArray[np.void], from_dtype(BOUNDS)[::1]]  # earlier bounds, since the commit
    trail_size: int
    loose: Ints
    loose_count: int
    is_loose: Flags  # by set
    before: Floats  # by slot: the pin when its set was loosened

    # Actions whose times have changed wait in a ring, to tell their partners.
    waiting: Ints
    first_waiting: int
    waiting_count: int
    is_waiting: Flags  # by slot, as are the next two
    changes: Ints  # how often its bounds have changed in the round `changed_in`
    changed_in: Ints
    round: int
    marks: Ints  # by tour: the round in which it was last dealt with

    postpones: bool  # a tour can gain from a pin that is later than it must be
    reach: int  # a step loosens the pins of up to this many tours
    short_tour: float  # stops; where tours have k times as many, every k-th step does
    margin: float  # offers within this much of the best are kept, as they may delay other tours
    item: int  # what `take` is asked about, and `insert`
    greed: float

    restore: int
    judge: int
    loosen: int
    tighten: int
    prepare: int
    take: int
    insert: int
    drive_charged: int  # only where vehicles have batteries
