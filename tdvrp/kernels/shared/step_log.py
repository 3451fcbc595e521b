"""A log in shared memory, through which the searches on one machine take a single walk together.

Each tries steps on a copy of the plan. It posts one that it accepts, unless that conflicts with a
step that another has posted meanwhile, and between steps it carries out those of the others
(optimistic concurrency, after Kung and Robinson). A step that conflicted gets a second try
(`retaking`).

Nobody holds a lock, so a search that stalls or dies holds up no other. The log is a ring, so the
writers can overtake a slow reader, even while it copies an entry. It therefore reads each word
once, into a buffer of its own, and uses the copy only if the checksum fits. Otherwise it closes its
log and walks on alone.

The order of the steps is left to chance, unless the searches take `turns`.
"""

from numpy import int64, uint64

from tdvrp.kernels.compiler.atomics import acquire, compare_and_swap, fetch_add, load, store
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.shared.log_entries import (
    AUTHOR,
    CHECKSUM,
    CLAIMS,
    LENGTH,
    STAMP,
    LogEntry,
    apply_entry,
    conflict,
    write_entry,
)
from tdvrp.kernels.shared.retaking import Rewiring, remember
from tdvrp.kernels.shared.turns import Turns, await_turn
from tdvrp.kernels.solution.journal import Solution

PLACE_BITS = 22
"""A word of the index is an entry's number, and in these lowest bits its place in the ring."""


class StepLog(Struct):
    """The arrays are shared, and the rest is one search's own."""

    written: Ints  # one word: how many the ring has taken
    index: Ints  # by an entry's number, modulo its length
    ring: Ints  # with room for a whole entry beyond `circumference`
    circumference: int
    is_open: bool
    unread: int  # the number of the next entry; it starts above all that the index holds
    author: int
    inbox: LogEntry
    outbox: LogEntry
    turns: Turns
    posts: int  # steps that it has tried to post,
    clashes: int  # and those of them that it had to give up
    clashed: Rewiring  # the last step that it had to undo


@linked
def post(log: StepLog, solution: Solution) -> bool:
    """Tell the others of the changes since the last commit. If False, they must be undone."""
    outbox, number, place = log.outbox, log.unread, -1
    write_entry(outbox, solution)
    outbox.words[AUTHOR], outbox.words[STAMP] = log.author, log.turns.stamp
    if outbox.words[CLAIMS] > 0:
        log.is_open, log.posts = await_turn(log.turns), log.posts + 1
    while outbox.words[CLAIMS] > 0 and log.is_open:
        slot = number % len(log.index)
        word = acquire(log.index, slot)
        if word >> PLACE_BITS >= number:
            if _fetch_foreign(log, number, word) and conflict(outbox, log.inbox):
                log.clashes += 1
                remember(log.clashed, solution)
                return False
            number += 1
            continue
        place = _copy_to_ring(log) if place < 0 else place
        store(log.ring, place + CHECKSUM, _checksum(outbox, number))
        if compare_and_swap(log.index, slot, word, number << PLACE_BITS | place):
            break
    return True


@linked
def receive(log: StepLog, solution: Solution) -> bool:
    """Carry out the next step of another search, if there is one. The caller commits it."""
    while log.is_open:
        number = log.unread
        word = acquire(log.index, number % len(log.index))
        if word >> PLACE_BITS < number:
            break
        if load(log.ring, _place(word) + STAMP) > log.turns.horizon:
            break
        log.unread += 1
        if _fetch_foreign(log, number, word):
            apply_entry(log.inbox, solution)
            return True
    return False


@inlined
def _place(word: int) -> int:
    return word & (1 << PLACE_BITS) - 1


@inlined
def _copy_to_ring(log: StepLog) -> int:
    words, ring = log.outbox.words, log.ring
    place = fetch_add(log.written, 0, words[LENGTH]) % log.circumference
    for k in range(words[LENGTH]):
        store(ring, place + k, words[k])
    return place


@linked
def _fetch_foreign(log: StepLog, number: int, word: int) -> bool:
    """Copy an entry to the inbox. Returns whether it is whole, and by another search."""
    words, ring, place = log.inbox.words, log.ring, _place(word)
    length = min(max(load(ring, place + LENGTH), LENGTH + 1), len(words))
    for k in range(length):
        words[k] = load(ring, place + k)
    log.is_open = words[LENGTH] == length and words[CHECKSUM] == _checksum(log.inbox, number)
    return log.is_open and words[AUTHOR] != log.author


@inlined
def _checksum(entry: LogEntry, number: int) -> int:
    checksum, words = uint64(number), entry.words
    for k in range(uint64(CHECKSUM + 1), uint64(words[LENGTH])):
        checksum += uint64(words[k]) * (k + k + uint64(1))
    return int(int64(checksum))
