"""A search's bookings of docks, and the stays with which a tour takes them along."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.together.pins import work_of
from tdvrp.checker.together.queueing import line_of, pinned_to, stays_of
from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.docking import STAY
from tdvrp.kernels.docks import booking, starts, timing
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.solution.bookings import BOOKING, Bookings
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.updates.allocation import new_timetable
from tdvrp.model.docks import Stay
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.search.state.candidate import Itinerary, LockError
from tdvrp.search.state.timetables import as_priced

Stays = NDArray[np.void]


def new_bookings(instance: Instance) -> Bookings:
    """Allocate a calendar that holds only the bookings of vehicles outside the problem."""
    slots, visits = instance.max_tours + 1, instance.max_visits
    bookings = Bookings(
        book=address_of(booking.book_step),
        keep=address_of(booking.keep_bookings),
        save=address_of(booking.save_bookings),
        price=address_of(booking.price_draft),
        stays=np.zeros((2 * slots, visits), STAY),
        sizes=np.zeros(2 * slots, np.int64),
        stamps=np.zeros(2 * slots, np.int64),
        surcharges=np.zeros(2 * slots),
        kept=2 * np.arange(slots),
        active=2 * np.arange(slots),
        changed=np.zeros(slots, np.int64),
        is_changed=np.zeros(slots, bool),
        is_proposed=np.zeros(slots, bool),
        best=np.zeros((slots, visits), STAY),
        best_sizes=np.zeros(slots, np.int64),
        alone=new_timetable(instance),
        queue=np.zeros(slots, np.int64),
        keys=np.zeros(slots),
        alone_starts=np.zeros(slots),
        alone_costs=np.zeros(slots),
        is_strict=True,
    )
    if any(vehicle.has_battery for vehicle in instance.vehicles):
        from tdvrp.kernels.docks.charged import with_charges

        bookings.charge = address_of(with_charges)
    if instance.links.count:
        from tdvrp.kernels.docks.linked import put_off_links

        bookings.put_off_links = address_of(put_off_links)
    reserve(instance, bookings, None)
    return bookings


def reserve(instance: Instance, bookings: Bookings, others: Stays | None) -> None:
    """Empty the calendar, but for the problem's own bookings and the stays of some `others`."""
    docks, count = instance.plan_rules.docks, instance.item_count
    taken = docks.booked if others is None else np.concatenate([docks.booked, others])
    taken = taken[np.argsort(taken["location"], kind="stable")]
    locations = instance.actions["location"].astype(np.int64)
    users = np.bincount(locations[: 2 * count], minlength=len(docks.count))
    users[[locations[each.start] for each in instance.vehicles]] += instance.max_tours + 1
    reloading = [each for each in instance.vehicles if each.reload >= 0]
    locked = sum(len(each.prefix) for each in reloading)
    users[[locations[each.reload] for each in reloading]] += 2 * count + locked
    bookings.counts = counts = np.bincount(taken["location"], minlength=len(docks.count))
    room = counts + (2 * users + 1) * (docks.count > 0)
    bookings.offsets, bookings.covering = np.cumsum([0, *room]), np.zeros(room.max() + 2, np.int64)
    bookings.entries = entries = np.zeros(room.sum(), BOOKING)
    earlier = (np.cumsum(counts) - counts)[taken["location"]]
    rows = bookings.offsets[taken["location"]] + np.arange(len(taken)) - earlier
    entries["begins"][rows], entries["ends"][rows] = taken["begins"], taken["ends"]
    entries["row"][rows] = -1


def propose(solution: Solution, index: int, stays: Stays | None) -> None:
    """Have a tour that is being loaded try these stays first."""
    bookings = solution.bookings
    bookings.is_proposed[index] = stays is not None and len(stays) < bookings.stays.shape[1]
    if stays is not None and bookings.is_proposed[index]:
        row = bookings.kept[index] ^ 1
        bookings.stays[row, : len(stays)], bookings.sizes[row] = stays, len(stays)


def book_all(solution: Solution) -> int:
    """Book docks for the changed tours. Returns an item that must leave the plan first, or -1."""
    if (index := booking.unbookable(solution)) < 0:
        return -1
    if (item := booking.most_pressing(solution.tours[index])) < 0:
        raise LockError(solution.tours[index].vehicle.index)
    return item


def stays_in(solution: Solution, index: int, best: bool) -> Stays | None:
    """Return a copy of a tour's stays: as committed, or in the `best` solution."""
    bookings = solution.bookings
    row = index if best else bookings.kept[index]
    table, sizes = (
        (bookings.best, bookings.best_sizes) if best else (bookings.stays, bookings.sizes)
    )
    return table[row, : sizes[row]].copy() if sizes[row] else None


def at_docks(tours: Iterable[Itinerary]) -> Stays:
    """Return those stays of some tours that take a dock."""
    stays = np.concatenate([np.zeros(0, STAY), *(t.stays for t in tours if t.stays is not None)])
    return stays[stays["location"] >= 0]


def as_stays(stays: Stays) -> Sequence[Stay]:
    """Return the kernels' records in the model's terms."""
    return [Stay(*row) for row in stays[["location", "begins", "ends"]].tolist()]


def stays_along(problem: Problem, route: Route) -> Stays | None:
    """Return the stays of a route as the checker times it, or None if it takes no dock."""
    line = line_of(problem, route)
    if not (docked := stays_of(line)):
        return None
    stays = np.array([(step.not_before, -1, 0.0, 0.0) for step in work_of(route)], STAY)
    stays["not_before"][0] = line.start
    for k, stay in docked.items():
        stays[k] = stay.begins, *stay
    return stays


def price_with_docks(change: Change, stays: Stays | None = None) -> float:
    """Time the tour that was priced last by its stays, or else around the problem's bookings."""
    solution, draft = change.solution, change.draft
    if not timing.needs_docks(draft):
        return draft.cost
    if not timing.begin_timing(solution, draft, True):
        return inf
    propose(solution, 0, stays)
    if solution.bookings.is_proposed[0]:
        timing.follow_row(solution, solution.bookings.kept[0] ^ 1)
    if solution.scratch.chosen.cost == inf:
        starts.find_timetable(solution)
    return timing.end_timing(solution, draft)


def docked_route(problem: Problem, change: Change, stays: Stays | None) -> Route | None:
    """Return the route of the tour that was priced last, pinned to its docks, if it has any."""
    solution, draft = change.solution, change.draft
    if not timing.needs_docks(draft) or price_with_docks(change, stays) == inf:
        return None
    timing.write_row(solution, 0)
    own = solution.bookings.stays[0, : draft.size - 1]
    docked = np.flatnonzero(own["location"] >= 0)
    route = as_priced(problem, solution.bookings.timed)
    return pinned_to(route, dict(zip(docked.tolist(), as_stays(own[docked]), strict=True)))
