"""A VROOM request in VROOM's own terms: seconds, metres, and rows of its matrices.

The problem that is made of a request keeps it, so that the answer can be given in the same terms.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tdvrp.model.problem import Window
from tdvrp.model.travel.matrices import Floats

TaskType = Literal["job", "pickup", "delivery"]
LARGEST_ID = 2**64 - 1


class Place(NamedTuple):
    """A row of the matrices, and its [lon, lat] where the request gives that."""

    row: int
    point: tuple[float, float] | None = None


@dataclass(frozen=True)
class Duration:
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
class Task:
    """A job, or one half of a shipment. Its windows hold for the start of its setup."""

    type: TaskType
    id: int
    place: Place
    setup: Duration
    service: Duration
    windows: Sequence[Window]
    description: str


@dataclass(frozen=True)
class Order:
    """A job with its one task, or a shipment with its two.

    A job `collects` or delivers. One that does both delivers its `amount`, and picks up `returns`.
    """

    tasks: Sequence[Task]
    amount: Sequence[int]
    collects: bool
    skills: Sequence[int]
    priority: int
    returns: Sequence[int] = ()

    def aboard(self, dimension: int) -> int:
        """The most that it adds to a load."""
        return max([self.amount[dimension], *self.returns[dimension : dimension + 1]])

    @property
    def name(self) -> str:
        """The id of its item: `job 7`, or `shipment 4-3` after its pickup and its delivery."""
        numbers = "-".join(str(task.id) for task in self.tasks)
        return f"job {numbers}" if len(self.tasks) == 1 else f"shipment {numbers}"


@dataclass(frozen=True)
class Rest:
    """A break, which every route of its vehicle must take.

    `stricter` has a clause for each way in which it allows less than the request does.
    """

    window: Window
    service: int
    empty: bool
    id: int = field(compare=False)
    description: str = field(compare=False)
    stricter: Sequence[str] = field(compare=False)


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
    """

    id: int = field(compare=False)
    description: str = field(compare=False)
    start: Place | None
    end: Place | None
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
    def name(self) -> str:
        """What plans call it."""
        return f"vehicle {self.id}"

    @property
    def fixed_cost(self) -> float:
        """What every route of its costs. VROOM pays for breaks as it does for tasks."""
        resting = sum(rest.service for rest in self.breaks)
        return self.costs.fixed + resting * self.costs.per_task_hour / 3600


class Matrices(NamedTuple):
    """Those of one profile."""

    durations: Floats
    distances: Floats | None = None
    costs: Floats | None = None


@dataclass(frozen=True, eq=False)
class Request:
    """`indexed` tells whether the rows of places are the request's own `*_index` values."""

    orders: Sequence[Order]
    vehicles: Sequence[Carrier]
    matrices: Mapping[str, Matrices]
    indexed: bool

    @property
    def tasks(self) -> list[Task]:
        """Those of all orders."""
        return [task for order in self.orders for task in order.tasks]

    @property
    def places(self) -> list[Place]:
        """Those of all vehicles and tasks, with repeats."""
        ends = [place for each in self.vehicles for place in (each.start, each.end) if place]
        return [*ends, *(task.place for task in self.tasks)]

    def fleets(self) -> dict[str, list[Carrier]]:
        """The vehicles that are equal, by the id of their type in the problem."""
        equal: dict[Carrier, list[Carrier]] = {}
        for vehicle in self.vehicles:
            equal.setdefault(vehicle, []).append(vehicle)
        return {
            first.name if len(fleet) == 1 else f"vehicles like {first.id}": fleet
            for first, fleet in equal.items()
        }
