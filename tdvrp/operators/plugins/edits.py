"""The kernels through which a `PlanView` changes the plan, and ends its step.

Removed items wait in the walk's queue. Once a step is `hopeless`, nothing more is changed.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import scan_new_tours
from tdvrp.kernels.insertion.place import scan, take_best
from tdvrp.kernels.repair.regret import begin_regret, insert_by_regret
from tdvrp.kernels.repair.reinsertion import reinsert, shuffle_queue
from tdvrp.kernels.repair.removal import enqueue, is_set_aside
from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.solution.edits import release, sweep
from tdvrp.kernels.solution.journal import is_served, touch, undo, vacant
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.steps import STEP_TICKS, charge, conclude, press
from tdvrp.operators.plugins.proposal import (
    ACCEPTED,
    BEST,
    IMPROVED,
    NEW,
    REINSERT,
    REJECTED,
    Proposal,
    forget,
    price_buffer,
)
from tdvrp.operators.plugins.review import review
from tdvrp.operators.strings import ruin

_MARGIN = 2.0  # how far an estimate may exceed the threshold, in units of `Walk.doubt`


@linked
def carry_out(proposal: Proposal) -> bool:
    """Put the proposed tours in place and take the released items out, unless `review` objects."""
    if proposal.tour_count > 0 and not proposal.hopeless:
        if not review(proposal):
            return False
        proposal.hopeless = not (_put_in_place(proposal, False) and _put_in_place(proposal, True))
    if not proposal.hopeless:
        _tidy_queue(proposal)
        proposal.hopeless = not _take_out(proposal)
    forget(proposal)
    return True


@linked
def _put_in_place(proposal: Proposal, new: bool) -> bool:
    """Either the new tours or the others. Returns whether all are feasible."""
    solution = proposal.solution
    for k in range(proposal.tour_count):
        tour = proposal.tours[k]
        if (tour.slot == NEW) != new or (new and tour.count == 0):
            continue
        if new and solution.used >= solution.tour_limit:
            return False
        vehicle = proposal.instance.vehicles[tour.vehicle]
        if price_buffer(proposal, vehicle, tour.first, tour.count) == inf:
            return False
        apply(proposal.walk.trial, vacant(solution) if new else solution.tours[tour.slot])
    return True


@inlined
def _tidy_queue(proposal: Proposal) -> None:
    """Drop the items that have found a tour, or are released again."""
    walk, count = proposal.walk, 0
    for k in range(walk.queue_count):
        item = walk.queue[count] = walk.queue[k]
        count += not is_served(walk.solution, item) and proposal.wishes[item] == 0
    walk.queue_count = count


@inlined
def _take_out(proposal: Proposal) -> bool:
    """Take items out of their tours. Returns whether the tours stay in time."""
    solution, walk = proposal.solution, proposal.walk
    for k in range(proposal.released_count):
        item = proposal.released[k]
        slot = solution.places[item].tour
        if slot >= 0 and not _take_out_of(proposal, solution.tours[slot]):
            return False
        if proposal.wishes[item] == REINSERT:
            if solution.unserved_place[item] < 0 or not is_set_aside(walk, item):
                enqueue(walk, item)
    return True


@inlined
def _take_out_of(proposal: Proposal, tour: Tour) -> bool:
    solution = proposal.solution
    touch(solution, tour)
    for position in range(1, tour.size - 1):
        item = action_at(tour, position).item
        if item >= 0 and proposal.wishes[item] != 0 and is_served(solution, item):
            release(solution, item)
    return sweep(solution, tour)


@linked
def remove_strings(proposal: Proposal, removed: float, longest: float) -> None:
    """Remove strings of stops near a seed, as the operator `strings` does."""
    if not proposal.hopeless:
        proposal.hopeless = not ruin(proposal.walk, proposal.strings, removed, longest, False)


@linked
def insertion_cost(proposal: Proposal, item: int, slot: int) -> float:
    """Shortlist the item's best places in one tour, and return the first one's cost."""
    walk, shortlist = proposal.walk, proposal.walk.shortlist
    blink, shortlist.blink = shortlist.blink, 0.0
    reset(shortlist, -inf, inf)
    if proposal.hopeless or not proposal.instance.wanted[item]:
        pass
    elif slot == NEW:
        scan_new_tours(walk, item)
    elif proposal.solution.tours[slot].size > 2:
        scan(walk, proposal.solution.tours[slot], item)
    shortlist.blink = blink
    return shortlist.offers[0].cost if shortlist.count > 0 else inf


@linked
def insert_into(proposal: Proposal, item: int, slot: int) -> bool:
    """Put an item that is in no tour at its best place in this one, if it has one there."""
    proposal.placed = True
    return insertion_cost(proposal, item, slot) < inf and take_best(proposal.walk, item)


@linked
def insert_queue(proposal: Proposal, shuffled: bool) -> None:
    """Put each waiting item at its best place. Those without one stay out."""
    walk = proposal.walk
    if walk.queue_count > 0 and not proposal.hopeless:
        if shuffled:
            shuffle_queue(walk)
        # To give up early, `reinsert` must know all the penalties that the step has saved.
        margin = inf if proposal.placed else _MARGIN * walk.doubt
        proposal.hopeless = not reinsert(walk, margin, 0.0, False)
    walk.queue_count = 0


@linked
def insert_queue_by_regret(proposal: Proposal) -> None:
    """Regret knows neither groups nor priorities, so under those the items go in greedily."""
    walk, regret = proposal.walk, proposal.regret
    if proposal.instance.plan_rules.in_force or walk.queue_count > len(regret.alone):
        insert_queue(proposal, True)
    elif walk.queue_count > 0 and not proposal.hopeless:
        begin_regret(walk, regret, walk.queue_count)
        proposal.hopeless = insert_by_regret(walk, regret, walk.ticks_before + STEP_TICKS)
        proposal.placed = True
    walk.queue_count = 0


@linked
def end_step(proposal: Proposal) -> None:
    """Insert what still waits, and then keep or undo the whole step."""
    walk = proposal.walk
    improvements, records = walk.improvements, walk.records
    insert_queue(proposal, False)
    if proposal.hopeless:
        undo(walk.solution)
    if proposal.hopeless or not conclude(walk):
        proposal.fate = REJECTED
    elif walk.records > records:
        proposal.fate = BEST
    else:
        proposal.fate = IMPROVED if walk.improvements > improvements else ACCEPTED
    press(walk)
    if not proposal.iterates:
        charge(walk)
    walk.work += 1.0
