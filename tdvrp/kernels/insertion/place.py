"""Find the best place for an unserved item, and put it there."""

from math import inf

from tdvrp.kernels.compiler.addresses import call_at, call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import adopt_trial, open_tour, scan_new_tours, with_docks
from tdvrp.kernels.insertion.scan_friends import scan_beside_friends
from tdvrp.kernels.insertion.scan_pairs import scan_pair
from tdvrp.kernels.insertion.scan_reloads import scan_reloads
from tdvrp.kernels.insertion.scan_singles import has_room, scan_single
from tdvrp.kernels.instance import PICKUP
from tdvrp.kernels.random import chance
from tdvrp.kernels.rules.cargo.capacity import carry
from tdvrp.kernels.rules.cargo.reloads import may_reload
from tdvrp.kernels.solution.changes import add, add_action, begin, price
from tdvrp.kernels.solution.edits import splice, unsplice
from tdvrp.kernels.solution.journal import (
    driven,
    enrol,
    has_links,
    limits_hours,
    note,
    touch,
)
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.assessment import add_up, reassess
from tdvrp.kernels.updates.loads import restow
from tdvrp.kernels.updates.timing import retime
from tdvrp.kernels.walk.offers import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    reset,
)
from tdvrp.kernels.walk.steps import Walk

ROUNDS = 3
"""How many shortlists may fail the exact price before an item is given up."""

_BLIND_ROUNDS = 200  # likewise, under a rule of which the scans know nothing

PLACED, NO_PLACE, TOO_DEAR = range(3)


@linked
def scan(walk: Walk, tour: Tour, item: int) -> None:
    """Add the item's best places in a driven tour to the walk's shortlist."""
    vehicle = tour.vehicle
    tour.scanned = walk.scans
    if not has_room(tour, item):
        return
    if vehicle.actions[item].kind == PICKUP:
        scan_pair(walk.shortlist, tour, item)
        return
    scan_single(walk.shortlist, tour, item)
    if may_reload(tour):
        scan_reloads(walk.shortlist, tour, item)


@inlined
def _scan_changed_tours(walk: Walk, item: int) -> None:
    """Scan the tours that this step has changed, where there is likely to be room."""
    solution = walk.solution
    for k in range(min(solution.touched_count, 8)):
        tour = solution.tours[solution.touched[k]]
        if tour.scanned != walk.scans and tour.size > 2:
            scan(walk, tour, item)


@inlined
def _scan_tours_of_friends(walk: Walk, item: int, reach: int) -> None:
    solution = walk.solution
    partner = solution.instance.actions[item].partner
    for k in range(reach):
        index = solution.places[walk.friends[partner if partner >= 0 and k & 1 else item, k]].tour
        if index >= 0 and solution.tours[index].scanned != walk.scans:
            scan(walk, solution.tours[index], item)
    solution.scratch.ticks += reach // 2


@inlined
def _scan_all_tours(walk: Walk, item: int) -> None:
    solution = walk.solution
    for k in range(solution.used):
        if driven(solution, k).scanned != walk.scans:
            scan(walk, driven(solution, k), item)
    solution.scratch.ticks += solution.used // 2


@inlined
def _has_loose_pins(walk: Walk) -> bool:
    return has_links(walk.solution) and walk.solution.pins.loose_count > 0


@inlined
def begin_scans(walk: Walk, item: int) -> None:
    """Begin a round in which each tour is scanned once for this item."""
    walk.scans += 1
    if _has_loose_pins(walk):
        walk.solution.pins.item = item
        call_at(walk.solution.pins.prepare, walk)


@linked
def _scan_plan(walk: Walk, item: int, again: bool) -> None:
    """Fill the shortlist, looking further afield only while it stays empty."""
    shortlist, reach = walk.shortlist, min(walk.reach, walk.friends.shape[1])
    thorough = chance(walk.random, walk.thorough)
    may_go_far = thorough or not again
    begin_scans(walk, item)
    if not thorough:
        scan_beside_friends(walk, item, reach)
    if shortlist.count == 0:
        _scan_changed_tours(walk, item)
    if may_go_far and (shortlist.count == 0 or thorough):
        _scan_tours_of_friends(walk, item, reach)
    if may_go_far and shortlist.count == 0:
        _scan_all_tours(walk, item)
    scan_new_tours(walk, item)
    rank_exactly(walk, item)


@inlined
def rank_exactly(walk: Walk, item: int) -> None:
    """After the scans, rank the shortlist by exact prices, if the search has tour trees."""
    if walk.solution.forest:
        walk.shortlist.item = item
        call_with(walk.solution.rank_offers, walk.solution.forest, walk)


@linked
def insert(walk: Walk, item: int, limit: float) -> bool:
    """Put an unserved item at its best place, if there is one that ranks below `limit`."""
    return attempt(walk, item, limit, inf, False) == PLACED


@linked
def attempt(walk: Walk, item: int, limit: float, budget: float, again: bool) -> int:
    """Put an item at its best place below `limit`, unless that costs more than `budget`.

    An item that is tried `again` has found no place before, so most tours need no second look.
    """
    shortlist, floor = walk.shortlist, -inf
    for _ in range(_BLIND_ROUNDS if shortlist.compares_prices else ROUNDS):
        reset(shortlist, floor, limit)
        _scan_plan(walk, item, again)
        if shortlist.count == 0:
            return NO_PLACE
        if shortlist.offers[0].cost > budget:
            return TOO_DEAR
        if take_best(walk, item):
            return PLACED
        if shortlist.cutoff == limit:
            return NO_PLACE
        floor = shortlist.cutoff
    return NO_PLACE


@linked
def take_best(walk: Walk, item: int) -> bool:
    """Take the first feasible offer; or, where prices decide, the one whose price is least."""
    solution, shortlist = walk.solution, walk.shortlist
    if _has_loose_pins(walk):
        solution.pins.item = item
        return call_at(solution.pins.take, walk) > 0.0
    chosen, least, drafted = -1, inf, -1
    by_price = solution.instance.tiny or shortlist.compares_prices
    for k in range(shortlist.count):
        offer = shortlist.offers[k]
        if offer.rank >= least:
            break
        rank = offer.rank
        if not offer.sure:
            tour, drafted = solution.tours[offer.tour], k
            rank = _price_offer(walk, item, k)
            if rank < inf and by_price and (tour.vehicle.needs_prices or tour.vehicle.has_battery):
                rank += offer.rank - offer.cost - exact_cost(solution, tour)
            elif rank < inf:
                rank = offer.rank
        if rank < least:
            chosen, least = k, rank
    return chosen >= 0 and take_offer(walk, item, chosen, drafted == chosen)


@linked
def take_offer(walk: Walk, item: int, k: int, is_drafted: bool) -> bool:
    """Carry out the k-th offer if it is feasible. `walk.trial` may have it priced already."""
    solution, offer = walk.solution, walk.shortlist.offers[k]
    if offer.tour < 0:
        return open_tour(walk, solution.instance.vehicles[offer.vehicle], item)
    if offer.sure:
        return _splice_in(walk, solution.tours[offer.tour], item, offer.first, offer.second)
    if not is_drafted and _price_offer(walk, item, k) == inf:
        return False
    adopt_trial(walk, solution.tours[offer.tour])
    return True


@linked
def _price_offer(walk: Walk, item: int, k: int) -> float:
    draft_offer(walk, item, k)
    cost, draft = price(walk.trial), walk.trial.draft
    if limits_hours(walk.solution) and draft.lasts > draft.scratch.longest[draft.vehicle.index]:
        return inf
    return with_docks(walk, cost, walk.shortlist.offers[k].tour)


@inlined
def draft_offer(walk: Walk, item: int, k: int) -> None:
    """Describe in `walk.trial` the tour that the k-th offer would make."""
    offer, trial = walk.shortlist.offers[k], walk.trial
    tour = walk.solution.tours[offer.tour]
    vehicle = tour.vehicle
    begin(trial, vehicle)
    add(trial, tour, 1, offer.first)
    if offer.reload == RELOAD_BEFORE:
        add_action(trial, vehicle.reload)
    add_action(trial, item)
    if offer.reload == RELOAD_AFTER:
        add_action(trial, vehicle.reload)
    add(trial, tour, offer.first + 1, offer.second)
    if vehicle.actions[item].kind == PICKUP:
        add_action(trial, vehicle.actions[item].partner)
    add(trial, tour, offer.second + 1, tour.size - 2)


@linked
def _splice_in(walk: Walk, tour: Tour, item: int, first: int, second: int) -> bool:
    """The fast way in. If the tour turns out late after all, it stays as it was."""
    solution, partner = walk.solution, tour.vehicle.actions[item].partner
    touch(solution, tour)
    last = second + 1
    if partner >= 0:
        splice(tour, second, partner)
        last += 1
    splice(tour, first, item)
    if not tour.vehicle.tracks_loads:
        carry(tour, item, 1)
    in_time = (not tour.vehicle.tracks_loads or restow(tour)) and retime(tour, first + 1, last)
    if in_time:
        note(solution, item)
        reassess(tour)
    else:
        unsplice(tour, last)
        if partner >= 0:
            unsplice(tour, first + 1)
        restow(tour)
        add_up(tour)
        retime(tour, 0, tour.size - 1)
        reassess(tour)
    enrol(solution, tour, first + 1)
    tour.scratch.ticks += 8 + (tour.size - first) // 2
    return in_time
