"""An item: an order with a pickup, a delivery or both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import declare
from tdvrp.model.parts.location import EXTRA, ID
from tdvrp.model.parts.quantities import Part, Service, Split
from tdvrp.model.parts.units import (
    AMOUNT,
    DAY,
    DAYS,
    DURATION,
    PLACE,
    SIZES,
    TEXT,
    WINDOWS,
    Amounts,
    Window,
)


class _ImpliedTime(float):
    """A duration that was not given, and so follows from other fields."""


_NO_LATENESS, _ANY_LATENESS = _ImpliedTime(0.0), _ImpliedTime(inf)


@dataclass(frozen=True)
class RideLimit:
    """A longest ride of `factor` times the direct drive at its quickest, and `plus` more."""

    factor: float = declare(1.0, AMOUNT, "Times the direct drive at its quickest (1).")
    plus: float = declare(0.0, DURATION, "And this much more (0).")


_RIDE = units.Nested(RideLimit, otherwise=units.Duration(high=inf, unclear=3))
_LATENESS, _RANK = units.Duration(high=inf), units.WholeNumber(1 - 2**31)
_SERVICE = units.Nested(Service, otherwise=DURATION)
_SPLIT = units.Nested(Split, otherwise=units.FLAG)
_VEHICLES, _PLACES = units.Several(units.VehicleName()), units.Several(PLACE)
_TIMES, _COSTS = (units.ByName(units.VehicleName(), unit) for unit in (DURATION, AMOUNT))


@dataclass(frozen=True)
class Item:
    """Something to carry.

    Without `pickup` it is in stock: it is loaded at the start of its trip (a tour's start other
    than `ANYWHERE`, or a reload). With a pickup and a delivery it stays aboard through reloads.

    A service starts as early as it can, in the first window whose close plus `max_late` has not
    passed. Each of `deadline_costs` is (offset, cost), by rising offset: a service that starts
    after its window's close plus the offset pays the last such cost. With `late_per_minute`,
    `max_late` is unlimited unless it is given, and a window is used late only until the next opens.

    A service takes `*_service_by_vehicle[vehicle.id]` where that is given, and otherwise
    `*_service` times the vehicle's `service_factor`. `max_ride` counts from the end of the pickup,
    or for stock from its trip's departure, to the start of the delivery.

    One required item outranks any number of a lower `priority`. Its `returns`, such as empty
    crates, stay aboard until the next reload or the end, and count towards the capacity alone.

    In a problem with `days`, an item with several `visits` becomes an item for each. Those have
    their number as `visit`, in the order of their days. Likewise one with `staff` becomes an item
    for each `staff_member`, which is 0 once `links` spell its ties out. In the rest of a day, a
    service starts within its `*_bounds`, which follow from its links to the past.

    Several visits may share an item that is `split`. A plan calls them by its id, `ID (part 2)` and
    so on, and gives each its `share`; see `model.shares`.
    """

    id: str = declare(*ID)
    pickup: int | None = declare(None, PLACE, "Without one, it is in stock at starts and reloads.")
    delivery: int | None = declare(None, PLACE, "Without one, it rides to a reload or the end.")
    pickup_window: Sequence[Window] = declare((), WINDOWS, "When the pickup may start.")
    delivery_window: Sequence[Window] = declare((), WINDOWS, "When the delivery may start.")
    pickup_service: float | Service = declare(0.0, _SERVICE, "How long the pickup takes (0).")
    delivery_service: float | Service = declare(0.0, _SERVICE, "How long the delivery takes (0).")
    size: Amounts = declare({}, SIZES, "A number, or {dimension: number}.")
    needs: Sequence[str] = declare((), units.NAMES, "The skills that its vehicle must have.")
    penalty: float | None = declare(None, AMOUNT, "Makes it optional, and is paid if it is left.")
    release: float = declare(-inf, units.Time(-inf), "It is not loaded before this time.")
    vehicles: Sequence[str] | None = declare(None, _VEHICLES, "The only ones that may carry it.")
    category: str | None = declare(None, TEXT, "See 'incompatible'.")
    max_late: float = declare(_NO_LATENESS, _LATENESS, "How late a service may still start (0).")
    deadline_costs: Sequence[tuple[float, float]] = declare(
        (), units.STEPS, "As {time after the window closes: cost}."
    )
    pickup_service_by_vehicle: Amounts = declare({}, _TIMES, "As {vehicle: duration}.")
    delivery_service_by_vehicle: Amounts = declare({}, _TIMES, "As {vehicle: duration}.")
    extra: Mapping[str, str] = declare(*EXTRA)
    max_ride: float | RideLimit = declare(inf, _RIDE, "The longest time from pickup to delivery.")
    late_per_minute: float = declare(0.0, AMOUNT, "The cost of each minute after its window (0).")
    priority: int = declare(0, _RANK, "If not all required items fit, higher wins (0).")
    cost_by_vehicle: Amounts = declare({}, _COSTS, "As {vehicle: cost of riding on it}.")
    stock_at: Sequence[int] | None = declare(None, _PLACES, "The only places that stock it.")
    group: str | None = declare(None, TEXT, "The name of one of the problem's groups.")
    returns: Amounts = declare({}, SIZES, "What its delivery takes back.")
    days: Sequence[int] | None = declare(None, DAYS, "The only days on which it may be served.")
    day: int | None = declare(None, DAY, "The same, for one day.")
    visits: int | None = declare(None, DAY, "It is served that often, at most once a day (1).")
    min_days_between: int | None = declare(None, DAY, "Its visits are that far apart (1).")
    patterns: Sequence[Sequence[int]] | None = declare(
        None, units.Several(DAYS), "It is served on just the days of one of these."
    )
    same_vehicle: bool | float | None = declare(
        None, units.FlagOrPrice(), "One vehicle makes all its visits; or each further one's price."
    )
    visit: int | None = declare(None, DAY)
    staff: int | None = declare(None, units.WholeNumber(1), "The vehicles it needs at once (1).")
    staff_member: int | None = declare(None, units.WholeNumber(0))
    pickup_bounds: Window = declare(units.ANY_TIME, units.OWN_FORM)
    delivery_bounds: Window = declare(units.ANY_TIME, units.OWN_FORM)
    split: bool | Split | None = declare(None, _SPLIT, "Several visits may share it.")
    part: Part | None = declare(None, units.OWN_FORM)

    def service(self, action: str) -> float:
        """Return how long its pickup or its delivery usually takes."""
        service = self.pickup_service if action == "pickup" else self.delivery_service
        return service.time_for(self.size) if isinstance(service, Service) else service

    def __post_init__(self) -> None:
        if isinstance(self.max_late, _ImpliedTime):
            implied = _ANY_LATENESS if self.late_per_minute else _NO_LATENESS
            object.__setattr__(self, "max_late", implied)
