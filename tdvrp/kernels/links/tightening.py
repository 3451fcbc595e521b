"""After a queue has been reinserted: serve each loose set all or none, and pin it again."""

from math import inf

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.place import insert
from tdvrp.kernels.links.bounds import (
    begins,
    bound,
    forget_loose,
    noise,
    roll_back,
    update_once,
)
from tdvrp.kernels.links.gate import is_mistimed, is_partly_served
from tdvrp.kernels.links.loosening import lift_pins, loosen, loosen_set
from tdvrp.kernels.links.postponing import postpone
from tdvrp.kernels.links.spreading import MANY_CHANGES, notice_all, spread
from tdvrp.kernels.pricing.price import price_tour, price_tour_optimally
from tdvrp.kernels.repair.groups import insert_members
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.solution.edits import rebuild
from tdvrp.kernels.solution.journal import Solution, has_docks, is_served, note
from tdvrp.kernels.walk.steps import Walk, worth


@linked
def tighten(walk: Walk) -> float:
    """Pin the loose actions. Returns 0 if the step must be undone."""
    solution, pins = walk.solution, walk.solution.pins
    for k in range(pins.loose_count):
        if is_partly_served(solution, pins.loose[k]) and not _complete(walk, pins.loose[k]):
            return 0.0
    walk.shortlist.barred_tour, walk.shortlist.margin = -1, 0.0
    return float(pins.loose_count == 0 or _pin(walk, solution.instance.tiny))


@inlined
def _complete(walk: Walk, number: int) -> bool:
    """Serve the rest of a set at any cost, or else none of it. Returns False if all is lost."""
    solution, instance, links = walk.solution, walk.solution.instance, walk.solution.instance.links
    for slot in range(links.offsets[number], links.offsets[number + 1]):
        item = instance.actions[links.actions[slot]].item
        if not is_served(solution, item):
            note(solution, item)
            walk.queue[0], walk.queue_count = item, 1
            if not insert_members(walk, 0, 1, inf, False):
                return False
            if not is_served(solution, item):
                break
    if is_partly_served(solution, number):
        for slot in range(links.offsets[number], links.offsets[number + 1]):
            if not withdraw(walk, instance.actions[links.actions[slot]].item):
                return False
    return True


@linked
def _pin(walk: Walk, carefully: bool) -> bool:
    solution, links, pins = walk.solution, walk.solution.instance.links, walk.solution.pins
    notice_all(solution)
    if not spread(solution, MANY_CHANGES, inf, False):
        return False
    if has_docks(solution) and call_at(solution.bookings.put_off_links, walk) == 0.0:
        return False
    if pins.postpones and not postpone(walk, carefully):
        return False
    mark, fits = pins.trail_size, True
    for k in range(pins.loose_count):
        for slot in range(links.offsets[pins.loose[k]], links.offsets[pins.loose[k] + 1]):
            fits &= _pin_one(solution, slot)
    pins.round += 1
    for k in range(mark, pins.trail_size):
        fits = fits and update_once(solution, pins.trail[k].action)
    forget_loose(solution)
    return fits


@inlined
def _pin_one(solution: Solution, slot: int) -> bool:
    """Pin an action at its earliest time, or free it if it is not served."""
    action, before = solution.instance.links.actions[slot], solution.pins.before[slot]
    if not is_served(solution, action):
        return bound(solution, action, -inf, inf)
    time = begins(solution, action)
    if abs(time - before) <= noise(solution):
        time = before
    else:
        solution.tours[solution.places[action].tour].repinned = True
    return bound(solution, action, time, time + 4 * noise(solution))


@linked
def insert_linked(walk: Walk) -> float:
    """Insert a queue of one group, and all that is linked to it. Returns 0 if all is lost."""
    rules, greed = walk.solution.instance.plan_rules, walk.solution.pins.greed
    if loosen(walk) == 0.0:
        return 0.0
    first = 0
    while first < walk.queue_count:
        item, end = walk.queue[first], first + 1
        group = rules.group[item]
        while group >= 0 and end < walk.queue_count and rules.group[walk.queue[end]] == group:
            end += 1
        if group < 0:
            insert(walk, item, worth(walk, item, greed))
        elif not insert_members(walk, first, end, greed, False):
            return 0.0
        first = end
    return tighten(walk)


@linked
def needs_pins(solution: Solution, number: int) -> bool:
    """Whether a set has a served action whose pin is missing or wrong."""
    links = solution.instance.links
    for slot in range(links.offsets[number], links.offsets[number + 1]):
        if is_served(solution, links.actions[slot]) and is_mistimed(solution, links.actions[slot]):
            return True
    return False


@linked
def pin_anew(walk: Walk, first: int, end: int) -> bool:
    """Find pins for the sets with these numbers, and price their tours. Returns if that works.

    If not, all stays as it was. This is for tours that have been loaded, and cannot be undone.
    """
    solution = walk.solution
    solution.pins.trail_size = 0
    for number in range(first, end):
        loosen_set(solution, number)
    if lift_pins(solution) and _pin(walk, True) and _price_touched(solution):
        return True
    forget_loose(solution)
    roll_back(solution, 0)
    _price_touched(solution)
    return False


@linked
def _price_touched(solution: Solution) -> bool:
    fits = True
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        if tour.size > 2 and not tour.priced:
            in_time = rebuild(tour)
            fits &= in_time and (price_tour(tour) < inf or price_tour_optimally(tour) < inf)
    return fits
