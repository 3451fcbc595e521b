"""A problem as kernels read it. Only pins change it, in a search's own copy.

With n items, action i < n is the first or only action of item i, and action n + i is the delivery
of an item that also has a pickup. Each vehicle type's start, end and reload follow from 2n on.
Where there are batteries, the table ends with rows for charges.
Times are in the problem's unit, rates in money per that unit, and sizes in scaled integers.
"""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.battery import Battery
from tdvrp.kernels.compiler.struct import (
    BoundTable,
    Flags,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Struct,
    from_dtype,
    records,
)
from tdvrp.kernels.grouping import PlanRules
from tdvrp.kernels.linking import Links

STOCK, COLLECT, PICKUP, DELIVERY, RELOAD, START, END, CHARGE = range(8)
"""Kinds of action. `STOCK` delivers what the trip set out with; `COLLECT` has no delivery."""

CONSTANT, PROFILED, EXPLICIT = range(3)

REQUIRED = 2.0**80
"""The penalty of a required item: above any plan's cost, and exact in sums."""

ACTION = records(
    location="u4",
    item="i4",  # -1 for a start, end or reload
    kind="i4",
    partner="i4",  # the item's other action, or -1
    opens="f8",  # of the first window
    closes="f8",  # the last moment at which the service may start
    service="f8",
    release="f8",  # of stock; a pickup's is part of its windows
    first_window="i4",  # rows of `Instance.windows`; none where `opens` and `closes` say it all
    window_count="i4",
    first_penalty="i4",  # rows of `Instance.deadline_costs`; at least one if lateness has a price
    penalty_count="i4",
)
WINDOW = records(opens="f8", closes="f8", deadline="f8", late_rate="f8")
STEP = records(time="f8", value="f8")
POINT = records(departure="f8", arrival="f8")
OPENING = records(opens="f8", closes="f8")
BREAK = records(
    opens="f8",  # of its first window, and of its last
    closes="f8",
    due_from="f8",  # a tour owes it that overlaps this time; or, if it is moved, lies within it
    due_until="f8",
    duration="f8",
    after="f8",
    after_driving="f8",  # these two are infinite for a break with a window
    after_work="f8",
    driven="f8",  # how much of each is used up when the tour starts
    worked="f8",
    deterrent="f8",  # added where timetables are compared, so that none takes it needlessly
    first_window="i4",  # rows of `Vehicle.break_windows`
    window_count="i4",
    original="i4",  # of a moved break, the one with a window that it stands for
    in_driving="?",  # what it may interrupt
    in_service="?",
    paid="?",
    empty="?",
    limits_load="?",
    precedes="i4",  # a bit for each break with a window that it cannot be taken after
)

Action = Annotated[Any, from_dtype(ACTION)]
Break = Annotated[Any, from_dtype(BREAK)]
Steps = Annotated[NDArray[np.void], from_dtype(STEP)[::1]]


class StepTable(Struct):
    """A step function for each arc, as in `model.travel.StepMatrix`; no offsets if unused."""

    offsets: Ints
    steps: Steps


class Network(Struct):
    """Travel for one class of vehicles, in the forms of `model.travel.Travel`.

    Location `size` is "anywhere". The tables have a row and a column for it if a vehicle needs it.
    """

    form: int
    size: int
    least: BoundTable  # [from, to]: a lower bound on the travel time, parking included
    least_to: BoundTable  # its transpose
    times: FloatTable  # constant: parking included; profiled: at speed 1
    sparse: bool  # some arcs have no road
    whole: bool  # `least` and `shortest` are exact
    classes: Annotated[NDArray[np.uint8], from_dtype(np.uint8)[:, ::1]]
    boundaries: Floats  # period k runs from boundaries[k] to boundaries[k + 1]; both ends infinite
    speeds: FloatTable  # [class, period]
    periods: Ints  # for equal slices of the horizon, the period in which each begins
    offsets: Ints
    points: Annotated[NDArray[np.void], from_dtype(POINT)[::1]]
    most_points: int  # on one arc
    dawn: float  # the horizon's start, and one over its length: these guide the look-ups
    per_horizon: float
    grace: float  # a departure this long after a step counts as at the step
    parks: bool
    parking: Floats  # at each location, with the walk to its door
    leaving: Floats  # the walk back
    spot: Ints
    measured: bool  # distances matter, and the next four fields are filled in
    lengths: FloatTable  # the distance, at its least if it depends on the time
    shortest: BoundTable
    shortest_to: BoundTable
    length_steps: StepTable
    tolls: StepTable
    time_share: float  # a distance is its entry in those tables, plus this much of the time


class Vehicle(Struct):
    """A vehicle type. An array by item is empty where the rule that reads it does not apply."""

    index: int
    count: int
    network: Network
    actions: Annotated[NDArray[np.void], from_dtype(ACTION)[::1]]  # with its service times
    start: int  # its own actions; `reload` is -1 if it has none
    end: int
    reload: int
    max_reloads: int
    stocked: bool  # there is stock at its start
    restocks: bool  # some stock is only at its reload place
    fixed_start: bool
    prefix: Ints  # the actions that its tour must begin with
    carries: Flags  # by item, as are the next four
    in_stock_at_start: Flags
    in_stock_at_reload: Flags
    item_costs: Floats
    ride_limits: Floats
    capacity: Ints
    deliveries_first: bool
    lifo: bool
    max_stops: int
    max_duration: float
    max_driving: float
    max_length: float
    loading: float
    breaks: Annotated[NDArray[np.void], from_dtype(BREAK)[::1]]
    windowed: int  # this many of them come first, in the order of their windows
    unmoved: int  # those up to here repeat; the rest are moved ones, for tours that miss a window
    break_windows: Annotated[NDArray[np.void], from_dtype(OPENING)[::1]]
    break_loads: IntTable  # [break, dimension]: the most that may be aboard

    fixed_cost: float
    time_rate: float
    length_rate: float
    overtime_after: float
    overtime_rate: float  # on top of `time_rate`
    min_paid: float
    squared_time_rate: float
    squared_stops_rate: float
    wages: Steps

    # What a service costs at least if it starts later than it could for its present price.
    leeway: float  # no service can be later than this; 0 where lateness has no price
    least_late_fee: float
    least_late_rate: float

    # The rules that apply to it, by their numbers in `rules.register`, and the paths they allow.
    sequence_rules: Ints
    timetable_rules: Ints
    scheduled: bool  # a tour's price needs a timetable, and not just its duration and length
    surcharged: bool  # an estimate needs more than duration, length and deadline costs
    needs_prices: bool  # no place is taken without its exact price
    exact_estimates: bool
    tracks_loads: bool  # the load must be known stop by stop, not just in total
    timed: bool  # windows, its shift or the time of day can matter
    counts_time: bool  # a tour's duration has a cost or a limit
    several_windows: bool
    interrupts: bool  # some of its breaks repeat, or may interrupt driving or service
    monotone: bool  # it never pays to be somewhere later
    puts_off: bool  # a rule may have it start, reload or pick up later than it could

    max_wait: float

    # A tour that is longer than `plain_length` is priced by `kernels.charging`.
    has_battery: bool
    battery: Battery
    plain_length: float = np.inf
    sure_length: float = np.inf  # beyond this, no place is taken without its exact price
    rests_at: Ints  # by position, in a tour with charges: the break to take after it, or -1


class Instance(Struct):
    """Items and vehicles. A tour has at most `max_visits` visits, its start and end included."""

    item_count: int
    vehicle_count: int
    vehicles: Sequence[Vehicle]
    actions: Annotated[NDArray[np.void], from_dtype(ACTION)[::1]]  # as the first vehicle has them
    windows: Annotated[NDArray[np.void], from_dtype(WINDOW)[::1]]
    deadline_costs: Steps
    sizes: IntTable  # [item, dimension], with at least one dimension
    returns: IntTable  # likewise, what each delivery takes back; no rows if none does
    penalties: Floats
    required: Flags
    wanted: Flags  # the items that a search deals with
    locked: Flags  # part of a vehicle's prefix, and so never removed
    category: Ints  # one bit, or 0
    conflicts: Ints  # the bits of the categories that it cannot ride with
    plan_rules: PlanRules
    twin: Ints  # the next item with the same places and windows, or -1
    has_conflicts: bool
    has_releases: bool
    tour_weight: float  # part of each fixed cost, where fewer tours rank first
    max_tours: int
    max_visits: int
    max_pauses: int  # in one tour
    tiny: bool  # there are so few stops that every tour gets its optimal schedule at once
    grace: float  # what the limits here already forgive
    slip: float  # and the rounding error that a timetable may add
    nudge: float  # "just after" a step
    plain: bool  # a light walk can search it
    links: Links
