"""What has happened during a day.

A problem with a `Status` is planned from `now` on; `tdvrp.day` says how.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from tdvrp.model.events import Assumption, Event
from tdvrp.model.plan import Order, Plan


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
    plan: Plan | None = field(default=None, repr=False)
    events: Sequence[Event] = ()
    orders: Sequence[Order] = ()
    assume: Assumption | None = None
    freeze: int | None = None
    amends: bool = False
