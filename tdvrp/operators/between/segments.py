"""The paper's sequences: items whose pickups are contiguous in a tour, as are their deliveries."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.instance import STOCK, Instance
from tdvrp.kernels.solution.changes import Change, add, add_action, add_reversed
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.updates.assessment import summarise


class Stretch(Struct):
    """The positions `first` to `last` of a tour; none if first > last."""

    tour: int  # -1 for an action in no tour, which is then `first` and `last`
    first: int
    last: int
    backwards: bool
    entry: int  # locations, in the direction of travel
    exit: int


class Segment(Struct):
    """A sequence. `tail` has the deliveries of the pairs that `head` leaves open, if any."""

    head: Stretch
    tail: Stretch
    reversible: bool
    stock: int  # in the first dimension
    work: float  # within the stretches
    length: float


def new_segment() -> Segment:
    """Room for one sequence."""
    return Segment(head=Stretch(), tail=Stretch())


@inlined
def is_empty(stretch: Stretch) -> bool:
    """Whether it has no action."""
    return stretch.first > stretch.last


@inlined
def turn(stretch: Stretch) -> None:
    """Reverse the direction of travel."""
    stretch.entry, stretch.exit = stretch.exit, stretch.entry
    stretch.backwards = not stretch.backwards


@inlined
def action_in(solution: Solution, stretch: Stretch, position: int) -> int:
    """The action at one of the stretch's positions."""
    return position if stretch.tour < 0 else solution.tours[stretch.tour].visits[position].action


@inlined
def _mark(stretch: Stretch, tour: int, first: int, last: int) -> None:
    stretch.tour, stretch.first, stretch.last, stretch.backwards = tour, first, last, False


@linked
def select_nothing(segment: Segment, tour: int, gap: int) -> None:
    """The empty sequence after a position."""
    _mark(segment.head, tour, gap + 1, gap)
    _mark(segment.tail, tour, gap + 1, gap)
    segment.reversible, segment.stock, segment.work, segment.length = False, 0, 0.0, 0.0


@linked
def select_item(segment: Segment, instance: Instance, item: int) -> None:
    """An item by itself, whichever tour it may be in."""
    action, head, tail = instance.actions[item], segment.head, segment.tail
    select_nothing(segment, -1, item)
    head.first, head.entry, head.exit = item, action.location, action.location
    segment.stock = instance.sizes[item, 0] if action.kind == STOCK else 0
    if action.partner >= 0:
        _mark(tail, -1, action.partner, action.partner)
        tail.entry = tail.exit = instance.actions[action.partner].location


@linked
def select(segment: Segment, solution: Solution, tour: Tour, first: int, last: int) -> bool:
    """The items at the positions `first` to `last`. Returns whether they are a sequence."""
    if first <= first_gap(tour) or last > tour.size - 2:
        return False
    select_nothing(segment, tour.index, last)
    segment.reversible = first < last
    lowest, highest, outside = tour.size, 0, 0
    tour.scratch.ticks += 4 + last - first
    for position in range(first, last + 1):
        action = action_at(tour, position)
        if action.item < 0 or tour.instance.locked[action.item]:
            return False
        if action.partner >= 0:
            segment.reversible, other = False, solution.places[action.partner].position
            if not first <= other <= last:
                lowest, highest, outside = min(lowest, other), max(highest, other), outside + 1
    if outside > 0 and highest - lowest + 1 != outside:
        return False
    if not tour.summed:
        summarise(tour)
    if 0 < highest < first:
        first, last, lowest, highest = lowest, highest, first, last
    _include(segment, segment.head, tour, first, last)
    if outside > 0:
        _include(segment, segment.tail, tour, lowest, highest)
    return True


@inlined
def _include(segment: Segment, stretch: Stretch, tour: Tour, first: int, last: int) -> None:
    stretch.first, stretch.last = first, last
    stretch.entry, stretch.exit = tour.visits[first].location, tour.visits[last].location
    segment.stock += tour.delivered[last, 0] - tour.delivered[first - 1, 0]
    segment.work += tour.sums[last].work - tour.sums[first].work + action_at(tour, first).service
    segment.length += tour.sums[last].length - tour.sums[first].length


@linked
def add_stretch(change: Change, stretch: Stretch) -> None:
    """Add a stretch to a change, in its direction of travel."""
    if is_empty(stretch):
        return
    if stretch.tour < 0:
        add_action(change, stretch.first)
    elif stretch.backwards:
        add_reversed(change, change.solution.tours[stretch.tour], stretch.first, stretch.last)
    else:
        add(change, change.solution.tours[stretch.tour], stretch.first, stretch.last)


@linked
def add_rest(change: Change, tour: Tour, without: Segment, first: int, last: int) -> None:
    """Add the positions `first` to `last` of a tour, but for those of one of its sequences."""
    head, tail = without.head, without.tail
    add(change, tour, first, min(last, head.first - 1))
    add(change, tour, max(first, head.last + 1), min(last, tail.first - 1))
    add(change, tour, max(first, tail.last + 1), last)
