"""A link: the time between the services of two items."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import REQUIRED, declare
from tdvrp.model.parts.location import EXTRA


@dataclass(frozen=True)
class Link:
    """The service of `then` starts from `min` to `max` after that of `first`, on any vehicle.

    Each is an item's id, which of an item with two stops means the delivery, or `pickup ID`. Linked
    items are served all or none. Only in the rest of a day under way may a link not be `binding`:
    it then holds if both are served.
    """

    first: str = declare(REQUIRED, units.TEXT, "An item's id, or 'pickup ID'.")
    then: str = declare(REQUIRED, units.TEXT, "The one whose service starts with it, or later.")
    min: float = declare(0.0, units.DURATION, "The least time from start to start (0).")
    max: float = declare(inf, units.Duration(high=inf), "The longest such time (unlimited).")
    apart: bool = declare(False, units.FLAG, "They are served by different vehicles (false).")
    binding: bool = declare(True, units.FLAG)
    extra: Mapping[str, str] = declare(*EXTRA)
