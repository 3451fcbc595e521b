"""The working memory in which a tour's charges are chosen."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Floats, Ints, Struct, from_dtype, records
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.tour.scratch import Timetable
from tdvrp.kernels.tour.state import Tour

LONG = 18
"""A tour of more visits is long: it gets a rough choice first, and keeps its charges as pauses."""

ROUGH, EXACT, THOROUGH, EXHAUSTIVE = range(4)
"""Efforts. Labels have estimated times, and are compared without them; with
exact ones; with their latest starts too, and more of them are tried; or not at all."""

LABEL = records(
    money="f8",  # for distance, tolls and lateness
    score="f8",  # that, and the price of its time
    clock="f8",
    work="f8",  # driving, service, breaks and charging so far
    latest_start="f8",
    paid="f8",  # the range whose charging is part of `work`,
    left="f8",  # that which is there without `clock` being any later,
    most="f8",  # and that which longer charges could give
    trail="i4",  # its last charge in `Charger.trail`, or -1
    rests="i4",  # how many of `Charger.rests` it has taken
)
STOP = records(
    gap="i4",  # of the tour without charges
    station="i4",
    rest="i4",  # the vehicle's break that is taken there, or -1
    previous="i4",
    choice="i4",  # in `Charger.chain`: twice the way that is being tried, plus 1 with a break
    position="i4",  # in the copy
    shared="f8",  # the time for which it goes on during that break, and during a reload
    duration="f8",  # its own time, beside that
)
WAY = records(
    station="i4",
    location="i4",
    there="f8",  # the km to it, and from it to the next stop
    onward="f8",
    taken="i8",  # a bit for each kind of label, by its breaks, that has gone this way
)
REST = records(rest="i8", opens="f8", closes="f8", duration="f8")
KNOWN_COST = records(key="i8", cost="f8", lasts="f8", start="f8")
DELAY = records(gap="i8", time="f8")

Label = Annotated[Any, from_dtype(LABEL)]
Way = Annotated[Any, from_dtype(WAY)]
Charges = Annotated[NDArray[np.void], from_dtype(STOP)[::1]]


class Front(Struct):
    """Labels at one place by rising score, of which none is as good as another in every respect."""

    at: Annotated[NDArray[np.void], from_dtype(LABEL)[::1]]
    size: int


class Charger(Struct):
    """`tour` is the copy with its charges. Its vehicle is one of `vehicles`, by the same index."""

    tour: Tour
    vehicles: Sequence[Vehicle]
    known: Annotated[NDArray[np.void], from_dtype(KNOWN_COST)[::1]]
    known_delays: Annotated[NDArray[np.void], from_dtype(DELAY)[:, ::1]]  # see `pauses`
    effort: int
    hopeful: bool  # legs count at their shortest, where their length depends on the time
    optimally: bool  # each try gets its optimal timetable

    # For `stations`.
    front: Front
    next_front: Front
    drafts: Annotated[NDArray[np.void], from_dtype(LABEL)[::1]]  # one for each station of a gap
    chain: Charges  # the charges of those drafts
    trail: Charges
    trail_size: int
    ways: Annotated[NDArray[np.void], from_dtype(WAY)[::1]]  # through the gap at hand
    way_count: int
    rests: Annotated[NDArray[np.void], from_dtype(REST)[::1]]  # breaks that a charge may share
    rest_count: int
    remaining: Floats  # by position, the km from there to the end
    latest: Floats  # and a time after which no way of charging may arrive there
    traffic: float  # in a rough choice, the factor on the gap's least travel times
    was_late: bool  # some label has failed by its time
    enough: float  # the least score in `next_front` of a label that needs no further stop

    # The charges on trial, and the best ones so far.
    charges: Charges
    count: int
    km: Floats  # by gap of the copy
    positions: Ints  # in the copy, by position in the tour
    best: Charges
    best_count: int
    best_cost: float
    best_rank: float
    best_lasts: float
    best_start: float
    best_delays: Annotated[NDArray[np.void], from_dtype(DELAY)[::1]]
    uncharged: Timetable  # that of the tour itself, while the copies are priced
