"""The few best places found so far for one item."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, from_dtype, records
from tdvrp.kernels.random import Random, chance

NO_RELOAD, RELOAD_BEFORE, RELOAD_AFTER = range(3)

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
    needs_prices: bool  # no offer is taken without its exact price
    compares_prices: bool  # exact prices rank the offers, as the scans lack a user's own rules
    only_tour: int = -1  # if set, offers must be in this tour, and within the next two gaps
    first_gap: int
    last_gap: int

    # More about the draft, for `insertion.ranking`.
    fee: float  # deadline costs and tolls that it adds
    work: float  # the tour's, with it
    latest_start: float
    earliest_end: float

    # Where tour trees rank the offers anew.
    margin: float  # offers that rank up to this far above a sure one are kept
    item: int

    barred_tour: int = -1  # it has a partner from which the item must be apart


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
    if 0 <= tour == shortlist.barred_tour:
        return
    if shortlist.only_tour >= 0 and (
        tour != shortlist.only_tour
        or offer.first < shortlist.first_gap
        or offer.second > shortlist.last_gap
    ):
        return
    offer.sure &= tour < 0 or not shortlist.needs_prices
    offer.tour, offer.vehicle, offer.cost, offer.rank = tour, vehicle, cost, rank
    shortlist.count = min(shortlist.count + 1, shortlist.width)
    k = shortlist.count - 1
    while k > 0 and offers[k - 1].rank > rank:
        offers[k] = offers[k - 1]
        k -= 1
    offers[k] = offer
    if offer.sure:  # none that is dearer by more than the margin will be needed
        shortlist.cutoff = min(shortlist.cutoff, rank + shortlist.margin)
        while offers[shortlist.count - 1].rank > rank + shortlist.margin:
            shortlist.count -= 1
    if shortlist.count == shortlist.width:
        shortlist.cutoff = offers[shortlist.count - 1].rank
