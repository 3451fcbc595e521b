"""List the places that can take some of what is left of a split item, in `Cuts.openings`."""

from math import inf, isnan, nan

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import cost_alone
from tdvrp.kernels.insertion.place import TOO_DEAR, attempt, draft_offer, scan
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.random import chance, uniform
from tdvrp.kernels.rules.cargo.reloads import may_reload
from tdvrp.kernels.shares.amounts import renew_alone, set_amount
from tdvrp.kernels.shares.room import (
    may_bind_otherwise,
    most_that_passes,
    passes,
    room_for_more,
    room_in_total,
)
from tdvrp.kernels.shares.shifts import may_shift, room_by_shifts
from tdvrp.kernels.solution.journal import driven, limits_hours, may_open
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.offers import NO_RELOAD, reset
from tdvrp.kernels.walk.steps import Walk


@inlined
def _slope(walk: Walk, vehicle: Vehicle, item: int) -> float:
    """The wages for handling one more millionth of the item."""
    instance, group = walk.solution.instance, walk.solution.cuts.group
    splits, partner, time = instance.plan_rules.splits, vehicle.actions[item].partner, 0.0
    for dimension in range(instance.sizes.shape[1] if splits.terms[group].grows else 0):
        row, size = splits.row[vehicle.index], splits.sizes[group, dimension]
        time += splits.factor[row, item] * splits.per[item, dimension] * size
        if partner >= 0:
            time += splits.factor[row, partner] * splits.per[partner, dimension] * size
    return vehicle.time_rate * time / splits.terms[group].total


@linked
def _list(walk: Walk, vehicle: Vehicle, item: int, tour: int, cost: float, scanned: int) -> None:
    """List an opening that has this `cost` with the amount `scanned`, and takes no more so far."""
    cuts = walk.solution.cuts
    cuts.opening_count = min(cuts.opening_count + 1, len(cuts.openings))
    opening = cuts.openings[cuts.opening_count - 1]
    opening.tour, opening.vehicle, opening.amount = tour, vehicle.index, scanned
    opening.slope, opening.repeats = _slope(walk, vehicle, item), tour < 0
    opening.cost = (cost - opening.slope * scanned) * (1.0 + cuts.noise * uniform(walk.random))


@linked
def list_full_load(walk: Walk, item: int, amount: int, limit: float) -> bool:
    """List the best place for this amount below `limit`, if any. It stays on the shortlist."""
    solution = walk.solution
    set_amount(solution, item, amount)
    renew_alone(solution, item)
    if attempt(walk, item, limit, -inf, solution.cuts.again) != TOO_DEAR:
        return False
    offer = walk.shortlist.offers[0]
    _list(walk, solution.instance.vehicles[offer.vehicle], item, offer.tour, offer.rank, amount)
    solution.cuts.openings[solution.cuts.opening_count - 1].repeats = True
    return True


@linked
def list_new_tours(walk: Walk, item: int, limit: float) -> None:
    """List the spare vehicles. The part has its least amount."""
    solution, cuts, group = walk.solution, walk.solution.cuts, walk.solution.cuts.group
    splits, least = solution.instance.plan_rules.splits, cuts.amounts[item]
    is_free = chance(walk.random, cuts.opening)
    for index in range(solution.instance.vehicle_count):
        vehicle = solution.instance.vehicles[index]
        if splits.limits[index, group] == 0 or not may_open(solution, vehicle):
            continue
        if isnan(cuts.new_tour_cost[index, group]) or limits_hours(solution):
            renew_alone(solution, item)
            walk.alone[index, item] = nan  # so that it is drafted
            cost = cuts.new_tour_cost[index, group] = cost_alone(walk, vehicle, item)
            if cost < inf:
                most = most_that_passes(walk, item, least, splits.limits[index, group])
                cuts.new_tour_amount[index, group] = most
                set_amount(solution, item, least)
        cost = cuts.new_tour_cost[index, group]
        if cost < (inf if is_free else limit):
            _list(walk, vehicle, item, -1, 0.0 if is_free else cost, least)
            cuts.openings[cuts.opening_count - 1].amount = cuts.new_tour_amount[index, group]


@linked
def _list_tour(walk: Walk, tour: Tour, item: int, rest: int, limit: float) -> None:
    """List the tour's best place for the part's present amount, with the most that it takes."""
    solution, shortlist, cuts = walk.solution, walk.shortlist, walk.solution.cuts
    vehicle, scanned = tour.vehicle, cuts.amounts[item]
    reset(shortlist, -inf, limit)
    scan(walk, tour, item)
    grows = solution.instance.plan_rules.splits.terms[cuts.group].grows
    is_doubtful = may_bind_otherwise(vehicle, grows)
    for k in range(shortlist.count):
        offer = shortlist.offers[k]
        if vehicle.tracks_loads or is_doubtful:
            draft_offer(walk, item, k)
            if not passes(walk):
                continue
            most = min(scanned + room_for_more(walk.trial.draft, item), rest)
        else:
            most = min(room_in_total(tour, cuts.group), rest)
        if is_doubtful:
            most = most_that_passes(walk, item, scanned, most)
            set_amount(solution, item, scanned)
        _list(walk, vehicle, item, tour.index, offer.rank, scanned)
        opening = cuts.openings[cuts.opening_count - 1]
        opening.amount, opening.repeats = most, offer.reload != NO_RELOAD
        return


@linked
def _list_with_shifts(walk: Walk, tour: Tour, item: int, room: int, limit: float) -> None:
    """List the best place in a tour that has yet to make this room."""
    solution, least = walk.solution, walk.solution.cuts.amounts[item]
    set_amount(solution, item, 0)
    reset(walk.shortlist, -inf, limit)
    scan(walk, tour, item)
    set_amount(solution, item, least)
    if walk.shortlist.count > 0:
        _list(walk, tour.vehicle, item, tour.index, walk.shortlist.offers[0].rank, 0)
        solution.cuts.openings[solution.cuts.opening_count - 1].amount = room


@linked
def _look_at(walk: Walk, tour: Tour, item: int, rest: int, limit: float) -> None:
    """List a tour once. One that may reload is also tried with a full load of its own."""
    solution, cuts = walk.solution, walk.solution.cuts
    if tour.scanned == walk.scans or tour.size == 2:
        return
    tour.scanned, least = walk.scans, cuts.amounts[item]
    splits = solution.instance.plan_rules.splits
    if cuts.shifts and tour.room < rest and may_shift(tour):
        room = room_by_shifts(solution, tour)
        if room > tour.room and room >= least:
            _list_with_shifts(walk, tour, item, min(room, rest), limit)
            return
    if tour.room < solution.instance.sizes[item, 0]:
        return
    _list_tour(walk, tour, item, rest, limit)
    full = splits.limits[tour.vehicle.index, cuts.group]
    if may_reload(tour) and least < full < min(rest, splits.terms[cuts.group].largest):
        set_amount(solution, item, full - full % splits.terms[cuts.group].unit)
        _list_tour(walk, tour, item, rest, limit)
        set_amount(solution, item, least)


@linked
def list_near_tours(walk: Walk, item: int, rest: int, limit: float) -> None:
    """List the tours that the step has changed, and those of the part's friends."""
    solution, friends = walk.solution, walk.friends[item]
    walk.scans += 1
    for k in range(solution.touched_count):
        _look_at(walk, solution.tours[solution.touched[k]], item, rest, limit)
    reach = min(solution.cuts.reach, len(friends))
    for k in range(reach):
        index = solution.places[friends[k]].tour
        if index >= 0:
            _look_at(walk, solution.tours[index], item, rest, limit)
    solution.scratch.ticks += reach // 2


@linked
def list_other_tours(walk: Walk, item: int, rest: int, limit: float) -> None:
    """List the tours that `list_near_tours` has left out."""
    for k in range(walk.solution.used):
        _look_at(walk, driven(walk.solution, k), item, rest, limit)
    walk.solution.scratch.ticks += walk.solution.used // 2
