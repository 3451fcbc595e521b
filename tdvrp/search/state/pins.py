"""The pins of one search: making room for them, and moving them into and out of a solution."""

from collections.abc import Iterable
from math import inf
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.linking import BOUNDS, Pins
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.walk.steps import Walk

Times = NDArray[np.float64]

_REACH, _SHORT_TOUR = 12, 12.0  # see `Pins`
_MARGIN = 1.0
_WIDTH = 6  # offers
_TRIES = 4


class PinnedTour(Protocol):
    """An `Itinerary`."""

    @property
    def actions(self) -> Any: ...

    @property
    def pins(self) -> Times | None: ...


def with_own_windows(instance: Instance) -> Instance:
    """Return the instance with its own copies of all that pins change."""
    tables = {id(each.actions): each.actions for each in instance.vehicles}
    copies = {key: table.copy() for key, table in tables.items()}
    vehicles = [each.replace(actions=copies[id(each.actions)]) for each in instance.vehicles]
    windows = instance.windows.copy()
    return instance.replace(vehicles=vehicles, actions=vehicles[0].actions, windows=windows)


def new_pins(instance: Instance) -> Pins:
    """Return pins for an instance `with_own_windows`. `set_pins` must follow."""
    from tdvrp.kernels.links import bounds, gate, insertion, loosening, tightening

    links, vehicles = instance.links, instance.vehicles
    count, sets = links.count, len(links.whole)
    pins = Pins(
        low=np.full(len(instance.actions), -inf),
        high=np.full(len(instance.actions), inf),
        tables=list({id(each.actions): each.index for each in vehicles}.values()),
        trail=np.zeros(4096 + 64 * count, BOUNDS),
        loose=np.zeros(sets, np.int64),
        is_loose=np.zeros(sets, bool),
        before=np.zeros(count),
        waiting=np.zeros(count, np.int64),
        is_waiting=np.zeros(count, bool),
        changes=np.zeros(count, np.int64),
        changed_in=np.zeros(count, np.int64),
        marks=np.zeros(instance.max_tours + 1, np.int64),
        postpones=any(
            each.counts_time or each.puts_off or not each.monotone or len(each.breaks)
            for each in vehicles
        )
        or any(len(each.wages) for each in vehicles)
        or len(instance.plan_rules.hours.limit) > 0,
        reach=_REACH,
        short_tour=_SHORT_TOUR,
        restore=address_of(bounds.restore),
        judge=address_of(gate.unlinked_item),
        loosen=address_of(loosening.loosen),
        tighten=address_of(tightening.tighten),
        prepare=address_of(insertion.prepare_scan),
        take=address_of(insertion.take_cheapest),
        insert=address_of(tightening.insert_linked),
    )
    if any(each.has_battery for each in vehicles):
        from tdvrp.kernels.links.charged import drive_charged

        pins.postpones, pins.drive_charged = True, address_of(drive_charged)
    return pins


def prepare_links(walk: Walk) -> None:
    """Set a new walk's way of inserting, once it has its `scale`."""
    from tdvrp.kernels.links.insertion import price_alone

    walk.solution.pins.margin, walk.shortlist.width = _MARGIN * walk.scale, _WIDTH
    price_alone(walk)


def set_pins(solution: Solution, tours: Iterable[PinnedTour]) -> None:
    """Give the linked actions the pins that these tours have, and free all others."""
    if solution.instance.links.count:
        from tdvrp.kernels.links.bounds import write_all

        solution.pins.low[:] = -inf
        for tour in tours:
            if tour.pins is not None:
                solution.pins.low[tour.actions] = tour.pins[1:]
        solution.pins.trail_size = 0
        write_all(solution)


def pins_along(instance: Instance, times: Times, actions: NDArray[np.int32]) -> Times:
    """Return an itinerary's `pins`, from the `times` by action."""
    return np.append(np.nan, np.where(instance.links.slot[actions] < 0, np.nan, times[actions]))


def mend_pins(walk: Walk) -> None:
    """Find the pins that loaded tours lack: all at once, or else for as many sets as possible."""
    solution, links = walk.solution, walk.solution.instance.links
    if not links.count:
        return
    from tdvrp.kernels.links.tightening import needs_pins, pin_anew

    lacking = [number for number in range(len(links.whole)) if needs_pins(solution, number)]
    if lacking and not any(pin_anew(walk, 0, len(links.whole)) for _ in range(_TRIES)):
        locked = set(links.set[solution.instance.locked].tolist())
        for number in sorted(lacking, key=lambda number: number not in locked):
            any(pin_anew(walk, number, number + 1) for _ in range(_TRIES))
