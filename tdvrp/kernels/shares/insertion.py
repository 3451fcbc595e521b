"""Put back what a step has removed of a split item, cut anew.

The removed parts are merged. Parts that are still in the plan grow as far as they can, and the rest
goes to the openings that cover it most cheaply. This follows the split insertion of Christiaens and
Vanden Berghe (2020).
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import open_tour
from tdvrp.kernels.insertion.place import scan, take_best
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.shares.amounts import renew_alone, set_amount
from tdvrp.kernels.shares.choice import choose_opening
from tdvrp.kernels.shares.openings import (
    list_full_load,
    list_near_tours,
    list_new_tours,
    list_other_tours,
)
from tdvrp.kernels.shares.room import most_that_passes, passes, portion, room_for_more
from tdvrp.kernels.shares.shifts import may_shift, room_by_shifts, shift_away
from tdvrp.kernels.solution.changes import add, add_action, apply, begin, price
from tdvrp.kernels.solution.journal import is_served
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.updates.timing import follow_best_start
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.steps import Walk, worth


@linked
def insert_parts(walk: Walk) -> float:
    """Serve all of `Cuts.group`, or none of it. Returns 0 if the step must be undone.

    An item that stays out is left in one part, which other operators may try as it is.
    """
    solution, rules, cuts = walk.solution, walk.solution.instance.plan_rules, walk.solution.cuts
    first, end = places_of(solution, cuts.group)
    ceiling = solution.drift + worth(walk, rules.members[first], cuts.greed)
    is_sound, grows = True, rules.splits.terms[cuts.group].grows
    cuts.shifts = not grows and chance(walk.random, cuts.shifting)
    if not (_serve_all(walk, ceiling) and solution.drift <= ceiling):
        for k in range(first, end):
            is_sound = is_sound and withdraw(walk, rules.members[k])
        set_amount(solution, rules.members[first], rules.splits.terms[cuts.group].due)
    for k in range(first, end):
        renew_alone(solution, rules.members[k])
    return float(is_sound)


@inlined
def _serve_all(walk: Walk, ceiling: float) -> bool:
    solution, rules, cuts = walk.solution, walk.solution.instance.plan_rules, walk.solution.cuts
    first, end = places_of(solution, cuts.group)
    rest, parts = rules.splits.terms[cuts.group].due, end - first
    for k in range(first, end):
        if is_served(solution, rules.members[k]):
            rest, parts = rest - cuts.amounts[rules.members[k]], parts - 1
    if rest < 0 or rules.splits.terms[cuts.group].largest == 0:
        return False
    start = below(walk.random, end - first) if parts < end - first else -1
    for k in range(end - first if start >= 0 else 0):
        item = rules.members[first + (start + k) % (end - first)]
        if rest > 0 and is_served(solution, item):
            rest -= _grow(walk, item, rest, parts)
    for k in range(first, end):
        if rest > 0 and not is_served(solution, rules.members[k]):
            amount = _add_visit(walk, rules.members[k], rest, parts, ceiling - solution.drift)
            if amount == 0:
                return False
            rest, parts = rest - amount, parts - 1
    if rest > 0 or is_served(solution, rules.members[first]):
        return rest == 0
    return _replace(walk, served_member(solution, cuts.group), rules.members[first])


@inlined
def _make_room(walk: Walk, tour: Tour, amount: int) -> None:
    if walk.solution.cuts.shifts and tour.room < amount and may_shift(tour):
        if room_by_shifts(walk.solution, tour) > tour.room:
            shift_away(walk, tour, amount)


@linked
def _grow(walk: Walk, item: int, rest: int, parts: int) -> int:
    """Add to a served part what fits of the `rest`, and return that amount."""
    solution, trial = walk.solution, walk.trial
    tour, old = solution.tours[solution.places[item].tour], solution.cuts.amounts[item]
    _make_room(walk, tour, rest)
    more = portion(walk, rest, room_for_more(tour, item), parts)
    if more == 0:
        return 0
    begin(trial, tour.vehicle)
    add(trial, tour, 1, tour.size - 2)
    set_amount(solution, item, old + more)
    if not passes(walk):
        more = portion(walk, rest, most_that_passes(walk, item, old, old + more - 1) - old, parts)
        set_amount(solution, item, old + more)
        if more == 0 or not passes(walk):
            set_amount(solution, item, old)
            return 0
    follow_best_start(trial.draft)
    apply(trial, tour)
    return more


@linked
def _replace(walk: Walk, old: int, new: int) -> bool:
    """Have another part stand in for a served one, with its amount."""
    solution, trial = walk.solution, walk.trial
    tour = solution.tours[solution.places[old].tour]
    set_amount(solution, new, solution.cuts.amounts[old])
    begin(trial, tour.vehicle)
    for position in range(1, tour.size - 1):
        shift = new - old if action_at(tour, position).item == old else 0
        add_action(trial, tour.visits[position].action + shift)
    if price(trial) == inf:
        return False
    follow_best_start(trial.draft)
    apply(trial, tour)
    return True


@linked
def _add_visit(walk: Walk, item: int, rest: int, parts: int, limit: float) -> int:
    """Serve some of the `rest` by this part, the first of so many `parts`. Returns the amount."""
    solution, cuts = walk.solution, walk.solution.cuts
    terms = solution.instance.plan_rules.splits.terms[cuts.group]
    full, cuts.opening_count = portion(walk, rest, terms.largest, parts - 1), 0
    if full < min(terms.least, rest):
        return 0
    is_last = parts == 1 or rest < 2 * terms.least
    if list_full_load(walk, item, full, limit):
        offer = walk.shortlist.offers[0]
        limit = min(limit, offer.rank)
        stays_whole = full == rest and offer.tour >= 0 and chance(walk.random, cuts.whole)
        if (is_last or stays_whole) and take_best(walk, item):
            return full
    set_amount(solution, item, min(terms.least, rest))
    list_new_tours(walk, item, limit)
    list_near_tours(walk, item, rest, limit)
    chosen = choose_opening(walk, rest, parts)
    if chance(walk.random, walk.thorough) or not (cuts.covers or cuts.again):
        list_other_tours(walk, item, rest, limit)
        chosen = choose_opening(walk, rest, parts)
    while chosen >= 0:
        if _take(walk, item, chosen, rest, parts):
            return cuts.amounts[item]
        cuts.openings[chosen].amount = 0
        chosen = choose_opening(walk, rest, parts)
    return 0


@inlined
def _take(walk: Walk, item: int, chosen: int, rest: int, parts: int) -> bool:
    """Put the part into an opening's tour, mostly with all that fits."""
    solution, opening = walk.solution, walk.solution.cuts.openings[chosen]
    least = solution.instance.plan_rules.splits.terms[solution.cuts.group].least
    amount = portion(walk, rest, opening.amount, parts - 1)
    if chance(walk.random, solution.cuts.uneven):
        less = portion(walk, rest, int(uniform(walk.random) * amount), parts - 1)
        amount = less if less >= least else amount
    if opening.tour >= 0:
        _make_room(walk, solution.tours[opening.tour], amount)
    set_amount(solution, item, amount)
    if opening.tour < 0:
        renew_alone(solution, item)
        return open_tour(walk, solution.instance.vehicles[opening.vehicle], item)
    reset(walk.shortlist, -inf, inf)
    scan(walk, solution.tours[opening.tour], item)
    return take_best(walk, item)
