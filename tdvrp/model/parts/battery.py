"""The battery of an electric vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import REQUIRED, declare
from tdvrp.model.parts.units import AMOUNT, FLAG

_POSITIVE = units.Number(0.001)


@dataclass(frozen=True)
class Battery:
    """The vehicle sets out full, and never falls below its reserve. Range is counted in km.

    It may charge any number of times. Once plugged in, it goes on charging while it reloads, waits
    or takes a break at that place, until it drives off or begins a pickup or a delivery.
    """

    km: float = declare(REQUIRED, _POSITIVE, "Its range when it is full.")
    km_per_hour: float | None = declare(None, _POSITIVE, "The range that an hour of charging adds.")
    charge_at: Sequence[int] = declare((), units.OwnPlaces(units.PLACE), "Where it may charge.")
    reserve_km: float = declare(0.0, AMOUNT, "The range that is always left (0).")
    fill: bool = declare(False, FLAG, "Whether each charge goes on until it is full (false).")
