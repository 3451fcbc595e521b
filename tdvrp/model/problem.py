"""A problem: locations, travel, vehicles and items.

Times and durations are numbers in one unit, of which `Problem.hour` make an hour: seconds by
default, counted from midnight of the first day. Places are indices into the travel matrices.
"""

from collections.abc import Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from math import inf
from typing import Literal, NamedTuple

from tdvrp.model.status import SoFar, Status
from tdvrp.model.tour_view import TourRule
from tdvrp.model.travel.matrices import Travel

ANYWHERE = -1
"""As a vehicle's start or end: the tour begins at its first stop, or ends at its last."""

Window = tuple[float, float]
ANY_TIME: Window = (-inf, inf)
Amounts = Mapping[str, float]
GroupKind = Literal["all_or_none", "one_of", "same_vehicle", "in_order"]
Action = Literal["start", "pickup", "delivery", "reload", "break", "end", "position"]


class _ImpliedTime(float):
    """A duration that was not given, and so follows from other fields."""


class _ImpliedCount(int):
    """A count that was not given, and so follows from other fields."""


class _ImpliedWindow(tuple[float, float]):
    """A window that was not given, and so follows from other fields."""


_NO_LATENESS, _ANY_LATENESS, _ONE = _ImpliedTime(0.0), _ImpliedTime(inf), _ImpliedCount(1)


class Step(NamedTuple):
    """One thing that a tour does between its start and its end.

    `index` counts in the problem's items for a pickup or delivery, and in the vehicle's breaks for
    a break. A break is taken where the vehicle is; one that is `ahead` is taken on arrival at the
    next pickup, delivery or reload instead. A break with `into` interrupts the leg to the next
    other step (or to the end) once this share of the leg is driven, or, if `ahead`, that step's
    service once this share of it is done. A pickup, a reload or a break without a window is put
    off until `not_before`. A `moved` break is taken by a tour that does not overlap its window.
    """

    action: Action
    index: int = 0  # type: ignore[assignment]
    ahead: bool = False
    into: float = 0.0
    not_before: float = -inf
    moved: bool = False


@dataclass(frozen=True)
class Location:
    """A place. `x` and `y` are for pictures of problems that have no `lat` and `lon`.

    Each arrival takes `parking` longer, unless the vehicle comes from a location with the same
    `parking_spot` (by default, every location has its own). Arrival times include it, and so they
    do the walk to the door: `walk_meters` has its length by the kind of vehicle.
    """

    id: str
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None
    parking: float = 0.0
    parking_spot: str | None = None
    extra: Mapping[str, str] = field(default_factory=dict)
    walk_meters: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class RideLimit:
    """A longest ride of `factor` times the direct drive at its quickest, and `plus` more."""

    factor: float = 1.0
    plus: float = 0.0


@dataclass(frozen=True)
class Item:
    """Something to carry. Without a `penalty` for leaving it out, it is required.

    Without `pickup` it is in stock: it is loaded at the start of its trip (a tour's start other
    than `ANYWHERE`, or a reload). Without `delivery` it stays aboard until the next reload or the
    end. With both it stays aboard through reloads. Nothing is loaded before `release`.

    A service starts as early as it can, in the first window whose close plus `max_late` has not
    passed. No windows means any time. Each of `deadline_costs` is (offset, cost), by rising offset:
    a service that starts after its window's close plus the offset pays the last such cost.

    A service takes `*_service_by_vehicle[vehicle.id]` where that is given, and otherwise
    `*_service` times the vehicle's `service_factor`. `vehicles` lists the ids of the only vehicles
    that may carry the item, and on those in `cost_by_vehicle` it costs that much more.

    `late_per_minute` is the cost of each minute from a window's close to the service's start. With
    it, `max_late` is unlimited unless it is given, and a window is used late only until the next
    one opens. `max_ride` limits the time from the end of the pickup, or for stock from its trip's
    departure, to the start of the delivery. `stock_at` lists the only places that can load it.

    One required item outranks any number of a lower `priority`. `group` is a key of
    `Problem.groups`. `returns` is what its delivery takes back, such as empty crates. That stays
    aboard until the next reload or the end, and counts towards the capacity alone.
    """

    id: str
    pickup: int | None = None
    delivery: int | None = None
    pickup_window: Sequence[Window] = ()
    delivery_window: Sequence[Window] = ()
    pickup_service: float = 0.0
    delivery_service: float = 0.0
    size: Amounts = field(default_factory=dict)
    needs: Sequence[str] = ()
    penalty: float | None = None
    release: float = -inf
    vehicles: Sequence[str] | None = None
    category: str | None = None
    max_late: float = _NO_LATENESS
    deadline_costs: Sequence[tuple[float, float]] = ()
    pickup_service_by_vehicle: Mapping[str, float] = field(default_factory=dict)
    delivery_service_by_vehicle: Mapping[str, float] = field(default_factory=dict)
    extra: Mapping[str, str] = field(default_factory=dict)
    max_ride: float | RideLimit = inf
    late_per_minute: float = 0.0
    priority: int = 0
    cost_by_vehicle: Mapping[str, float] = field(default_factory=dict)
    stock_at: Sequence[int] | None = None
    group: str | None = None
    returns: Amounts = field(default_factory=dict)

    def __post_init__(self) -> None:
        if isinstance(self.max_late, _ImpliedTime):
            implied = _ANY_LATENESS if self.late_per_minute else _NO_LATENESS
            object.__setattr__(self, "max_late", implied)


@dataclass(frozen=True)
class Overtime:
    """Once a tour has lasted `after`, this rate replaces the vehicle's `cost_per_hour`."""

    after: float
    cost_per_hour: float


@dataclass(frozen=True)
class Reload:
    """A stop that ends one trip and begins the next, at most `limit` times a tour.

    It starts once the next trip's stock is released, and takes `duration`.
    """

    at: int
    duration: float = 0.0
    limit: int | None = None


@dataclass(frozen=True)
class Break:
    """A rest just before or after a pickup, delivery or reload, or `during` what it may interrupt.

    One with a `window` starts within it. A tour must take it if it starts before the window closes,
    ends after it opens, and lasts longer than `after`. Such breaks are taken at most once each, in
    the order of their windows. If `after` is above 0, a longer tour that does not overlap the
    window still takes the break, within `after` of its start. With `windows`, it starts in any one
    of them, and `window` is the time from the first's opening to the last's close. Every tour
    takes one that is `always` due, and waits for its window if need be.

    One with `after_driving` or `after_work` repeats: the vehicle never drives, or works, for longer
    without it or another repeating break that is at least as long. Work is all time but breaks.

    One that is not `paid` is left out of the paid time. During an `empty` one, nothing that was
    picked up is aboard. The load is at most `max_load` meanwhile, in the dimensions that it names.
    """

    duration: float
    window: Window = _ImpliedWindow(ANY_TIME)  # type: ignore[assignment]  # noqa: RUF009
    after: float = 0.0
    after_driving: float = inf
    after_work: float = inf
    during: Sequence[str] | None = None
    paid: bool = True
    empty: bool = False
    windows: Sequence[Window] = ()
    max_load: Amounts = field(default_factory=dict)
    always: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.window, _ImpliedWindow):
            with suppress(TypeError, ValueError):  # validation says what is wrong with them
                opens, closes = zip(*self.windows or [ANY_TIME], strict=True)
                object.__setattr__(self, "window", _ImpliedWindow((min(opens), max(closes))))

    @property
    def repeats(self) -> bool:
        """Whether it falls due by hours of driving or work, rather than in a window."""
        return min(self.after_driving, self.after_work) < inf

    @property
    def interrupts(self) -> Sequence[str]:
        """Which of "driving" and "service" it may interrupt."""
        if self.during is not None:
            return self.during
        return ("driving",) if self.repeats else ()


@dataclass(frozen=True)
class Balance:
    """A tour pays `hours` times its hours squared, and `stops` times its stops squared."""

    hours: float = 0.0
    stops: float = 0.0


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle, of which there are `count` (None: unlimited). Each drives one tour.

    A tour lies within `shift`, and waits only for windows, releases and breaks. With
    `depart="best"` it starts at the cheapest time at which its first trip's stock is released. With
    `"at_shift_start"` it starts then, and waits for that stock on paid time.

    `first_stops` locks the beginning of the tour of a vehicle with `count=1`: (action, item id)
    pairs, with ("reload", "") for a reload. Such a tour is always driven, and never waits at its
    start under `"at_shift_start"`.

    `extra_per_hour` is (time, rate) by rising time: wages on top of `cost_per_hour` from each time
    on, and none before the first. `travel` replaces the problem's travel for this vehicle.

    `sorting` may hold `"deliveries_first"` (in each trip, all stock is delivered before any pickup)
    and `"lifo"` (only the item loaded last can be delivered; stock is stowed in the order that
    suits, on top of what stays aboard through a reload).

    `ids` names the type's vehicles, and sets `count`. `max_stops` counts pickups and deliveries,
    and `max_driving` the time on legs without parking. A tour whose first trip delivers stock
    begins with `loading`. `cost_per_hour` is paid for at least `min_paid`. `so_far` is what a
    vehicle brings along whose day has begun before its shift here.

    Its driver walks to each door and back at `walk_kmh`, and to none beyond `max_walk_meters`.
    """

    id: str
    start: int = 0
    end: int | None = None
    count: int | None = _ONE
    shift: Window = (0.0, 86_400.0)
    depart: Literal["best", "at_shift_start"] = "best"
    max_duration: float = inf
    max_km: float = inf
    capacity: Amounts = field(default_factory=dict)
    skills: Sequence[str] = ()
    fixed_cost: float = 0.0
    cost_per_hour: float = 60.0
    cost_per_km: float = 0.0
    overtime: Overtime | None = None
    extra_per_hour: Sequence[tuple[float, float]] = ()
    reload: Reload | None = None
    breaks: Sequence[Break] = ()
    sorting: Sequence[str] = ()
    service_factor: float = 1.0
    parking_factor: float = 1.0
    kind: str = "van"
    travel: Travel | None = None
    first_stops: Sequence[tuple[str, str]] = ()
    extra: Mapping[str, str] = field(default_factory=dict)
    ids: Sequence[str] = ()
    max_stops: int | None = None
    max_driving: float = inf
    loading: float = 0.0
    min_paid: float = 0.0
    balance: Balance = Balance()
    so_far: SoFar | None = None
    walk_kmh: float = 5.0
    max_walk_meters: float = inf

    def __post_init__(self) -> None:
        if isinstance(self.count, _ImpliedCount) and isinstance(self.ids, Sized) and len(self.ids):
            object.__setattr__(self, "count", _ImpliedCount(len(self.ids)))

    @property
    def final(self) -> int:
        """Where its tours end."""
        return self.start if self.end is None else self.end


@dataclass(frozen=True)
class Spread:
    """How far real times are from planned ones: standard deviations, as shares of those times.

    All driving of a tour is off by `tour` together. Each leg is also off on its own, by `leg` if it
    takes ten minutes, and by half of that if it takes forty. Each service is off by `service`.
    """

    tour: float = 0.1
    leg: float = 0.25
    service: float = 0.0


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
    """

    travel: Travel
    vehicles: Sequence[Vehicle]
    items: Sequence[Item]
    locations: Sequence[Location] = ()
    incompatible: Sequence[tuple[str, str]] = ()
    unreachable: Mapping[str, str] = field(default_factory=dict)
    tours_first: bool = False
    hour: float = 3600.0
    tolerance: float = 1e-6
    date: datetime | None = None
    name: str = ""
    benchmark: str | None = None
    roads: object | None = None
    groups: Mapping[str, GroupKind] = field(default_factory=dict)
    status: Status | None = None
    rounding: str | None = None
    request: object | None = None
    spread: Spread | None = None
    driver_columns: Sequence[str] | None = None
    timezone: str | None = None
    rules: Mapping[str, TourRule] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if any(getattr(vehicle, "ids", None) for vehicle in self.vehicles):
            from tdvrp.model.rules.fleet import singled_out  # which imports this module

            vehicles, items = singled_out(self.vehicles, self.items)
            object.__setattr__(self, "vehicles", vehicles)
            object.__setattr__(self, "items", items)

    def travel_of(self, vehicle: Vehicle) -> Travel:
        """The travel that holds for `vehicle`."""
        return vehicle.travel or self.travel
