"""What has happened during a day, and what planning again has changed.

A problem with a `Status` is planned from `now` on; `tdvrp.day` says how.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tdvrp.model.plan import Plan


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
    """What has really happened until `now`. Whatever it leaves out went as planned.

    `vehicles` goes by a vehicle's name, or by the number of its tour. The items in `done` were
    finished earlier than planned, and those in `failed` were visited in vain. Each item that
    changes its vehicle costs `change_cost`.

    `lock` fills in the `plan` that is being driven, and the items that are `kept` on their tours.
    """

    now: float | None = None
    vehicles: Mapping[str, VehicleStatus] = field(default_factory=dict)
    done: Collection[str] = ()
    failed: Collection[str] = ()
    change_cost: float = 0.0
    kept: Collection[str] = ()
    plan: "Plan | None" = field(default=None, repr=False)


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
