"""Book docks for the tours that a step has changed, and add their waits to their prices.

The tours are timed one after the other, each around the bookings so far. If that fails or is too
dear, a tour that stood in the way gives up its bookings too, and takes its turn last. So the search
also chooses the order at the docks.
"""

from math import inf, isnan, nan

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.docks.calendar import enter, next_free, release, restore
from tdvrp.kernels.docks.starts import find_timetable, try_start
from tdvrp.kernels.docks.timing import (
    begin_timing,
    end_timing,
    follow_row,
    loads_at_dock,
    needs_docks,
    write_row,
)
from tdvrp.kernels.plan_rules.priority import precedence
from tdvrp.kernels.pricing.timetable import copy_timetable, follow_trail
from tdvrp.kernels.random import chance, uniform
from tdvrp.kernels.rules.clock.loading import loading_time
from tdvrp.kernels.rules.rule import pass_gate
from tdvrp.kernels.solution.journal import Solution, enrol, touch
from tdvrp.kernels.tour.state import Tour, action_at, same_tour
from tdvrp.kernels.walk.steps import Walk

_ORDERS = 4  # the most that one step tries
_REORDERING = 0.2  # the chance that it tries another although the first is good enough
_PACKING = 0.5  # the chance that an order after a failure leaves no gaps, whatever that costs
_STRICT = 0.8  # the share of steps that take no place for which another tour must give way


@inlined
def _recall_price(solution: Solution, tour: Tour) -> bool:
    """Bring back the tour's price without docks, if that is known and a start says it all."""
    vehicle, bookings, chosen = tour.vehicle, solution.bookings, tour.scratch.chosen
    is_simple = len(vehicle.breaks) == 0 and not (vehicle.puts_off or vehicle.has_battery)
    if not is_simple or isnan(bookings.alone_costs[tour.index]):
        return False
    tour.start, tour.cost = bookings.alone_starts[tour.index], bookings.alone_costs[tour.index]
    follow_trail(tour, -1, loading_time(tour) > 0.0)
    copy_timetable(tour, tour.scratch.trial, chosen)
    chosen.start, chosen.rank = tour.start, tour.cost - pass_gate(tour, vehicle.sequence_rules)
    return True


@linked
def _book(solution: Solution, tour: Tour, proposal: int, searches: bool) -> bool:
    """Time a released tour and book its stays. `proposal` is a row to try first, or -1."""
    bookings = solution.bookings
    row, bookings.blocker = bookings.kept[tour.index] ^ 1, -1
    if needs_docks(tour):
        estimate, cost = tour.estimate, inf
        if begin_timing(solution, tour, _recall_price(solution, tour)):
            bookings.alone_starts[tour.index] = tour.start
            bookings.alone_costs[tour.index] = tour.cost
            if not (bookings.packs_early and try_start(solution, bookings.timed, -inf)):
                if proposal >= 0:
                    follow_row(solution, proposal)
                if searches:
                    find_timetable(solution)
            cost = end_timing(solution, tour)
        solution.drift += tour.estimate - estimate
        if cost == inf:
            return False
        bookings.surcharges[row], tour.cost = cost - tour.cost, cost
        write_row(solution, row)
    else:
        bookings.sizes[row], bookings.surcharges[row] = 0, 0.0
    enter(solution, row)
    return True


@inlined
def _own_row(solution: Solution, tour: Tour) -> int:
    """Return the tour's committed row if it has had to wait or has locked stops, or else -1."""
    row = solution.bookings.kept[tour.index]
    return row if solution.bookings.surcharges[row] > 1e-6 or _is_locked(tour) else -1


@linked
def _book_queue(solution: Solution) -> int:
    """Book the queued tours in turn. Returns the place of one that fails or waits dearest, or -1.

    That tour's `blocker` is noted. If it has failed, it is not `active`.
    """
    bookings = solution.bookings
    for index in bookings.queue[: bookings.queue_count]:
        release(solution, index)
    worst, most, blocker = -1, 1e-6, -1
    for k in range(bookings.queue_count):
        tour = solution.tours[bookings.queue[k]]
        if not _book(solution, tour, _own_row(solution, tour), True):
            return k
        surcharge = bookings.surcharges[bookings.active[tour.index]]
        if surcharge > most and bookings.blocker >= 0:
            worst, most, blocker = k, surcharge, bookings.blocker
    bookings.blocker = blocker
    return worst


@linked
def _give_way(solution: Solution, waiting: int) -> None:
    """Move the queued tour at a place to the front, and its blocker into the queue."""
    bookings, queue = solution.bookings, solution.bookings.queue
    first = queue[waiting]
    for k in range(waiting, 0, -1):
        queue[k] = queue[k - 1]
    queue[0] = first
    for index in queue[: bookings.queue_count]:
        if index == bookings.blocker:
            return
    blocker = solution.tours[bookings.blocker]
    touch(solution, blocker)
    enrol(solution, blocker, blocker.size)
    queue[bookings.queue_count], bookings.alone_costs[blocker.index] = blocker.index, nan
    bookings.queue_count += 1


@linked
def _enqueue(solution: Solution, index: int, key: float) -> None:
    bookings, k = solution.bookings, solution.bookings.queue_count
    while k > 0 and bookings.keys[k - 1] > key:
        bookings.queue[k], bookings.keys[k] = bookings.queue[k - 1], bookings.keys[k - 1]
        k -= 1
    bookings.queue[k], bookings.keys[k] = index, key
    bookings.queue_count += 1


@linked
def _growth(solution: Solution) -> float:
    growth = 0.0
    for k in range(solution.touched_count):
        growth += solution.tours[solution.touched[k]].cost - solution.backups[k].cost
    return growth


@linked
def book_step(walk: Walk) -> float:
    """Book a settled step. Returns what the docks add to its growth, or infinity."""
    solution, bookings = walk.solution, walk.solution.bookings
    restore(solution)
    bookings.queue_count, hope = 0, 0.0
    by_urgency = chance(walk.random, 0.5)
    has_ties = len(solution.instance.plan_rules.kinds) > 0  # the same stops may take other times
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        paid = bookings.surcharges[bookings.kept[tour.index]]
        is_same = tour.vehicle.index == backup.vehicle.index and same_tour(tour, backup)
        if has_ties or not (is_same and paid <= 1e-6 and tour.start == backup.start):
            key = tour.visits[0].latest if by_urgency else uniform(walk.random)
            _enqueue(solution, tour.index, key)
        hope += paid if tour.cost == backup.cost else 0.0
        bookings.alone_starts[tour.index] = tour.start
        bookings.alone_costs[tour.index] = nan if tour.cost == backup.cost else tour.cost
    bookings.is_strict = chance(walk.random, _STRICT)  # for the next step
    return _book_in_some_order(walk) if bookings.allowance + hope > 0.0 else inf


@inlined
def _book_in_some_order(walk: Walk) -> float:
    solution, bookings = walk.solution, walk.solution.bookings
    before, added = _growth(solution), inf
    for turn in range(_ORDERS):
        worst = _book_queue(solution)
        has_failed = worst >= 0 and bookings.active[bookings.queue[worst]] < 0
        added = inf if has_failed else _growth(solution) - before
        if worst < 0 or bookings.blocker < 0 or turn == _ORDERS - 1:
            break
        if added < bookings.allowance and not chance(walk.random, _REORDERING):
            break
        _give_way(solution, worst)
        bookings.packs_early = has_failed and chance(walk.random, _PACKING)
    bookings.packs_early = False
    return added


@linked
def unbookable(solution: Solution) -> int:
    """Book priced changes that are no step's. Returns a tour that finds no docks, or -1.

    Those with locked stops come first. Each keeps the stays that it was loaded with, if it can.
    """
    bookings = solution.bookings
    restore(solution)
    bookings.queue_count = 0
    for index in solution.touched[: solution.touched_count]:
        release(solution, index)
        bookings.alone_costs[index] = nan
    for is_locked in (True, False):
        for index in solution.touched[: solution.touched_count]:
            tour = solution.tours[index]
            if _is_locked(tour) == is_locked:
                proposal = bookings.kept[index] ^ 1
                if not (bookings.is_proposed[index] and _book(solution, tour, proposal, False)):
                    bookings.is_proposed[index] = False
                    _enqueue(solution, index, -inf if is_locked else tour.visits[0].latest)
    failed = -1
    for turn in range(_ORDERS):
        worst = _book_queue(solution)
        if worst < 0 or bookings.active[bookings.queue[worst]] >= 0:
            return -1
        failed = bookings.queue[worst] if turn == 0 else failed
        if bookings.blocker < 0 or turn == _ORDERS - 1:
            break
        if _is_locked(solution.tours[bookings.blocker]) > _is_locked(solution.tours[failed]):
            break
        _give_way(solution, worst)
    return failed


@inlined
def _is_locked(tour: Tour) -> bool:
    return len(tour.vehicle.prefix) > 0


@linked
def most_pressing(tour: Tour) -> int:
    """Return the item with the least time to spare, of those that matter least to the plan."""
    instance, chosen, least = tour.instance, -1, (inf, inf)
    for position in range(1, tour.size - 1):
        action = action_at(tour, position)
        if action.item >= 0:
            rank = 1e9 if instance.locked[action.item] else float(precedence(instance, action.item))
            key = rank, action.closes + action.service - tour.visits[position].earliest
            if key < least:
                chosen, least = action.item, key
    return chosen


@linked
def keep_bookings(solution: Solution) -> float:
    """Commit the bookings, and let each of their tours know how early it could load."""
    bookings = solution.bookings
    for index in bookings.changed[: bookings.changed_count]:
        tour, row = solution.tours[index], bookings.active[index]
        bookings.kept[index], bookings.is_proposed[index], tour.loads_from = row, False, -inf
        if bookings.sizes[row] > 0 and loads_at_dock(tour):
            bookings.active[index], opens = -1, action_at(tour, 0).opens
            free = next_free(solution, int(tour.visits[0].location), opens, tour.vehicle.loading)
            bookings.active[index], tour.loads_from = row, free if free > opens else -inf
    restore(solution)
    return 0.0


@linked
def save_bookings(walk: Walk) -> float:
    """Copy the stays of the tours that have changed since the best solution."""
    bookings = walk.solution.bookings
    for index in walk.best.stale[: walk.best.stale_count]:
        row = bookings.kept[index]
        bookings.best_sizes[index] = bookings.sizes[row]
        for position in range(bookings.sizes[row]):
            bookings.best[index, position] = bookings.stays[row, position]
    return 0.0


@linked
def price_draft(walk: Walk) -> float:
    """Return the price of `Walk.trial`, which was just priced, in place of the tour `replaced`."""
    solution, bookings, draft = walk.solution, walk.solution.bookings, walk.trial.draft
    if not needs_docks(draft):
        return draft.cost
    restore(solution)
    for index in solution.touched[: solution.touched_count]:
        if solution.tours[index].size == 2:
            release(solution, index)
    release(solution, bookings.replaced)
    if not begin_timing(solution, draft, True):
        return inf
    find_timetable(solution)
    start, lasts, cost = draft.start, draft.lasts, end_timing(solution, draft)
    draft.start, draft.lasts = start, lasts
    return cost
