"""Routes, which say what is done in which order, and plans, which add times and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from tdvrp.model.events import Assumption, Change, Event
from tdvrp.model.parts.item import Item
from tdvrp.model.parts.location import Location
from tdvrp.model.parts.units import Amounts, Window
from tdvrp.model.step import Action, Step
from tdvrp.model.week.names import split_day

OWN_COST = "own rule "
"""Among a tour's `costs`, this and a name stand for a rule that a user gave the search."""


@dataclass(frozen=True)
class Route:
    """The steps of the vehicle with this index. Without a `start`, the best one is meant.

    `name` is one of the vehicle's `ids`. Without it, the route gets the first that is free.
    At a place with docks, its loading is pinned to begin at `loads_at`.
    """

    vehicle: int
    steps: Sequence[Step]
    start: float | None = None
    name: str | None = None
    loads_at: float = -inf


@dataclass(frozen=True)
class Stop:
    """An action with its times: the vehicle waits from `arrival` to `start`.

    `slack` is the time from `start` to the close of `window`, and negative at a late stop. `load`
    is what is aboard afterwards. `km` and `path`, as (lat, lon) points, describe the leg that leads
    here, and `parked_at` where it ends, as far as they are known.

    A break `during` driving stands between the ends of its leg, and has no location; the leg's `km`
    and `path` stay with the stop that it leads to. A break during a service follows the stop that
    it interrupts, and lies within that stop's times. `into` is the share of the leg or service that
    is done by then, and `unpaid` the time for which the break is not paid.

    A vehicle with a battery arrives with `range_km`. A charge adds `charged_km`, which includes
    what flows in while the vehicle then reloads, waits or takes a break at that place.

    In the past of a plan that was made during the day, `outcome` marks what did not go as planned,
    and `loaded` has the stock that was loaded here. At a `"position"` the vehicle served nothing.

    A stop of a split item has the `share` of it that it handles, from 0 to 1.
    """

    action: Action
    item: str | None
    location: str | None
    arrival: float
    start: float
    departure: float
    window: Window | None = None
    slack: float | None = None
    load: Amounts = field(default_factory=dict)
    km: float | None = None
    path: Sequence[tuple[float, float]] = ()
    parked_at: tuple[float, float] | None = None
    extra: Mapping[str, str] = field(default_factory=dict)
    during: Literal["driving", "service"] | None = None
    into: float | None = None
    unpaid: float | None = None
    outcome: Literal["early", "failed", "broken", "unloaded"] | None = None
    loaded: Sequence[str] = ()
    range_km: float | None = None
    charged_km: float | None = None
    share: float | None = None


@dataclass(frozen=True)
class Tour:
    """One vehicle's stops, from its start to its end.

    `costs` splits `cost` by kind: fixed, time, overtime, wages, distance, tolls and deadlines, and
    where they arise also lateness, balance, territory and same_vehicle. `name` is one of the
    vehicle's `ids`. `delay` is what the status reported for it at the plan's `now`, and its times
    have taken in.
    """

    vehicle: str
    stops: Sequence[Stop]
    cost: float
    costs: Mapping[str, float]
    km: float | None = None
    name: str | None = None
    delay: float | None = None

    @property
    def day(self) -> int | None:
        """Its day from 1, in a problem with `days`."""
        return split_day(self.vehicle)[1]


@dataclass(frozen=True)
class Unserved:
    """An item that no tour carries, and why. Without a `penalty` it is required.

    A `one_of` group counts once: its first item has the group's penalty, and the others have 0.
    Of a split item, this `share` is left out: all of it, unless its day is under way.
    """

    item: str
    reason: str
    kind: Literal["impossible", "no_room", "not_worth_it", "not_planned", "failed"]
    penalty: float | None = None
    share: float | None = None


@dataclass(frozen=True)
class Order:
    """An item that joins the problem during the day.

    `pickup` and `delivery` replace the item's places, each by a location, its id or (lat, lon), and
    `stock_at` has the ids of its depots. If the problem has an item with its id, that one counts,
    unless the order `replaces` it.
    """

    item: Item
    pickup: str | tuple[float, float] | Location | None = None
    delivery: str | tuple[float, float] | Location | None = None
    stock_at: Sequence[str] | None = None
    replaces: bool = False


@dataclass(frozen=True)
class Handover:
    """The plan that was made at `time` took `item` away from `vehicle`."""

    time: float
    item: str
    vehicle: str


@dataclass(frozen=True)
class Log:
    """What a plan knows of its day beyond the problem: events, orders and locks, as in a `Status`.

    The plan replaced the `tours` of one that was made at `since` and knew the first `known` events.
    With those, its past and its locks can be checked. `handovers` tell whom a late report is about.
    `date` is the problem's. `unserved` has the parts of split items that the earlier plan left out.
    """

    events: Sequence[Event] = ()
    orders: Sequence[Order] = ()
    assume: Assumption = "planned"
    freeze: int = 0
    kept: Sequence[str] = ()
    change_cost: float = 0.0
    amends: bool = False
    handovers: Sequence[Handover] = ()
    date: str | None = None
    known: int = 0
    since: float | None = None
    tours: Sequence[Tour] = field(default=(), repr=False)
    unserved: Sequence[Unserved] = ()

    @property
    def news(self) -> Sequence[Event]:
        """The events that the plan before did not know."""
        return self.events[self.known :]


@dataclass(frozen=True)
class Plan:
    """Timed tours. `cost` is theirs plus the penalties of the optional items left out.

    `violations` says which rules it breaks: none, for a plan that `solve` returns.

    In a plan that was made during the day, what starts before `now` is a record. `forced` lists the
    rules that events force it to break, and `changes` how it differs from the plan before it.
    Its `log` has all that the next plan needs of the day so far.
    """

    cost: float
    tours: Sequence[Tour]
    unserved: Sequence[Unserved] = ()
    violations: Sequence[str] = ()
    now: float | None = None
    forced: Sequence[str] = ()
    changes: Sequence[Change] = ()
    log: Log | None = None
