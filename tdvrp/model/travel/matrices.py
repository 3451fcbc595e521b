"""Travel between all pairs of locations, in one of three forms."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.blended import BlendedTable
from tdvrp.model.travel.computed import ComputedTable

Floats = NDArray[np.float64]
Table = Floats | ComputedTable | BlendedTable


class ArcSource(Protocol):
    """What computes the arcs of a travel `on_demand`."""

    @property
    def size(self) -> int:
        """The number of places."""

    @property
    def is_exact(self) -> bool:
        """Whether `between` gives every arc exactly, and `whole` takes no more than a copy."""

    @property
    def floor(self) -> "Travel":
        """A travel that no arc beats: straight lines at the top speed, unless it `is_exact`."""

    def digest(self) -> str:
        """What stands for the arcs in a fingerprint."""

    def arc(self, origin: int, place: int) -> tuple[Floats, Floats]:
        """The exact breakpoints, and the steps of the distance."""

    def between(self, places: NDArray[np.int64]) -> "Travel":
        """A matrix for the search, in which an arc may be slower than the exact one."""

    def knowing(self, legs: Iterable[tuple[int, int]]) -> "ArcSource":
        """The same arcs, of which `between` gives these exactly."""

    def whole(self) -> "Travel":
        """The exact matrix, if there is room for it."""


@dataclass(frozen=True, eq=False)
class StepMatrix:
    """For each arc, a value that depends on the departure time, such as a toll.

    Arc `u * size + v` owns the rows `offsets[arc]:offsets[arc + 1]` of `steps`. Each row is
    (time, value) and holds from that time on; the first also holds before its time. An arc without
    rows has the value 0.
    """

    offsets: NDArray[np.int64]
    steps: Floats
    source: ClassVar[ArcSource | None] = None


@dataclass(frozen=True, eq=False)
class Travel:
    """Travel times, and perhaps distances and tolls, between `size` locations.

    Constant: `times[u, v]` alone.

    Profiled (Ichoua, Gendreau and Potvin): `times[u, v]` is the time at speed 1. From
    `boundaries[k]` on, the arc is driven at `speeds[classes[u, v], k]`, and before the first
    boundary as at it. Without `classes`, every arc has class 0.

    Explicit: arc `u * size + v` owns the rows `offsets[arc]:offsets[arc + 1]` of `points`, each a
    (departure, arrival) breakpoint of its arrival time function. Equal departures make a step, at
    which the lower arrival counts. Beyond either end the travel time stays as it is at that end.

    An infinite time, or an arc without breakpoints, means no road. Staying at a location takes no
    time and no distance, whatever the diagonal says.

    For many locations, `times` and `distances` may be a `ComputedTable` in place of an array,
    and explicit arcs may come from a `source`: see `on_demand`.
    """

    times: Table | None = None
    boundaries: Floats | None = None
    speeds: Floats | None = None
    classes: NDArray[np.uint8] | None = None
    offsets: NDArray[np.int64] | None = None
    points: Floats | None = None
    distances: Table | StepMatrix | None = None
    tolls: StepMatrix | None = None
    source: ClassVar[ArcSource | None] = None
    digest: ClassVar[str | None] = None
    """Set on a matrix that tdvrp has computed itself, which is neither checked nor hashed again."""

    def __post_init__(self) -> None:
        """Take lists and other number types too. The rest is left to validation."""
        converted: dict[int, Floats] = {}  # `times` and `distances` may be one table
        for name in ("times", "boundaries", "speeds", "points", "distances"):
            given = getattr(self, name)
            if isinstance(given, list | tuple | np.ndarray):
                with suppress(TypeError, ValueError):
                    table = converted.setdefault(id(given), np.asarray(given, np.float64))
                    object.__setattr__(self, name, table)

    @property
    def is_computed(self) -> bool:
        """Whether its times are worked out when they are asked for."""
        return isinstance(self.times, ComputedTable)

    @property
    def size(self) -> int:
        """The number of locations."""
        if self.source is not None:
            return self.source.size
        if self.offsets is not None:
            return round((len(self.offsets) - 1) ** 0.5)
        return 0 if self.times is None else len(self.times)
