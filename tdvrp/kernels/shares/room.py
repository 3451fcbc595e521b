"""How much of a split item a place in a tour can take."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import COLLECT, STOCK, Vehicle
from tdvrp.kernels.shares.amounts import set_amount
from tdvrp.kernels.solution.changes import price
from tdvrp.kernels.solution.journal import limits_hours
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.steps import Walk


@inlined
def _holding(most: int, free: int, size: int, total: int) -> int:
    """Return `most`, or less if that much of an item of this `size` would need more than `free`."""
    return most if size == 0 else int(min(float(most), free * (total / size) + 0.5))


@inlined
def room_in_total(tour: Tour, group: int) -> int:
    """The further amount that fits a tour which tracks no loads."""
    splits = tour.instance.plan_rules.splits
    most = total = splits.terms[group].total
    for dimension in range(len(tour.total)):
        free = tour.vehicle.capacity[dimension] - tour.total[dimension]
        most = _holding(most, free, splits.sizes[group, dimension], total)
    return most


@linked
def room_for_more(tour: Tour, item: int) -> int:
    """By how much the loads allow a part to grow that is in this tour."""
    splits, group = tour.instance.plan_rules.splits, tour.instance.plan_rules.group[item]
    if not tour.vehicle.tracks_loads:
        return room_in_total(tour, group)
    action, first, last = tour.vehicle.actions[item], 0, 0
    for position in range(1, tour.size - 1):
        first = position if tour.visits[position].action == item else first
        last = position if tour.visits[position].action == action.partner else max(last, first)
    most = total = splits.terms[group].total
    for dimension in range(len(tour.total)):
        peak, capacity = 0, tour.vehicle.capacity[dimension]
        if action.kind == STOCK:
            peak = tour.peak_so_far[first - 1, dimension]
        elif action.kind == COLLECT:
            peak = tour.peak_to_come[first, dimension]
        for position in range(first, last):
            peak = max(peak, tour.load[position, dimension])
        most = _holding(most, capacity - peak, splits.sizes[group, dimension], total)
        free = capacity - tour.peak_to_come[last, dimension]
        most = _holding(most, free, splits.returns[group, dimension], total)
    return most


@inlined
def may_bind_otherwise(vehicle: Vehicle, grows: bool) -> bool:
    """Whether more than the capacity may limit an amount: time, a break's load or a user's rule."""
    return grows or vehicle.scheduled or vehicle.needs_prices


@linked
def passes(walk: Walk) -> bool:
    """Price the tour in `walk.trial`. Returns whether it keeps its rules and its driver's hours."""
    draft = walk.trial.draft
    if price(walk.trial) == inf:
        return False
    return (
        not limits_hours(walk.solution) or draft.lasts <= draft.scratch.longest[draft.vehicle.index]
    )


@linked
def most_that_passes(walk: Walk, item: int, low: int, high: int) -> int:
    """Bisect for the largest amount up to `high` with which the tour in `walk.trial` is feasible.

    It is with `low`. Those in between differ from that by whole units. The part is left with any.
    """
    solution = walk.solution
    rules = solution.instance.plan_rules
    unit, amount = rules.splits.terms[rules.group[item]].unit, high
    while amount > low:
        set_amount(solution, item, amount)
        if passes(walk):
            low = amount
        else:
            high = amount - 1
        amount = low + ((high - low) // unit + 1) // 2 * unit
    return low


@linked
def portion(walk: Walk, rest: int, room: int, parts: int) -> int:
    """How much of the `rest` to put where there is this `room`, so that more `parts` can take all.

    Returns 0 if no amount will do.
    """
    terms = walk.solution.instance.plan_rules.splits.terms[walk.solution.cuts.group]
    if room >= rest:
        return rest
    further = (rest - room + terms.largest - 1) // terms.largest
    amount = min(room, rest - further * terms.least) // terms.unit * terms.unit
    return amount if amount > 0 and rest - amount <= parts * terms.largest else 0
