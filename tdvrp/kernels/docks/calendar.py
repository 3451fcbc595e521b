"""When a location has a dock free. Only the number of vehicles counts, not which dock each has."""

from math import inf

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.solution.journal import Solution


@linked
def _collect(solution: Solution, location: int, begins: float, ends: float) -> int:
    """List in `covering` the bookings that hold and overlap a time, and drop obsolete ones."""
    bookings, slip = solution.bookings, solution.instance.slip
    first, found, k = bookings.offsets[location], 0, 0
    while k < bookings.counts[location]:
        entry = bookings.entries[first + k]
        holds = entry.row < 0 or bookings.active[entry.row >> 1] == entry.row
        may_hold = holds or bookings.kept[entry.row >> 1] == entry.row
        if entry.row >= 0 and not (may_hold and bookings.stamps[entry.row] == entry.stamp):
            bookings.counts[location] -= 1
            bookings.entries[first + k] = bookings.entries[first + bookings.counts[location]]
            continue
        if holds and entry.begins < ends - slip and entry.ends > begins + slip:
            bookings.covering[found] = first + k
            found += 1
        k += 1
    solution.scratch.ticks += 2 + k // 2
    return found


@linked
def _full_time(solution: Solution, location: int, begins: float, ends: float) -> bool:
    """Whether all docks are taken at some moment of a time.

    If so, `covering` begins with the two bookings of that moment that begin last and end first.
    """
    bookings, slip = solution.bookings, solution.instance.slip
    docks = solution.instance.plan_rules.docks.count[location]
    found, entries = _collect(solution, location, begins, ends), bookings.entries
    for k in range(found if found >= docks else 0):
        latest = soonest = bookings.covering[k]
        moment, present = entries[latest].begins, 0
        for other in bookings.covering[:found]:
            if entries[other].begins <= moment < entries[other].ends - slip:
                soonest = other if entries[other].ends < entries[soonest].ends else soonest
                present += 1
        solution.scratch.ticks += found // 2
        if present >= docks:
            bookings.covering[0], bookings.covering[1] = latest, soonest
            return True
    return False


@linked
def next_free(solution: Solution, location: int, begins: float, duration: float) -> float:
    """Return the first time from `begins` on at which a stay finds a dock. Notes a `blocker`."""
    bookings = solution.bookings
    while _full_time(solution, location, begins, begins + duration):
        row = bookings.entries[bookings.covering[solution.scratch.ticks & 1]].row  # either one
        if row >= 0 and bookings.blocker < 0:
            bookings.blocker = row >> 1
        begins = bookings.entries[bookings.covering[1]].ends
    return begins


@linked
def last_free(solution: Solution, location: int, begins: float, duration: float) -> float:
    """Return the last time up to `begins` at which a stay finds a dock."""
    bookings = solution.bookings
    while begins > -inf and _full_time(solution, location, begins, begins + duration):
        begins = bookings.entries[bookings.covering[0]].begins - duration
    return begins


@linked
def enter(solution: Solution, row: int) -> None:
    """Book the stays of a row, in place of what that row had booked before."""
    bookings = solution.bookings
    bookings.stamps[row] += 1
    bookings.active[row >> 1] = row
    for position in range(bookings.sizes[row]):
        stay = bookings.stays[row, position]
        if stay.location >= 0:
            first, room = bookings.offsets[stay.location], bookings.offsets[stay.location + 1]
            if first + bookings.counts[stay.location] == room:
                _collect(solution, stay.location, 0.0, 0.0)
            entry = bookings.entries[first + bookings.counts[stay.location]]
            entry.begins, entry.ends = stay.begins, stay.ends
            entry.row, entry.stamp = row, bookings.stamps[row]
            bookings.counts[stay.location] += 1


@linked
def restore(solution: Solution) -> None:
    """Take back the bookings of a step that was not committed."""
    bookings = solution.bookings
    for index in bookings.changed[: bookings.changed_count]:
        bookings.active[index], bookings.is_changed[index] = bookings.kept[index], False
    bookings.changed_count = 0


@linked
def release(solution: Solution, index: int) -> None:
    """Free the docks of a tour, until it is booked anew or `restore` is called."""
    bookings = solution.bookings
    bookings.active[index] = -1
    if not bookings.is_changed[index]:
        bookings.is_changed[index] = True
        bookings.changed[bookings.changed_count] = index
        bookings.changed_count += 1
