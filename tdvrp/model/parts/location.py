"""A location."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tdvrp.model.parts.fields import REQUIRED, declare
from tdvrp.model.parts.units import (
    AMOUNT,
    DURATION,
    LARGEST,
    OWN_FORM,
    TEXT,
    WINDOWS,
    Amounts,
    ByName,
    Count,
    Degrees,
    Number,
    Window,
)

ID = REQUIRED, TEXT, "A unique name; its case counts."
EXTRA = dict[str, str](), OWN_FORM, "Anything else, carried through to the plan."


@dataclass(frozen=True)
class Location:
    """A place. Arrival times include its `parking`, and the walk to its door.

    `booked` is given where vehicles outside the problem share its docks. Each of those times takes
    one dock.
    """

    id: str = declare(*ID)
    lat: float | None = declare(None, Degrees(-90, 90), "Latitude in degrees.")
    lon: float | None = declare(None, Degrees(-180, 180), "Longitude in degrees.")
    x: float | None = declare(None, Number(-LARGEST), "For pictures, where there is no lon.")
    y: float | None = declare(None, Number(-LARGEST), "For pictures, where there is no lat.")
    parking: float = declare(0.0, DURATION, "The time that it takes to park here.")
    parking_spot: str | None = declare(None, TEXT, "Stops in a row with one spot park only once.")
    extra: Mapping[str, str] = declare(*EXTRA)
    walk_meters: Amounts = declare({}, ByName(TEXT, AMOUNT), "To its door, as {kind: metres}.")
    docks: int | None = declare(None, Count(1), "The most that load, reload or serve here at once.")
    booked: Sequence[Window] | None = declare(None, WINDOWS)
