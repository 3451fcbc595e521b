"""Choose among an item's offers while pins are loose.

A scan sees one tour, so its rank lacks what a delay costs the tours that wait for this one. The
offers are therefore carried out in the order of their ranks, and taken back if a later one may
still be cheaper.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import cost_alone
from tdvrp.kernels.insertion.place import take_offer
from tdvrp.kernels.links.bounds import is_loose, roll_back
from tdvrp.kernels.links.gate import is_beside_partner
from tdvrp.kernels.links.spreading import FEW_CHANGES, notice_tour, spread
from tdvrp.kernels.solution.journal import enrol, touch, vacant
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.kernels.tour.state import Tour, copy_tour
from tdvrp.kernels.updates.loads import restow
from tdvrp.kernels.walk.steps import Walk


@linked
def prepare_scan(walk: Walk) -> float:
    """Set the shortlist up for `Pins.item`: keep enough offers, and none in a partner's tour."""
    solution, shortlist, links = walk.solution, walk.shortlist, walk.solution.instance.links
    item = solution.pins.item
    shortlist.margin = solution.pins.margin if links.set[item] < 0 else inf
    shortlist.barred_tour, slot = -1, links.slot[item]
    for row in range(links.first_lag[max(slot, 0)], links.first_lag[slot + 1]):
        if links.lags[row].apart:
            other = solution.places[links.lags[row].other].tour
            shortlist.barred_tour = max(shortlist.barred_tour, other)
    return 0.0


@linked
def take_cheapest(walk: Walk) -> float:
    """Put `Pins.item` at the offer that costs all tours together least. Returns 0 if none fits."""
    solution, shortlist, item = walk.solution, walk.shortlist, walk.solution.pins.item
    best, least = -1, inf
    for k in range(shortlist.count):
        offer, mark = shortlist.offers[k], solution.pins.trail_size
        if offer.rank >= least:
            break
        if is_beside_partner(solution, item, offer.tour, offer.vehicle):
            continue
        tour = solution.tours[offer.tour] if offer.tour >= 0 else vacant(solution)
        if not _has_loose_action(walk, tour, item) and not _goes_by_price(walk, tour):
            if take_offer(walk, item, k, False):
                return 1.0
            continue
        rank = _try(walk, tour, item, k, least)
        following = shortlist.offers[k + 1].rank if k + 1 < shortlist.count else inf
        if rank < least and rank <= following:
            return 1.0
        if rank < least:
            best, least = k, rank
        _take_back(walk, tour, item, mark)
    if best < 0:
        return 0.0
    offer, mark = shortlist.offers[best], solution.pins.trail_size
    tour = solution.tours[offer.tour] if offer.tour >= 0 else vacant(solution)
    if _try(walk, tour, item, best, inf) < inf:
        return 1.0
    _take_back(walk, tour, item, mark)
    return 0.0


@inlined
def _goes_by_price(walk: Walk, tour: Tour) -> bool:
    is_exact = walk.solution.instance.tiny or walk.shortlist.compares_prices
    return is_exact and tour.size > 2 and tour.vehicle.needs_prices


@inlined
def _has_loose_action(walk: Walk, tour: Tour, item: int) -> bool:
    found = walk.solution.instance.links.set[item] >= 0
    for position in range(1, tour.size - 1):
        found = found or is_loose(walk.solution, tour.visits[position].action)
    return found


@linked
def _try(walk: Walk, tour: Tour, item: int, k: int, enough: float) -> float:
    """Carry out the k-th offer. Return its rank with all delays, or infinity from `enough` on."""
    solution, offer = walk.solution, walk.shortlist.offers[k]
    rank, by_price = offer.rank, _goes_by_price(walk, tour)
    if by_price:
        rank -= offer.cost + exact_cost(solution, tour)
    copy_tour(tour, walk.spare_tour)
    solution.scratch.ticks += tour.size // 2
    if not take_offer(walk, item, k, False):
        return inf
    if by_price:
        rank += exact_cost(solution, tour)
    drift = solution.drift
    notice_tour(solution, tour, 1, tour.size - 2)
    if not spread(solution, FEW_CHANGES, drift + enough - rank, False) or not abs(rank) < inf:
        return inf
    return rank + solution.drift - drift


@linked
def _take_back(walk: Walk, tour: Tour, item: int, mark: int) -> None:
    solution = walk.solution
    touch(solution, tour)
    solution.places[item].tour = solution.places[solution.instance.item_count + item].tour = -1
    copy_tour(walk.spare_tour, tour)
    if tour.vehicle.tracks_loads:
        restow(tour)
    enrol(solution, tour, 1)
    roll_back(solution, mark)


@linked
def price_alone(walk: Walk) -> None:
    """Fill in `Walk.alone` for the linked items, while they have no bounds."""
    instance = walk.solution.instance
    for action in instance.links.actions:
        for index in range(instance.vehicle_count):
            cost_alone(walk, instance.vehicles[index], instance.actions[action].item)
