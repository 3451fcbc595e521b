"""The hooks through which a search takes durations from the trees, in place of its estimates.

A changed tour is composed from stored stretches and from fresh legs where they meet (Corollary to
the theorems of section 3.1). The least duration is at a breakpoint of the result (section 3.2).
"""

from math import inf, isnan, nan

from tdvrp.bonntour.trees.forest import Forest, compose_stretch, new_forest
from tdvrp.bonntour.trees.legs import make_leg
from tdvrp.kernels.atf.compose import compose
from tdvrp.kernels.atf.evaluate import evaluate, travel_range
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, append, copy, put
from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable
from tdvrp.kernels.insertion.place import draft_offer
from tdvrp.kernels.instance import RELOAD, Instance, Vehicle
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.state.huge_pages import small_pages

_WIDTH = 8  # the most places for one item that are priced
_MARGIN = 0.5  # their estimates may be this far above the best one, in units of `Walk.doubt`


def plant_trees(walk: Walk) -> None:
    """Let a walk price through trees, unless no vehicle's rules allow that."""
    solution, shortlist = walk.solution, walk.shortlist
    instance = solution.instance
    if shortlist.compares_prices or not any(_allows(instance, v) for v in instance.vehicles):
        return
    shortlist.width, shortlist.margin = _WIDTH, _MARGIN * walk.doubt
    if not solution.forest:
        with small_pages():
            vars(solution)["_forest"] = forest = new_forest(solution)  # the hooks keep no reference
        solution.forest = forest._address
        solution.time_change, solution.assess_tour = address_of(time_change), address_of(assess)
        solution.rank_offers = address_of(rank_offers)


@linked
def _allows(instance: Instance, vehicle: Vehicle) -> bool:
    """Return whether the duration matters, and follows from ATFs that each know one leg alone."""
    return (
        vehicle.timed and vehicle.counts_time and not (vehicle.scheduled or instance.has_releases)
    )


@linked
def time_change(forest: Forest, change: Change) -> float:
    """Return the least duration of a changed tour: infinite if it is late, and NaN if unknown."""
    solution, vehicle = change.solution, change.vehicle
    if not _allows(solution.instance, vehicle):
        return nan
    here, count = vehicle.start, _set_out(forest, vehicle)
    for k in range(change.count):
        part = change.parts[k]
        tour, step = solution.tours[max(part.tour, 0)], 1 if part.first <= part.last else -1
        if part.tour >= 0 and step > 0 and tour.vehicle.index == vehicle.index:
            first = 0 if k == 0 and part.first == 1 else part.first
            last = part.last + int(k == change.count - 1 and part.last == tour.size - 2)
            if first > 0:
                count = _add_leg(forest, change, count, here, tour.visits[first].action)
            count, here = _add_stretch(forest, count, tour, first, last), tour.visits[last].action
            continue
        for position in range(part.first, part.last + step, step):  # no tree has these legs
            action = tour.visits[position].action if part.tour >= 0 else position
            action = vehicle.reload if vehicle.actions[action].kind == RELOAD else action
            if action < 0:
                return nan
            count, here = _add_leg(forest, change, count, here, action), action
    if here != vehicle.end:
        count = _add_leg(forest, change, count, here, vehicle.end)
    return _least_duration(forest, vehicle, count)


@linked
def assess(forest: Forest, tour: Tour) -> float:
    """Make the estimate of a tour exact, as after a removal or an insertion, and return it."""
    vehicle = tour.vehicle
    if tour.size > 2 and _allows(tour.instance, vehicle):
        if tour.priced:
            tour.estimate = tour.cost
            return tour.estimate
        count = _add_stretch(forest, _set_out(forest, vehicle), tour, 0, tour.size - 1)
        duration = _least_duration(forest, vehicle, count)
        if not isnan(duration) and duration < inf:
            tour.estimate += running_cost(vehicle, duration, 0.0, tour.length) - tour.running
    return tour.estimate


@linked
def rank_offers(forest: Forest, walk: Walk) -> float:
    """Sort the shortlist by exact prices, and drop what is late. Returns how many offers remain."""
    solution, shortlist = walk.solution, walk.shortlist
    offers, offer, count = shortlist.offers, shortlist.draft[0], 0
    for k in range(shortlist.count):
        shortlist.draft[0] = offers[k]
        tour = solution.tours[max(offer.tour, 0)]
        if offer.tour >= 0 and _allows(solution.instance, tour.vehicle):
            draft_offer(walk, shortlist.item, k)
            cost = estimate(walk.trial) - tour.estimate
            offer.rank, offer.cost = offer.rank + cost - offer.cost, cost
        if offer.cost < inf:
            place, count = count, count + 1
            while place > 0 and offers[place - 1].rank > offer.rank:
                offers[place] = offers[place - 1]
                place -= 1
            offers[place] = offer
    shortlist.count = count
    return count


@linked
def _set_out(forest: Forest, vehicle: Vehicle) -> int:
    """Let `forest.curve` be the ATF of the possible starts, and count its rows."""
    start = vehicle.actions[vehicle.start]
    closes = start.opens if vehicle.fixed_start else start.closes
    put(forest.curve, 0, -inf, start.opens)
    count = append(forest.curve, 1, start.opens, start.opens)
    if closes == inf:
        return count
    return append(forest.curve, append(forest.curve, count, closes, closes), closes, inf)


@inlined
def _extend(forest: Forest, count: int, rows: FloatTable) -> int:
    """Compose the curve, which has `count` rows, with an ATF. Returns its new count."""
    count = compose(forest.curve[:count], rows, forest.next_curve)
    return copy(forest.next_curve[:count], forest.curve) if count > 0 else count


@linked
def _add_stretch(forest: Forest, count: int, tour: Tour, first: int, last: int) -> int:
    """Extend the curve by a stretch of a tour. A count of 0 (late) or below (no room) stays."""
    if count <= 0 or first == last:
        return count
    size = compose_stretch(forest, tour, first, last)
    tour.scratch.ticks += count
    return _extend(forest, count, forest.stretch[:size]) if size >= 0 else size


@linked
def _add_leg(forest: Forest, change: Change, count: int, origin: int, goal: int) -> int:
    """Extend the curve by a fresh leg, likewise."""
    if count <= 0:
        return count
    leg, curve = forest.leg, forest.curve
    has_deadline = count > 1 and curve[count - 1, ARRIVAL] == inf
    late = curve[count - 2, ARRIVAL] if has_deadline else inf
    if curve[0, ARRIVAL] == inf or curve[count - 1, DEPARTURE] == -inf:
        return 0
    leg.vehicle = change.vehicle
    size = make_leg(leg, origin, goal, curve[0, ARRIVAL], late)
    change.solution.scratch.ticks += 12 + count + size
    return _extend(forest, count, leg.rows[:size])


@linked
def _least_duration(forest: Forest, vehicle: Vehicle, count: int) -> float:
    if count <= 0:
        return inf if count == 0 else nan
    if vehicle.fixed_start:
        start = vehicle.actions[vehicle.start].opens
        return evaluate(forest.curve[:count], start) - start
    return travel_range(forest.curve[:count])[0]
