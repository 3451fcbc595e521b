"""Give a tour of the search the timetable with which it is returned.

The kernels' optimal scheduler finds it for most tours. Where a tour has rules which that scheduler
does not know, the checker then looks for a better start and for the least put-offs, as it does for
`check retime=true`.
"""

import numpy as np

from tdvrp.checker.timing.preference import SAME_COST, same_time
from tdvrp.checker.tours import retimed
from tdvrp.kernels.instance import CHARGE, COLLECT, DELIVERY, PICKUP, RELOAD, STOCK
from tdvrp.kernels.pricing.price import price_tour_optimally
from tdvrp.kernels.pricing.scheduler import is_beyond_pieces
from tdvrp.kernels.pricing.time_to_spare import leave_time_to_spare
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour
from tdvrp.model.packing.breaks import break_order
from tdvrp.model.plan import Route
from tdvrp.model.problem import Action, Problem, Step
from tdvrp.model.rules.waits import may_put_off

_ACTIONS: dict[int, Action] = {
    STOCK: "delivery",
    DELIVERY: "delivery",
    PICKUP: "pickup",
    COLLECT: "pickup",
    CHARGE: "charge",
}
_ALLOWANCE = 500_000  # ticks for each stop, after which the optimal scheduler gives up


def best_timed(problem: Problem, draft: Tour) -> Route:
    """Return the route of the tour that was priced last, with its best timetable."""
    scratch = draft.scratch
    if scratch.charger:
        from tdvrp.kernels.charging.allocation import with_charges

        draft = with_charges(draft)
    usual, scratch.allowance = scratch.allowance, _ALLOWANCE * draft.size
    is_best = _schedule(problem, draft)
    while scratch.overflowed:
        scratch.grow()
        is_best = _schedule(problem, draft)
    scratch.allowance = usual
    route = as_priced(problem, draft)
    return route if is_best else retimed(problem, route)


def as_searched(problem: Problem, draft: Tour) -> Route:
    """Return the route of the tour that was priced last, with that price's charges and times."""
    if draft.instance.tiny and draft.vehicle.scheduled:  # a known price leaves no timetable
        price_tour_optimally(draft)
    if draft.scratch.charger:
        from tdvrp.kernels.charging.allocation import with_charges

        draft = with_charges(draft, patient=False)
    return as_priced(problem, draft)


def as_priced(problem: Problem, draft: Tour) -> Route:
    """Return the route of the tour that was priced last, with the timetable of that price."""
    vehicle, timetable = draft.vehicle, draft.scratch.chosen
    gaps = _breaks_by_gap(problem, draft)
    actions = vehicle.actions[draft.visits["action"][1 : draft.size - 1]]
    carried = (problem.items[item] for item in actions["item"].tolist() if item >= 0)
    puts_off = vehicle.puts_off and may_put_off(problem.vehicles[vehicle.index], carried)
    steps, times, pins = gaps[0], timetable.times, _pins(draft)
    for position, (kind, item) in enumerate(actions[["kind", "item"]].tolist(), 1):
        step = Step("reload") if kind == RELOAD else Step(_ACTIONS[kind], item)
        if kind == CHARGE:
            charge = actions[position - 1]
            station = vehicle.battery.stations.tolist().index(charge["location"])
            step = step._replace(index=station, lasts=float(charge["service"]))
        may_be_put_off = puts_off and kind in (PICKUP, RELOAD)
        if may_be_put_off and times["waited"][position] > times["waited"][position - 1]:
            step = step._replace(not_before=float(times["begins"][position]))
        if position in pins:
            step = step._replace(not_before=pins[position], not_after=pins[position])
        steps += [step, *gaps[position]]
    return Route(vehicle.index, steps, draft.start)


def _pins(draft: Tour) -> dict[int, float]:
    """Return the times of the tour's pinned stops, by position."""
    instance, numbers = draft.instance, draft.visits["action"][: draft.size]
    if not instance.links.count:
        return {}
    actions = draft.vehicle.actions[numbers]
    pinned = (instance.links.slot[numbers] >= 0) & (
        actions["closes"] - actions["opens"] <= instance.slip
    )
    return {k: float(actions["opens"][k]) for k in np.flatnonzero(pinned).tolist()}


def _schedule(problem: Problem, draft: Tour) -> bool:
    """Choose the tour's timetable in the kernels. Return whether it is known to be the best."""
    vehicle, scratch = draft.vehicle, draft.scratch
    scratch.cut_short = False
    if vehicle.scheduled:
        price_tour_optimally(draft)
        taken = scratch.chosen.pauses["rest"][: scratch.chosen.pause_count]
        if scratch.cut_short or (taken >= vehicle.unmoved).any() or is_beyond_pieces(draft):
            return False
    if vehicle.overtime_rate < 0 and vehicle.min_paid > vehicle.overtime_after:
        return False  # a longer tour can be cheaper, as overtime replaces hours of `min_paid`
    if vehicle.timed and not problem.benchmark and (vehicle.scheduled or not vehicle.fixed_start):
        leave_time_to_spare(draft, SAME_COST, same_time(problem))
    return True


def _breaks_by_gap(problem: Problem, draft: Tour) -> list[list[Step]]:
    vehicle, timetable = draft.vehicle, draft.scratch.chosen
    order = break_order(problem.vehicles[vehicle.index])
    gaps: list[list[Step]] = [[] for _ in range(draft.size - 1)]
    pauses = timetable.pauses[: timetable.pause_count * vehicle.scheduled]
    for gap, rest, ahead, into, opens in pauses[["gap", "rest", "ahead", "into", "opens"]].tolist():
        if rest != LOADING:
            moved = rest >= vehicle.unmoved
            index = order[vehicle.breaks["original"][rest] if moved else rest]
            not_before = opens if rest >= vehicle.windowed else -np.inf
            gaps[gap].append(Step("break", index, ahead, into, not_before, moved))
    return gaps
