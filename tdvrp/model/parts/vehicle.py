"""A type of vehicle, with its driver's hours and pay."""

from collections.abc import Collection, Mapping, Sequence, Sized
from dataclasses import dataclass
from math import inf
from typing import Literal

from tdvrp.model.parts import units
from tdvrp.model.parts.battery import Battery
from tdvrp.model.parts.breaks import Break
from tdvrp.model.parts.fields import REQUIRED, declare
from tdvrp.model.parts.location import EXTRA, ID
from tdvrp.model.parts.units import (
    AMOUNT,
    COUNT,
    DURATION,
    HOURS,
    HOURS_LIMIT,
    LIMIT,
    NAMES,
    OWN_FORM,
    Amounts,
    Nested,
    Several,
    Window,
)
from tdvrp.model.travel.matrices import Travel


class _ImpliedCount(int):
    """A count that was not given, and so follows from other fields."""


_ONE = _ImpliedCount(1)
_DEPOT = units.Place(anywhere=True)
_TOTAL_HOURS = units.Duration(high=inf, unclear=300)
_DEPARTURE = units.Choice("rule", ("best", "at_shift_start"))
_SORTING = Several(units.Choice("rule", ("deliveries_first", "lifo")))


@dataclass(frozen=True)
class Overtime:
    """A higher rate for the end of a long tour."""

    after: float = declare(REQUIRED, HOURS, "The paid time before it begins.", used_by="paid")
    cost_per_hour: float = declare(REQUIRED, AMOUNT, "The rate that replaces the normal one.")


@dataclass(frozen=True)
class Reload:
    """A stop that ends one trip and begins the next, once that trip's stock is released."""

    at: int = declare(REQUIRED, units.PLACE, "Where the vehicle reloads (its start).")
    duration: float = declare(0.0, DURATION, "How long that takes (0).")
    limit: int | None = declare(None, COUNT, "The most reloads in a tour.", used_by="reloads")


@dataclass(frozen=True)
class Balance:
    """Prices that make the longest tours dearest, and so favour even ones."""

    hours: float = declare(0.0, AMOUNT, "A tour pays this times its hours squared (0).")
    stops: float = declare(0.0, AMOUNT, "A tour pays this times its stops squared (0).")


@dataclass(frozen=True)
class SoFar:
    """What a vehicle brings along that is under way when its shift starts.

    `aboard` has the ids of the stock in it. That is loaded at its start and never at a reload; all
    other stock is loaded only at a reload. `driving` and `work` have a number for each of the
    vehicle's breaks: the time of that kind since the break last counted. `depot` is where its day
    began, from which a `RideLimit` measures the direct drive of stock. If it is waiting at home
    to go out again, its `max_total_duration` runs from `home_since`. Its battery lacks
    `drained_km` of being full.
    """

    aboard: Collection[str] = declare((), NAMES)
    driving: Sequence[float] = declare((), Several(DURATION))
    work: Sequence[float] = declare((), Several(DURATION))
    depot: int | None = declare(None, _DEPOT)
    home_since: float | None = declare(None, units.Time(-inf))
    drained_km: float = declare(0.0, units.Number(-units.LARGEST))


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle, of which there are `count` (None: unlimited). Each drives one tour.

    A tour waits only for windows, releases and breaks. With `depart="best"` it starts at the
    cheapest time at which its first trip's stock is released. With `"at_shift_start"` it starts
    then, and waits for that stock on paid time.

    `first_stops` locks the beginning of the tour of a vehicle with `count=1`: (action, item id)
    pairs, with ("reload", "") for a reload. Such a tour is always driven, and never waits at its
    start under `"at_shift_start"`.

    `extra_per_hour` is (time, rate) by rising time: wages on top of `cost_per_hour` from each time
    on, and none before the first. `travel` replaces the problem's travel for this vehicle.

    `sorting` may hold `"deliveries_first"` (in each trip, all stock is delivered before any pickup)
    and `"lifo"` (only the item loaded last can be delivered; stock is stowed in the order that
    suits, on top of what stays aboard through a reload).
    """

    id: str = declare(*ID)
    start: int = declare(0, _DEPOT, "A location, or anywhere: its first stop.")
    end: int | None = declare(None, _DEPOT, "A location, or anywhere: its last stop (its start).")
    count: int | None = declare(_ONE, COUNT, "How many there are (1).")
    shift: Window = declare((0.0, 86_400.0), OWN_FORM, "The tour lies within it (00:00-24:00).")
    depart: Literal["best", "at_shift_start"] = declare("best", _DEPARTURE, "When it leaves.")
    max_duration: float = declare(inf, HOURS_LIMIT, "From departure to return.", used_by="duration")
    max_km: float = declare(inf, LIMIT, "The longest distance of a tour.", used_by="km")
    capacity: Amounts = declare({}, units.SIZES, "A number, or {dimension: number}.")
    skills: Sequence[str] = declare((), NAMES, "What it offers to items that need it.")
    fixed_cost: float = declare(0.0, AMOUNT, "The cost of using it at all (0).", used_by="start")
    cost_per_hour: float = declare(60.0, AMOUNT, "From departure to return (60).")
    cost_per_km: float = declare(0.0, AMOUNT, "Needs distances (0).")
    overtime: Overtime | None = declare(None, Nested(Overtime), "A higher rate for long tours.")
    extra_per_hour: Sequence[tuple[float, float]] = declare(
        (), units.STEPS, "Wages on top, as {window: rate}."
    )
    reload: Reload | None = declare(None, Nested(Reload), "Allows several trips in one tour.")
    breaks: Sequence[Break] = declare((), Several(Nested(Break)))
    sorting: Sequence[str] = declare((), _SORTING, "Rules for the order of its load.")
    service_factor: float = declare(1.0, AMOUNT, "Its services take this many times as long (1).")
    parking_factor: float = declare(1.0, AMOUNT, "Its parking takes this many times as long (1).")
    kind: str = declare("van", units.TEXT, "Which roads and speeds of a map it uses (van).")
    travel: Travel | None = declare(None, OWN_FORM, "Amends the problem's travel.")
    first_stops: Sequence[tuple[str, str]] = declare(
        (), OWN_FORM, "How its tour must begin: pickup ID, delivery ID, reload."
    )
    extra: Mapping[str, str] = declare(*EXTRA)
    ids: Sequence[str] = declare((), NAMES, "In place of count: the names of these vehicles.")
    max_stops: int | None = declare(None, COUNT, "Of pickups and deliveries.", used_by="stops")
    max_driving: float = declare(inf, HOURS_LIMIT, "On its legs, parking aside.", used_by="driving")
    loading: float = declare(0.0, DURATION, "Before it sets out with stock (0).", used_by="start")
    min_paid: float = declare(0.0, HOURS, "The least time that is paid (0).", used_by="paid")
    balance: Balance = declare(
        Balance(), Nested(Balance), "Costs that favour tours of equal length."
    )
    so_far: SoFar | None = declare(None, Nested(SoFar))
    walk_kmh: float = declare(5.0, units.Number(0.01), "From parking place to door and back (5).")
    max_walk_meters: float = declare(inf, LIMIT, "A door further off is out of its reach.")
    max_wait: float = declare(
        inf, units.Duration(high=inf), "The longest wait before a service.", bounds="longest_wait"
    )
    days: Sequence[int] | None = declare(None, units.DAYS, "The only days on which it works.")
    day: int | None = declare(None, units.DAY, "The same, for one day.")
    max_total_duration: float = declare(inf, _TOTAL_HOURS, "Over its tours on all days.")
    battery: Battery | None = declare(None, Nested(Battery), "Its range, and where it charges.")
    needs_no_dock: bool = declare(False, units.FLAG)  # events force it past all others

    def __post_init__(self) -> None:
        if isinstance(self.count, _ImpliedCount) and isinstance(self.ids, Sized) and len(self.ids):
            object.__setattr__(self, "count", _ImpliedCount(len(self.ids)))

    @property
    def final(self) -> int:
        """Where its tours end."""
        return self.start if self.end is None else self.end
