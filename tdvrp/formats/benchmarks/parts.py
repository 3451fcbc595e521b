"""The parts of a problem that several benchmark formats share."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.model.problem import Item, Location, Vehicle, Window
from tdvrp.model.travel import computed
from tdvrp.model.travel.matrices import Floats, Table, Travel

LOAD = "load"
ENDLESS = 1e12
"""The end of a shift that must never bind."""

UNKNOWN_UNIT = 1.0
"""`Problem.hour` for a file that does not name its unit of time."""

ROUNDING_ERROR = 1e-7
"""`Problem.tolerance` for the formats with constant travel times."""


def euclidean(points: Floats, rounding: Callable[[Floats], Floats] | None = None) -> Table:
    """The distances between all points: a row at a time, or on demand if the points are many."""
    if len(points) > computed.ALWAYS_STORED:
        return computed.ComputedTable(points, rounding or np.asarray)
    x, y = points.T.copy()
    matrix = np.empty((len(points), len(points)))
    for origin, row in enumerate(matrix):
        np.sqrt((x - x[origin]) ** 2 + (y - y[origin]) ** 2, out=row)
        if rounding:
            row[:] = rounding(row)
    return matrix


def profiled(lengths: Table, periods: Floats, speeds: Floats, classes: NDArray) -> Travel:
    """Travel at `speeds[class, period]`, where `periods` are (from, to) pairs."""
    starts, ends = periods.T
    if not len(periods) or (starts >= ends).any() or (starts[1:] != ends[:-1]).any():
        raise InputError("each period of the speeds must begin where the one before it ends")
    if (speeds <= 0).any():
        raise InputError("speeds must be above 0")
    wrong = np.argwhere(~np.isin(classes, np.arange(min(len(speeds), 256))))
    if len(wrong):
        origin, target = wrong[0]
        raise InputError(f"the arc from {origin} to {target} has a class that has no speeds")
    classes = np.ascontiguousarray(classes, np.uint8)
    return Travel(
        times=np.asarray(lengths), boundaries=starts.copy(), speeds=speeds, classes=classes
    )


def vehicle(count: int | None, capacity: float) -> Vehicle:
    """A type of vehicle that costs its distance and nothing else."""
    return Vehicle(
        "vehicle", count=count, capacity={LOAD: capacity}, cost_per_hour=0.0, cost_per_km=1.0
    )


def plane_locations(points: Floats) -> list[Location]:
    """Locations that are named after their numbers."""
    return [Location(str(index), x=x, y=y) for index, (x, y) in enumerate(points.tolist())]


def window_at(location: int, window: Sequence[float]) -> Window:
    """A location's window, which must not close before it opens."""
    opens, closes = map(float, window)
    if opens > closes:
        raise InputError(
            f"the window of location {location} closes at {closes:g}, before it opens at {opens:g}"
        )
    return opens, closes


def deliveries(demands: Floats, services: Floats, windows: Floats) -> list[Item]:
    """An item in stock for each location after the depot."""
    if demands[0] or services[0]:
        raise InputError("a depot cannot have a demand or a service time")
    return [
        Item(
            str(location),
            delivery=location,
            delivery_window=(window_at(location, windows[location]),),
            delivery_service=float(services[location]),
            size={LOAD: float(demands[location])},
        )
        for location in range(1, len(demands))
    ]


def within_horizon(windows: Floats, services: Floats, horizon: Floats) -> tuple[Window, Floats]:
    """The shift and the windows under which no leg departs outside `horizon`.

    The last leg may end after the horizon, if the depot is still open then.
    """
    first, last = horizon.tolist()
    if first >= last:
        raise InputError(f"the horizon ends at {last:g}, which is not after its start, {first:g}")
    shift = window_at(0, (max(first, windows[0, 0]), windows[0, 1]))
    if shift[1] > last:
        windows = np.column_stack([windows[:, 0], np.minimum(windows[:, 1], last - services)])
    return shift, windows
