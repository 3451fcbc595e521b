"""What has happened during a day, and what planning again has changed.

A problem with a `Status` is planned from `now` on; `tdvrp.day` says how.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from tdvrp.model.plan import Order, Plan

Assumption = Literal["planned", "reported"]


@dataclass(frozen=True)
class Event:
    """A report of what happened at `time`. Events may come late, twice and in any order.

    It is about one item, whose last service ended (`done`), whose pickup ended (`picked_up`), whose
    visit was in vain (`failed`) or that was `cancelled`. `vehicle` may then say who made the visit.
    Or it is about the `vehicle` itself, with the fields of a `VehicleStatus`.

    An `untimed` event stands for the short keys of a `Status`: it was so by `time`.
    """

    time: float
    done: str | None = None
    picked_up: str | None = None
    failed: str | None = None
    cancelled: str | None = None
    vehicle: str | None = None
    at: str | tuple[float, float] | None = None
    delay: float | None = None
    free_at: float | None = None
    broken: bool = False
    untimed: bool = False

    @property
    def item(self) -> str | None:
        """The id of the item that it is about, if any."""
        return self.done or self.picked_up or self.failed or self.cancelled


@dataclass(frozen=True)
class VehicleStatus:
    """How one vehicle differs from the plan that it drives.

    It runs `delay` behind that plan. It is `at` the location with this id, or at (lat, lon), and
    can go on at `free_at`. One that is `broken` drives no further; others may collect its cargo.
    """

    delay: float = 0.0
    at: str | tuple[float, float] | None = None
    free_at: float | None = None
    broken: bool = False


@dataclass(frozen=True)
class Status:
    """What has happened until `now`, beyond what the plan that is being driven knows.

    `vehicles`, `done` and `failed` are a short way to write `events`. A vehicle goes by its name or
    by the number of its tour. `orders` join the problem's items. Each item that changes its vehicle
    costs `change_cost`.

    Under `assume="planned"` whatever is not reported went as planned, and under `"reported"` it has
    not happened. Each vehicle's next `freeze` stops stay as they are, and the items in `kept` stay
    on their tours. Where these three are None, they are as the plan has them.

    `lock` fills in the `plan` that is being driven. A status that `amends` it, as a booking does,
    makes no new plan: what that plan paid for its changes remains part of the cost.
    """

    now: float | None = None
    vehicles: Mapping[str, VehicleStatus] = field(default_factory=dict)
    done: Collection[str] = ()
    failed: Collection[str] = ()
    change_cost: float = 0.0
    kept: Collection[str] | None = None
    plan: "Plan | None" = field(default=None, repr=False)
    events: Sequence[Event] = ()
    orders: "Sequence[Order]" = ()
    assume: Assumption | None = None
    freeze: int | None = None
    amends: bool = False


@dataclass(frozen=True)
class SoFar:
    """What a vehicle brings along that is under way when its shift starts.

    `aboard` has the ids of the stock in it. That is loaded at its start and never at a reload; all
    other stock is loaded only at a reload. `driving` and `work` have a number for each of the
    vehicle's breaks: the time of that kind since the break last counted. `depot` is where its day
    began, from which a `RideLimit` measures the direct drive of stock.
    """

    aboard: Collection[str] = ()
    driving: Sequence[float] = ()
    work: Sequence[float] = ()
    depot: int | None = None


@dataclass(frozen=True)
class Change:
    """A pickup or delivery that is no longer as the earlier plan had it.

    Tours go by their numbers, and times are those at which the service starts. A stop that is new
    has no old tour and time, and one that was taken out has no new ones.
    """

    item: str
    action: str
    old_tour: int | None = None
    new_tour: int | None = None
    old_time: float | None = None
    new_time: float | None = None
