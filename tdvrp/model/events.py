"""What is reported during a day, and what planning again has changed."""

from dataclasses import dataclass
from typing import Literal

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
class Change:
    """A pickup or delivery that is no longer as the earlier plan had it.

    Tours go by their numbers, and times are those at which the service starts. A stop that is new
    has no old tour and time, and one that was taken out has no new ones. `share` is that of a
    split item's part, if it is new or has changed.
    """

    item: str
    action: str
    old_tour: int | None = None
    new_tour: int | None = None
    old_time: float | None = None
    new_time: float | None = None
    share: float | None = None
