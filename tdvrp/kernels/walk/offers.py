"""The few best places found so far for one item."""

from math import inf
from typing import Annotated

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, records
from tdvrp.kernels.instance import CONSTANT, Vehicle
from tdvrp.kernels.random import Random, chance
from tdvrp.kernels.tour.state import Tour, running_cost

NO_RELOAD, RELOAD_BEFORE, RELOAD_AFTER = range(3)
DOUBT = 1.0
"""An estimated duration that is within this over a tour's squared size of the limit, as a share, is
left to the exact price. One stop changes a long tour little, and so its estimate errs little."""

OFFER = records(
    rank="f8",
    cost="f8",  # the growth of the tour's cost
    tour="i4",  # -1 for a new tour
    vehicle="i4",
    first="i4",  # the position that the item's first action follows
    second="i4",  # likewise for a pair's delivery, counted before the pickup is in
    reload="i4",
    sure="?",  # feasible without an exact price
)


class Shortlist(Struct):
    """At most `width` offers, by rising rank, all above `floor` and below `cutoff`."""

    offers: Annotated[NDArray[np.void], from_dtype(OFFER)[::1]]
    count: int
    width: int
    floor: float
    cutoff: float
    draft: Annotated[NDArray[np.void], from_dtype(OFFER)[::1]]  # one offer, being written
    random: Random
    blink: float  # the share of positions that are overlooked (Christiaens and Vanden Berghe)
    detour_weight: float  # a detour that only fills a wait still uses up room
    wary: bool  # no offer is taken without its exact price
    only_tour: int = -1  # if set, offers must be in this tour, and within the next two gaps
    first_gap: int
    last_gap: int


@inlined
def reset(shortlist: Shortlist, floor: float, cutoff: float) -> None:
    """Empty the list."""
    shortlist.count, shortlist.floor, shortlist.cutoff = 0, floor, cutoff


@inlined
def describe(shortlist: Shortlist, first: int, second: int, reload: int, sure: bool) -> None:
    """Say where the next offer puts the item."""
    offer = shortlist.draft[0]
    offer.first, offer.second, offer.reload, offer.sure = first, second, reload, sure


@linked
def enlist(shortlist: Shortlist, tour: int, vehicle: int, cost: float, rank: float) -> None:
    """Add the offer last described, whose rank is below the cutoff."""
    if rank <= shortlist.floor or chance(shortlist.random, shortlist.blink):
        return
    offers, offer = shortlist.offers, shortlist.draft[0]
    if shortlist.only_tour >= 0 and (
        tour != shortlist.only_tour
        or offer.first < shortlist.first_gap
        or offer.second > shortlist.last_gap
    ):
        return
    offer.sure &= tour < 0 or not shortlist.wary
    offer.tour, offer.vehicle, offer.cost, offer.rank = tour, vehicle, cost, rank
    shortlist.count = min(shortlist.count + 1, shortlist.width)
    k = shortlist.count - 1
    while k > 0 and offers[k - 1].rank > rank:
        offers[k] = offers[k - 1]
        k -= 1
    offers[k] = offer
    if shortlist.count == shortlist.width:
        shortlist.cutoff = offers[shortlist.count - 1].rank


@inlined
def doubt_of(tour: Tour) -> float:
    """See `DOUBT`."""
    return DOUBT / (tour.size * tour.size)


@inlined
def spare_work(tour: Tour) -> float:
    """The most driving and service that the limit on duration may leave room for."""
    return (1.0 + doubt_of(tour)) * tour.vehicle.max_duration - tour.work


@inlined
def least_time_rate(vehicle: Vehicle) -> float:
    """What more time costs at least."""
    return vehicle.time_rate + min(vehicle.overtime_rate, 0.0)


@inlined
def least_rank(shortlist: Shortlist, tour: Tour, detour: float, service: float) -> float:
    """A lower bound on the time's part in a rank, from one on the detour. Waits absorb work."""
    vehicle, idle = tour.vehicle, tour.duration - tour.work
    growth = max(detour + service - idle, 0.0) if idle > 0.0 else detour + service
    return least_time_rate(vehicle) * (growth + shortlist.detour_weight * detour)


@inlined
def propose(
    shortlist: Shortlist, tour: Tour, duration: float, detour: float, longer: float
) -> None:
    """Offer the place last described, which makes the tour last `duration` and `longer` in way."""
    vehicle = tour.vehicle
    cost = running_cost(vehicle, duration, tour.length + longer) - tour.estimate
    rank = cost + shortlist.detour_weight * vehicle.time_rate * detour
    if not rank < shortlist.cutoff or tour.length + longer > vehicle.max_length:
        return
    doubt = doubt_of(tour)
    if duration > (1.0 - doubt) * vehicle.max_duration:
        exact = vehicle.network.form == CONSTANT and not vehicle.intricate
        if duration > vehicle.max_duration * (1.0 if exact else 1.0 + doubt):
            return
        shortlist.draft[0].sure &= exact
    if vehicle.intricate or (vehicle.max_length < inf and not vehicle.network.whole):
        shortlist.draft[0].sure = False
    enlist(shortlist, tour.index, vehicle.index, cost, rank)
