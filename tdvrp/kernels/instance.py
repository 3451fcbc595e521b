"""A problem as kernels read it. Nothing here changes during a search.

With n items, action i < n is the first or only action of item i, and action n + i is the delivery
of an item that also has a pickup. Each vehicle type's start, end and reload follow from 2n on.
Times are in the problem's unit, rates in money per that unit, and sizes in scaled integers.
"""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numba import from_dtype, types
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import (
    BoundTable,
    Flags,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Struct,
    records,
)
from tdvrp.kernels.plan_rules.state import PlanRules

STOCK, COLLECT, PICKUP, DELIVERY, RELOAD, START, END = range(7)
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
    first_penalty="i4",  # rows of `Instance.deadline_costs`
    penalty_count="i4",
)
WINDOW = records(opens="f8", closes="f8", deadline="f8")
STEP = records(time="f8", value="f8")
POINT = records(departure="f8", arrival="f8")
BREAK = records(opens="f8", closes="f8", duration="f8", after="f8")

Action = Annotated[Any, from_dtype(ACTION)]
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
    classes: Annotated[NDArray[np.uint8], types.uint8[:, ::1]]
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
    parking: Floats
    spot: Ints
    measured: bool  # distances matter, and the next four fields are filled in
    lengths: FloatTable  # the distance, at its least if it depends on the time
    shortest: BoundTable
    shortest_to: BoundTable
    length_steps: StepTable
    tolls: StepTable


class Vehicle(Struct):
    """A vehicle type. The flags at the end choose the evaluator's fast paths."""

    index: int
    count: int
    network: Network
    actions: Annotated[NDArray[np.void], from_dtype(ACTION)[::1]]  # with its service times
    start: int  # its own actions; `reload` is -1 if it has none
    end: int
    reload: int
    max_reloads: int
    stocked: bool  # there is stock at its start
    fixed_start: bool
    prefix: Ints  # the actions that its tour must begin with
    carries: Flags  # by item
    capacity: Ints
    deliveries_first: bool
    lifo: bool
    max_duration: float
    max_length: float
    fixed_cost: float
    time_rate: float
    length_rate: float
    overtime_after: float
    overtime_rate: float  # on top of `time_rate`
    wages: Steps
    breaks: Annotated[NDArray[np.void], from_dtype(BREAK)[::1]]
    timed: bool  # windows, its shift or the time of day can matter
    counts_time: bool  # a tour's duration has a cost or a limit
    tracks_loads: bool  # the load must be known stop by stop, not just in total
    intricate: bool  # the price depends on more than duration and length: see `pieces`
    monotone: bool  # it never pays to be somewhere later


class Instance(Struct):
    """Items and vehicles. A tour has at most `max_visits` visits, its start and end included."""

    item_count: int
    vehicle_count: int
    vehicles: Sequence[Vehicle]
    actions: Annotated[NDArray[np.void], from_dtype(ACTION)[::1]]  # as the first vehicle has them
    windows: Annotated[NDArray[np.void], from_dtype(WINDOW)[::1]]
    deadline_costs: Steps
    sizes: IntTable  # [item, dimension], with at least one dimension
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
    grace: float  # what the limits here already forgive
    nudge: float  # "just after" a step
