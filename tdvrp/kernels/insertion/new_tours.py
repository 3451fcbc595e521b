"""Serve an item by a tour of its own."""

from math import inf, isnan

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import PICKUP, STOCK, Vehicle
from tdvrp.kernels.rules.cargo.stock_places import is_in_stock
from tdvrp.kernels.solution.changes import add_action, apply, begin, price
from tdvrp.kernels.solution.journal import (
    has_docks,
    limits_hours,
    may_open,
    vacant,
)
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.timing import follow_best_start
from tdvrp.kernels.walk.offers import (
    NO_RELOAD,
    describe,
    enlist,
)
from tdvrp.kernels.walk.steps import Walk


@linked
def cost_alone(walk: Walk, vehicle: Vehicle, item: int) -> float:
    """The exact cost of a tour for one item."""
    if isnan(walk.alone[vehicle.index, item]):
        _draft_alone(walk, vehicle, item)
        walk.alone[vehicle.index, item] = price(walk.trial)
        if limits_hours(walk.solution):
            walk.lasts_alone[vehicle.index, item] = walk.trial.draft.lasts
    return walk.alone[vehicle.index, item]


@inlined
def cost_of_opening(walk: Walk, vehicle: Vehicle, item: int) -> float:
    """Return `cost_alone`, or infinity if the driver's other tours leave too few hours for that."""
    cost, longest = cost_alone(walk, vehicle, item), walk.solution.scratch.longest[vehicle.index]
    is_over = limits_hours(walk.solution) and walk.lasts_alone[vehicle.index, item] > longest
    return inf if is_over else cost


@inlined
def _draft_alone(walk: Walk, vehicle: Vehicle, item: int) -> None:
    action = vehicle.actions[item]
    begin(walk.trial, vehicle)
    at_start = vehicle.stocked and is_in_stock(vehicle, item, True)
    if action.kind == STOCK and not at_start and vehicle.reload >= 0:
        add_action(walk.trial, vehicle.reload)
    add_action(walk.trial, item)
    if action.kind == PICKUP:
        add_action(walk.trial, action.partner)


@linked
def open_tour(walk: Walk, vehicle: Vehicle, item: int) -> bool:
    """Serve an item by a new tour, if the fleet and the item allow it."""
    if not may_open(walk.solution, vehicle) or cost_of_opening(walk, vehicle, item) == inf:
        return False
    _draft_alone(walk, vehicle, item)
    # Its links may leave it less time than `cost_alone` had.
    if with_docks(walk, price(walk.trial), vacant(walk.solution).index) == inf:
        return False
    adopt_trial(walk, vacant(walk.solution))
    return True


@inlined
def with_docks(walk: Walk, cost: float, replaced: int) -> float:
    """Return the price of `walk.trial` with its waits for docks, if this step minds those."""
    if not (has_docks(walk.solution) and walk.solution.bookings.is_strict and cost < inf):
        return cost
    walk.solution.bookings.replaced = replaced
    return call_at(walk.solution.bookings.price, walk)


@inlined
def adopt_trial(walk: Walk, tour: Tour) -> None:
    """Replace a tour by `walk.trial`, which has been priced."""
    follow_best_start(walk.trial.draft)
    apply(walk.trial, tour)


@linked
def scan_new_tours(walk: Walk, item: int) -> None:
    """Add the spare vehicles to the walk's shortlist."""
    solution, shortlist = walk.solution, walk.shortlist
    for index in range(solution.instance.vehicle_count):
        vehicle = solution.instance.vehicles[index]
        if vehicle.fixed_cost < shortlist.cutoff and may_open(solution, vehicle):
            cost = cost_of_opening(walk, vehicle, item)
            if cost < shortlist.cutoff:
                describe(shortlist, 0, 0, NO_RELOAD, True)
                enlist(shortlist, -1, index, cost, cost)
