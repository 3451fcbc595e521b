"""A step of a route, which has no times yet."""

from math import inf
from typing import Literal, NamedTuple

Action = Literal["start", "pickup", "delivery", "reload", "break", "end", "position", "charge"]

PLACED = ("break", "charge")
"""The actions that are placed once the order of a tour's other stops is known."""


class Step(NamedTuple):
    """One thing that a tour does between its start and its end.

    `index` counts in the problem's items for a pickup or delivery, and in the vehicle's breaks for
    a break. A break is taken where the vehicle is; one that is `ahead` is taken on arrival at the
    next pickup, delivery or reload instead. A break with `into` interrupts the leg to the next
    other step (or to the end) once this share of the leg is driven, or, if `ahead`, that step's
    service once this share of it is done. A pickup, a reload or a break without a window is put
    off until `not_before`. A `moved` break is taken by a tour that does not overlap its window.

    A charge's `index` counts in the battery's `charge_at`. It `lasts` so long beside the reloads
    and breaks that follow there, or without that as long as it must.

    A step that is tied to other tours is pinned: it starts from `not_before` to `not_after`.
    """

    action: Action
    index: int = 0  # type: ignore[assignment]
    ahead: bool = False
    into: float = 0.0
    not_before: float = -inf
    moved: bool = False
    not_after: float = inf
    lasts: float | None = None

    @property
    def is_pinned(self) -> bool:
        """Whether timing its tour anew must keep its bounds."""
        return self.not_after < inf
