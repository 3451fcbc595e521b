"""A log in shared memory, through which the searches on one machine take a single walk together.

Each tries steps on a copy of the plan. It posts one that it accepts, unless that clashes with a
step that another has posted meanwhile, and between steps it carries out those of the others
(optimistic concurrency, after Kung and Robinson).

Nobody holds a lock, so a search that stalls or dies holds up no other. The log is a ring, and a
seal shows whether a notice has been overwritten. A search that finds one so walks on alone.
"""

from numba import int64, uint64

from tdvrp.kernels.atomics import acquire, compare_and_swap, fetch_add
from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.notices import AUTHOR, CLAIMS, LENGTH, SEAL, Notice, carry_out, clash, write_down
from tdvrp.kernels.solution import Solution
from tdvrp.kernels.struct import Ints, Struct

PLACE_BITS = 22
"""An entry of the index is a notice's number, and in these lowest bits its place in the ring."""


class Bulletin(Struct):
    """The arrays are shared, and the rest is one search's own."""

    written: Ints  # one word: how many the ring has taken
    index: Ints  # by a notice's number, modulo its length
    ring: Ints  # with room for a whole notice beyond `circumference`
    circumference: int
    is_open: bool
    unread: int  # the number of the next notice; it starts above all that the index holds
    author: int
    inbox: Notice
    outbox: Notice


@linked
def post(bulletin: Bulletin, solution: Solution) -> bool:
    """Tell the others of the changes since the last commit. If False, they must be undone."""
    outbox, number, place = bulletin.outbox, bulletin.unread, -1
    write_down(outbox, solution)
    outbox.words[AUTHOR] = bulletin.author
    while outbox.words[CLAIMS] > 0 and bulletin.is_open:
        slot = number % len(bulletin.index)
        entry = acquire(bulletin.index, slot)
        if entry >> PLACE_BITS >= number:
            if _fetch_foreign(bulletin, number, entry) and clash(outbox, bulletin.inbox):
                return False
            number += 1
            continue
        place = _deposit(bulletin) if place < 0 else place
        bulletin.ring[place + SEAL] = _seal(outbox, number)
        if compare_and_swap(bulletin.index, slot, entry, number << PLACE_BITS | place):
            break
    return True


@linked
def receive(bulletin: Bulletin, solution: Solution) -> bool:
    """Carry out the next step of another search, if there is one. The caller commits it."""
    while bulletin.is_open:
        number = bulletin.unread
        entry = acquire(bulletin.index, number % len(bulletin.index))
        if entry >> PLACE_BITS < number:
            break
        bulletin.unread += 1
        if _fetch_foreign(bulletin, number, entry):
            carry_out(bulletin.inbox, solution)
            return True
    return False


@inlined
def _deposit(bulletin: Bulletin) -> int:
    words, ring = bulletin.outbox.words, bulletin.ring
    place = fetch_add(bulletin.written, 0, words[LENGTH]) % bulletin.circumference
    for k in range(uint64(words[LENGTH])):
        ring[uint64(place) + k] = words[k]
    return place


@linked
def _fetch_foreign(bulletin: Bulletin, number: int, entry: int) -> bool:
    """Copy a notice to the inbox. Returns whether it is whole, and by another search."""
    words, ring, place = bulletin.inbox.words, bulletin.ring, entry & (1 << PLACE_BITS) - 1
    length = min(max(ring[place + LENGTH], LENGTH + 1), len(words))
    for k in range(uint64(length)):
        words[k] = ring[uint64(place) + k]
    bulletin.is_open = words[LENGTH] == length and words[SEAL] == _seal(bulletin.inbox, number)
    return bulletin.is_open and words[AUTHOR] != bulletin.author


@inlined
def _seal(notice: Notice, number: int) -> int:
    seal, words = uint64(number), notice.words
    for k in range(uint64(SEAL + 1), uint64(words[LENGTH])):
        seal += uint64(words[k]) * (k + k + uint64(1))
    return int(int64(seal))
