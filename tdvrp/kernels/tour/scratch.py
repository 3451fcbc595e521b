"""The evaluator's working memory. No result depends on what an earlier kernel left here."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Floats, FloatTable, Ints, Struct, from_dtype, records
from tdvrp.kernels.travel.arcs import Curve

PAUSE = records(
    gap="i4",  # it lies between the services at this position and the next
    rest="i2",  # one of the vehicle's breaks, `LOADING`, or in a tour's own also `CHARGING`
    ahead="?",  # at the next stop, and not where the vehicle has been
    into="f8",  # the share of the leg, or if `ahead` of the next service, that it interrupts at
    opens="f8",
    closes="f8",
    duration="f8",
    begins="f8",  # these two are known once a timetable has been driven
    driven="f8",  # all driving before it
)
LOADING, CHARGING = -1, -2
TIMES = records(
    begins="f8",  # the service at a position
    ends="f8",
    departs="f8",  # on the leg from there, after any breaks
    waited="f8",  # in all, up to `begins`
    not_before="f8",  # the service is put off until then, for the sake of a ride limit
)
PIECE = records(
    first="f8",  # for the starts from `first` to `last`,
    last="f8",
    early="f8",  # the clock runs linearly from `early` to `late`,
    late="f8",
    money="f8",  # tolls and deadline costs so far run from `money` to `money + more_money`,
    more_money="f8",
    driving="f8",  # and likewise the time on the road
    more_driving="f8",
    length="f8",
    taken="i4",  # a bit for each break
    trail="i4",  # the last of them in `Scratch.trail`, or -1
    fresh="?",  # it has just taken one, which the trail has yet to note
)
SEGMENT = records(
    after="f8",  # a clock in (`after`, `until`]
    until="f8",
    origin="f8",  # becomes `value + slope * (clock - origin)`
    value="f8",
    slope="f8",
    money="f8",  # at the price of `money + money_slope * (clock - origin)`
    money_slope="f8",
    length="f8",
)
TRAIL = records(rest="i4", gap="i4", ahead="?", previous="i4", into="f8", opens="f8", closes="f8")
LABEL = records(
    clock="f8",
    work="f8",  # driving, service and breaks so far
    latest_start="f8",  # about how late the tour could start, and get here as cheaply
    longest="f8",  # the tour may last this long without the breaks that it has passed over
    fees="f8",  # for lateness, and what deters from its breaks
    unpaid="f8",
    score="f8",
    done="f8",  # the share of the present leg or service
    upcoming="i4",  # the first break with a window that is neither taken nor passed over
    trail="i4",
    settled="i4",  # a bit for each that is
)
DROP = records(
    best_later="f8",  # the least of `Scratch.delivery_bounds` from this gap on
    best_pickup="f8",  # the least of the pickup's bounds before this gap
    is_judged="?",  # the others are known, for a pair's delivery by itself in this gap
    rank="f8",
    detour="f8",
    room="f8",  # how much later the gap may be entered
    there="f8",  # the legs to it and from it, at the earliest and at the planned time
    onward="f8",
    to="f8",
    back="f8",
)
LINE = records(
    leg="i8",  # on this leg, departures from `departs` to `last_departure`
    departs="f8",
    last_departure="f8",
    arrives="f8",  # arrive linearly from `arrives` to `last_arrival`
    last_arrival="f8",
    slope="f8",  # for `LATEST`, that of the inverse
)
KNOWN_PRICE = records(key="i8", cost="f8", start="f8", lasts="f8")
EARLIEST, PLANNED, LATEST = SCHEDULES = range(3)

Pause = Annotated[Any, from_dtype(PAUSE)]
Pauses = Annotated[NDArray[np.void], from_dtype(PAUSE)[::1]]
Label = Annotated[Any, from_dtype(LABEL)]
Piece = Annotated[Any, from_dtype(PIECE)]
Line = Annotated[Any, from_dtype(LINE)]


class Pieces(Struct):
    """A buffer of linear pieces of a tour's arrival time function."""

    at: Annotated[NDArray[np.void], from_dtype(PIECE)[::1]]
    size: int


class Timetable(Struct):
    """A scheduler chooses `start`, the pauses and `not_before`. Driving it fills in the rest."""

    start: float
    pauses: Pauses
    pause_count: int
    times: Annotated[NDArray[np.void], from_dtype(TIMES)[::1]]  # by position
    end: float
    driving: float
    unpaid: float
    waited: float
    slack: float  # about how much later it could start, and be in time
    cost: float
    rank: float  # the cost, and the deterrents of its breaks


class Labels(Struct):
    """Ways to take a tour's breaks, as far as one position. See `pricing.labels`."""

    at: Annotated[NDArray[np.void], from_dtype(LABEL)[::1]]
    driven: FloatTable  # [label, break]: the time of each kind since a repeating break counted
    worked: FloatTable
    size: int
    start: float
    bare_end: float  # without breaks: the tour's earliest end, its work, and its latest start
    bare_work: float
    bare_latest: float
    breaks: int  # this many of the vehicle's breaks can matter from this start,
    interrupts: bool  # and some of those can fall due on the way
    awaited: float  # the tour takes the break that opens then, even if it could end before
    may_be_early: bool  # a break by hours may lie in the first quarter of them
    was_early: bool  # and one would have
    may_skip: bool  # breaks that only long tours owe may be passed over
    has_skipped: bool  # and one was
    spares_rides: bool  # no break is taken while an item with a ride limit is aboard
    collected: int  # what is aboard at present: items without a delivery,
    pairs: int
    rides: int  # and items with a ride limit


class Ride(Struct):
    """A pair whose pickup a scan has placed, and that it carries on to the delivery's places."""

    first_drop: int  # the gaps that are open to the delivery
    last_drop: int
    detour: float  # of the pickup, in time and in way
    longer: float
    onward: float  # the leg from the pickup
    before: float  # the legs to it and from it, with their pauses
    after: float
    due: float
    joins: float  # the stop after the pickup is reached no earlier
    position: int  # the ride leaves this position, which is at `location`, at `clock`
    location: int
    clock: float
    pause: int  # the next one
    is_clear: bool  # it makes no stop from there on late
    fee: float  # deadline costs and tolls that it has added
    overrun: float  # the most by which it has passed a latest time, at that price


class Sketch(Struct):
    """A tour to be, as far as `solution.estimates` has followed it."""

    here: int
    clock: float  # the earliest departure from there, and the planned one
    planned: float
    latest_start: float
    work: float
    length: float
    fees: float
    paused: float  # the part of `work` that is pauses,
    owed: float  # what the whole tour is taken to need,
    unpaid: float  # and the part of that which is not paid


class Scratch(Struct):
    """A kernel that runs out of room sets `overflowed` and calls its tour infeasible."""

    arc: Curve
    curve: Curve
    next_curve: Curve
    pieces: Pieces
    next_pieces: Pieces
    segments: Annotated[NDArray[np.void], from_dtype(SEGMENT)[::1]]
    segment_count: int
    trail: Annotated[NDArray[np.void], from_dtype(TRAIL)[::1]]
    trail_size: int
    labels: Labels
    ride: Ride
    sketch: Sketch
    trial: Timetable
    chosen: Timetable  # that of the tour priced last, if its vehicle is `scheduled`
    best_start: float  # what `pricing.starts` has found: a start, its cost and its breaks
    best_cost: float
    best_trail: int
    shares: Floats  # of one piece, the places that can be its best start
    thorough: bool  # the schedulers try all that they can
    allowance: int  # the ticks that the optimal scheduler may spend on one tour
    cut_short: bool  # it has given up, or dropped pieces that might have been the best
    rule_costs: Ints  # by the number of a rule, the address of its kernel
    overflowed: bool
    driven: float  # second results: of `pauses.reach`, the time on the leg,
    slack: float  # and of `deadlines.delay_cost`, how much more delay would cost no more
    lines: Annotated[NDArray[np.void], from_dtype(LINE)[:, ::1]]  # [schedule, action]: see `legs`
    known_prices: Annotated[NDArray[np.void], from_dtype(KNOWN_PRICE)[::1]]  # see that module
    stack: Ints
    seen: Ints  # by action: the `stamp` at which it was last met
    stamp: int
    position: Ints  # by action, in the tour at hand
    bounds: Floats  # by gap, as are the next two
    delivery_bounds: Floats
    drops: Annotated[NDArray[np.void], from_dtype(DROP)[::1]]
    ticks: int  # work done, in steps of about one visit
    longest: Floats  # by vehicle type: `max_duration`, or what its driver's other tours leave
    charger: int  # where there are batteries, the addresses of a `Charger` and of its kernel
    price_with_charges: int

    def allocate(self, room: int, longest_arc: int) -> None:
        """Make the buffers hold `room` breakpoints or pieces, and any one arc."""
        self.arc = Curve(x=np.empty(longest_arc), y=np.empty(longest_arc))
        self.curve, self.next_curve = (Curve(x=np.empty(room), y=np.empty(room)) for _ in "ab")
        self.pieces, self.next_pieces = (Pieces(at=np.empty(room, PIECE)) for _ in "ab")
        self.segments, self.trail = np.empty(room, SEGMENT), np.empty(room, TRAIL)
        self.overflowed = False
        self._buffers = self.curve, self.next_curve, self.pieces, self.next_pieces  # they swap

    def grow(self) -> None:
        """Make more room after an overflow."""
        self.allocate(4 * len(self.segments), len(self.arc.x))
