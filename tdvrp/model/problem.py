"""A problem: travel, and the locations, vehicles and items that `model.parts` declares."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from tdvrp.model.links.staff import with_staff
from tdvrp.model.parts import units
from tdvrp.model.parts.battery import Battery
from tdvrp.model.parts.breaks import Break
from tdvrp.model.parts.fields import declare
from tdvrp.model.parts.item import Item, RideLimit
from tdvrp.model.parts.link import Link
from tdvrp.model.parts.location import Location
from tdvrp.model.parts.named_vehicles import singled_out
from tdvrp.model.parts.quantities import Service, Split
from tdvrp.model.parts.units import ANY_TIME, ANYWHERE, Amounts, Window
from tdvrp.model.parts.vehicle import Balance, Overtime, Reload, Vehicle
from tdvrp.model.status import Status
from tdvrp.model.step import Action, Step
from tdvrp.model.tour_view import TourRule
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.week.layout import laid_out

__all__ = [
    "ANYWHERE",
    "ANY_TIME",
    "Action",
    "Amounts",
    "Balance",
    "Battery",
    "Break",
    "GroupKind",
    "Item",
    "Link",
    "Location",
    "Overtime",
    "Problem",
    "Reload",
    "RideLimit",
    "Service",
    "Split",
    "Spread",
    "Step",
    "Vehicle",
    "Window",
]

GroupKind = Literal["all_or_none", "one_of", "same_vehicle", "in_order"]
_SHARE = units.Number(high=2.0)


@dataclass(frozen=True)
class Spread:
    """How far real times are from planned ones: standard deviations, as shares of those times.

    A leg of forty minutes is off by half as large a share as one of ten.
    """

    tour: float = declare(0.1, _SHARE, "The deviation of all driving of a tour, as a share (0.1).")
    leg: float = declare(0.25, _SHARE, "Likewise of each leg that takes ten minutes (0.25).")
    service: float = declare(0.0, _SHARE, "Likewise of each service (0).")


@dataclass(frozen=True, eq=False)
class Problem:
    """What to plan. Plans rank by required items left out, by priority, and then by cost.

    With `tours_first`, the number of tours ranks between the two. Items whose categories form a
    pair in `incompatible` are never aboard together. `unreachable` gives, by item id, the reason
    why an item is known to be out of reach; such an item is left out.

    A limit on a time or a distance may be passed by `tolerance`, which forgives rounding errors.
    With a tolerance of 0, the search keeps a small margin instead.

    `date` is the moment that time 0 stands for, where the problem has dates. `timezone`, such as
    `Europe/Berlin`, names the clocks by which times are shown, and `date` is read if it has no
    offset. Times count real time, also across a change of those clocks.

    `benchmark` names the public format that the problem came from: its plans also have a `.sol`
    form, in which a stop is its location's index. `roads` describes the map that the travel came
    from, if any, so that `tdvrp.roads` can find a plan's paths again.

    `groups` gives the kind of each group of items. If an item names a single vehicle among a
    type's `ids`, `vehicles` holds a type for each of those names in that type's place.

    `status` says what has happened so far that day. `rounding` names how a benchmark's legs were
    rounded, and `request` is the VROOM request that the problem came from, if any. `spread` gives
    the chances of being late, and has no say in a plan's times or costs. `driver_columns` names the
    extra columns that drivers may see: by default names, addresses, phone numbers and notes.

    `rules` are a user's own rules and costs of a tour, by name: functions, or a `tdvrp.Rule`.

    With `days`, each vehicle drives a tour on each of that many days. The shifts and windows of the
    first day are repeated when the problem is made. It then holds a vehicle type for each day, such
    as `van (day 2)`, and an item for each visit, such as `Meyer (visit 2)`; see `model.week`.

    `links` tie the times of services to each other. An item with `staff` becomes an item for each
    vehicle that it needs, such as `Meyer (staff 2)`; see `model.links`.
    """

    travel: Travel
    vehicles: Sequence[Vehicle]
    items: Sequence[Item]
    locations: Sequence[Location] = ()
    incompatible: Sequence[tuple[str, str]] = ()
    unreachable: Mapping[str, str] = field(default_factory=dict)
    tours_first: bool = False
    hour: float = declare(3600.0, units.Number(1 / units.LARGEST))
    tolerance: float = declare(1e-6, units.AMOUNT)
    date: datetime | None = None
    name: str = ""
    benchmark: str | None = None
    roads: object | None = declare(None, units.OWN_FORM, is_note=True)
    groups: Mapping[str, GroupKind | Literal["visits", "shares"]] = field(default_factory=dict)
    status: Status | None = declare(None, units.OWN_FORM, is_note=True)
    rounding: str | None = declare(None, units.TEXT, is_note=True)
    request: object | None = declare(None, units.OWN_FORM, is_note=True)
    spread: Spread | None = declare(None, units.Nested(Spread), is_note=True)
    driver_columns: Sequence[str] | None = declare(None, units.NAMES, is_note=True)
    timezone: str | None = declare(None, units.TEXT, is_note=True)
    rules: Mapping[str, TourRule] = field(default_factory=dict)
    days: int | None = declare(None, units.DAY)
    links: Sequence[Link] = declare((), units.Several(units.Nested(Link)))

    def __post_init__(self) -> None:
        with suppress(TypeError, ValueError, AttributeError):
            if any(item.staff for item in self.items):
                object.__setattr__(self, "items", with_staff(self.items, self.groups))
        if self.days is not None:
            with suppress(TypeError, ValueError, AttributeError, LookupError, OverflowError):
                vars(self).update(laid_out(self))  # `validate` names a value of the wrong form
        if any(getattr(vehicle, "ids", None) for vehicle in self.vehicles):
            vehicles, items = singled_out(self.vehicles, self.items)
            object.__setattr__(self, "vehicles", vehicles)
            object.__setattr__(self, "items", items)
        if self.rules:  # a `tdvrp.Rule` may have a `setup` that looks at its problem
            rules = {k: r.of(self) if hasattr(r, "of") else r for k, r in self.rules.items()}
            object.__setattr__(self, "rules", rules)

    def travel_of(self, vehicle: Vehicle) -> Travel:
        """The travel that holds for `vehicle`."""
        return vehicle.travel or self.travel
