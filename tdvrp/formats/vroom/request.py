"""A VROOM request in VROOM's own terms: seconds, metres, and rows of its matrices.

The problem that is made of a request keeps it, so that the answer can be given in the same terms.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from tdvrp.model.problem import Window
from tdvrp.model.travel.matrices import Floats, Travel

TaskType = Literal["job", "pickup", "delivery"]
LARGEST_ID = 2**64 - 1
_TIMESTAMPS = (1e8, 1e10)  # times in this range are taken to count from 1970


class VroomPlace(NamedTuple):
    """A row of the matrices, and its [lon, lat] where the request gives that."""

    row: int
    point: tuple[float, float] | None = None


@dataclass(frozen=True)
class TimeByType:
    """A time that may depend on the vehicle's `type`."""

    usual: int
    by_type: tuple[tuple[str, int], ...] = ()

    def of(self, vehicle_type: str) -> int:
        """What it is for a vehicle of this type."""
        return dict(self.by_type).get(vehicle_type, self.usual)

    @property
    def longest(self) -> int:
        """The most that it is for any vehicle."""
        return max([self.usual, *dict(self.by_type).values()])


@dataclass(frozen=True)
class VroomTask:
    """A job, or one half of a shipment. Its windows hold for the start of its setup."""

    type: TaskType
    id: int
    place: VroomPlace
    setup: TimeByType
    service: TimeByType
    windows: Sequence[Window]
    description: str


@dataclass(frozen=True)
class VroomOrder:
    """A job with its one task, or a shipment with its two.

    A job `collects` or delivers. One that does both delivers its `amount`, and picks up `returns`.
    """

    tasks: Sequence[VroomTask]
    amount: Sequence[int]
    collects: bool
    skills: Sequence[int]
    priority: int
    returns: Sequence[int] = ()

    @property
    def name(self) -> str:
        """The id of its item: `job 7`, or `shipment 4-3` after its pickup and its delivery."""
        numbers = "-".join(str(task.id) for task in self.tasks)
        return f"job {numbers}" if len(self.tasks) == 1 else f"shipment {numbers}"


@dataclass(frozen=True)
class Rest:
    """A break, which every route of its vehicle must take, with at most `max_load` aboard."""

    windows: tuple[Window, ...]
    service: int
    max_load: tuple[int, ...]
    id: int = field(compare=False)
    description: str = field(compare=False)


class Costs(NamedTuple):
    """`per_hour` is paid for driving, and `per_task_hour` for setup and service."""

    fixed: int
    per_hour: int
    per_task_hour: int
    per_km: int


@dataclass(frozen=True)
class Carrier:
    """A vehicle. Two are equal if they differ in nothing that bears on a plan.

    `slowness` multiplies the profile's durations. `shift` is None without a time window.
    `name` is what plans call it: unlike its `id`, no other vehicle has it.
    """

    id: int = field(compare=False)
    name: str = field(compare=False)
    description: str = field(compare=False)
    start: VroomPlace | None
    end: VroomPlace | None
    profile: str
    slowness: float
    type: str
    shift: Window | None
    capacity: tuple[int, ...]
    skills: frozenset[int]
    breaks: tuple[Rest, ...]
    costs: Costs
    max_tasks: int | None
    max_travel_time: int | None
    max_distance: int | None

    @property
    def fixed_cost(self) -> float:
        """What every route of its costs. VROOM pays for breaks as it does for tasks."""
        resting = sum(rest.service for rest in self.breaks)
        return self.costs.fixed + resting * self.costs.per_task_hour / 3600


class VroomMatrices(NamedTuple):
    """Those of one profile. Without `durations`, a map has to give them.

    Under `traffic`, whose times count from the request's `midnight`, the durations and distances
    are means over the day, and only set the prices of legs.
    """

    durations: Floats | None = None
    distances: Floats | None = None
    costs: Floats | None = None
    traffic: Travel | None = None


@dataclass(frozen=True, eq=False)
class VroomRequest:
    """`indexed` tells whether the rows of places are the request's own `*_index` values.

    `timezone` names the clock by which its timestamps are shown, and by which traffic changes.
    """

    orders: Sequence[VroomOrder]
    vehicles: Sequence[Carrier]
    matrices: Mapping[str, VroomMatrices]
    indexed: bool
    timezone: str = "UTC"

    @cached_property
    def midnight(self) -> datetime | None:
        """The start of its first day, if its times are timestamps."""
        shifts = [vehicle.shift for vehicle in self.vehicles if vehicle.shift]
        first = min((opens for opens, _ in shifts or self.windows), default=0)
        if not _TIMESTAMPS[0] < first < _TIMESTAMPS[1]:
            return None
        moment = datetime.fromtimestamp(first, ZoneInfo(self.timezone))
        return moment.replace(hour=0, minute=0, second=0, fold=0)

    @cached_property
    def origin(self) -> int:
        """The time in the request that is time 0 in its problem."""
        return int(self.midnight.timestamp()) if self.midnight else 0

    @property
    def tasks(self) -> list[VroomTask]:
        """Those of all orders."""
        return [task for order in self.orders for task in order.tasks]

    @property
    def windows(self) -> list[Window]:
        """Those of all tasks and breaks."""
        of_breaks = [
            w for vehicle in self.vehicles for rest in vehicle.breaks for w in rest.windows
        ]
        return [*(window for task in self.tasks for window in task.windows), *of_breaks]

    @property
    def places(self) -> list[VroomPlace]:
        """Those of all vehicles and tasks, with repeats."""
        ends = [place for each in self.vehicles for place in (each.start, each.end) if place]
        return [*ends, *(task.place for task in self.tasks)]

    def order_of(self, step: VroomTask | Rest | None) -> VroomOrder | None:
        """The order that a step belongs to, if it is a task."""
        return self._orders[step.type, step.id] if isinstance(step, VroomTask) else None

    @cached_property
    def _orders(self) -> dict[tuple[str, int], VroomOrder]:
        return {(task.type, task.id): order for order in self.orders for task in order.tasks}

    def fleets(self) -> dict[str, list[Carrier]]:
        """The vehicles that are equal, by the id of their type in the problem."""
        equal: dict[Carrier, list[Carrier]] = {}
        for vehicle in self.vehicles:
            equal.setdefault(vehicle, []).append(vehicle)
        return {
            first.name if len(fleet) == 1 else first.name.replace("vehicle", "vehicles like"): fleet
            for first, fleet in equal.items()
        }
