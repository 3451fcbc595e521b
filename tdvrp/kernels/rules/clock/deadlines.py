"""The price of lateness: deadline costs in steps, and a price for each minute.

A tour's estimate has the fees of its earliest schedule, which no start can avoid. Each service is
then `due` when its fee would next rise, and the tour's latest times keep to that. So a place that
fits them adds no lateness elsewhere, and for one that does not, `delay_cost` adds up what it adds.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import (
    Action,
    Instance,
    Vehicle,
)
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.rules.rule import CLOCK, KernelRule
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import departure_after, window_row

_STEPS = 6  # the most fees that are weighed against waiting


@inlined
def fee_and_due(instance: Instance, action: Action, begins: float) -> tuple[float, float]:
    """What a service pays for starting at this time, and until when it would pay no more."""
    if action.penalty_count == 0:
        return 0.0, action.closes
    time = begins - instance.slip
    window = instance.windows[window_row(instance, action, time)]
    fee, due, deadline = 0.0, inf, window.deadline + instance.grace
    for row in range(action.first_penalty, action.first_penalty + action.penalty_count):
        step = instance.deadline_costs[row]
        if time > deadline + step.time:
            fee = step.value
        elif step.value > fee:
            due = deadline + step.time
            break
    if window.late_rate > 0.0:
        fee += window.late_rate * max(begins - window.deadline, 0.0)
        due = min(due, deadline)
    if action.window_count > 1 and fee == 0.0:  # a later window is as good
        last = instance.windows[action.first_window + action.window_count - 1]
        return 0.0, max(min(due + last.deadline - window.deadline, last.closes), begins)
    return fee, max(min(due, window.closes), begins)


@inlined
def late_fee(instance: Instance, action: Action, begins: float) -> float:
    """What a service pays for starting at this time."""
    return fee_and_due(instance, action, begins)[0]


@inlined
def fee_sets_in(instance: Instance, action: Action, begins: float) -> float:
    """Return when lateness begins to cost in the window in which a service starts at this time."""
    window = instance.windows[window_row(instance, action, begins - instance.slip)]
    offset = instance.deadline_costs[action.first_penalty].time
    return window.deadline + (min(offset, 0.0) if window.late_rate > 0.0 else offset)


@inlined
def may_be_late(vehicle: Vehicle, action: Action, leaves: float) -> bool:
    """A quick test. If False, a service that ends by this time pays nothing and is due the same."""
    is_near = leaves - action.service > action.closes - vehicle.leeway
    return (is_near | (action.window_count > 1)) & (action.penalty_count > 0)


@linked
def earliest_fees(tour: Tour) -> float:
    """What the tour's earliest schedule pays."""
    vehicle, visits, total = tour.vehicle, tour.visits, 0.0
    for position in range(1, tour.size - 1):
        action, leaves = vehicle.actions[visits[position].action], visits[position].earliest
        if may_be_late(vehicle, action, leaves):
            total += late_fee(tour.instance, action, leaves - action.service)
    tour.scratch.ticks += tour.size // 2
    return total


@inlined
def least_delay_cost(vehicle: Vehicle, delay: float) -> float:
    """A lower bound for being this much after a time that is due. It does not branch."""
    cost = vehicle.least_late_fee + vehicle.least_late_rate * min(delay, vehicle.leeway)
    return either(delay > 0.0, cost, 0.0)


@linked
def delay_cost(tour: Tour, position: int, arrives: float, enough: float) -> float:
    """The fees that an arrival after a position's latest time adds, or some value above `enough`.

    It is infinite if a window is missed. Legs are taken to last as in the earliest schedule.
    """
    instance, visits, actions = tour.instance, tour.visits, tour.vehicle.actions
    total, slack, first = 0.0, inf, position
    while arrives > visits[position].latest:
        visit = visits[position]
        action = actions[visit.action]
        leaves = departure_after(instance, action, arrives)
        if leaves == inf or total > enough:
            return inf
        fee, due = fee_and_due(instance, action, leaves - action.service)
        total += fee - late_fee(instance, action, visit.earliest - action.service)
        slack, position = min(slack, due - arrives), position + 1
        arrives = leaves + visits[position].busy - visit.busy - action.service
    tour.scratch.slack = min(slack, visits[position].latest - arrives)
    tour.scratch.ticks += 2 * (position - first)
    return total


@inlined
def _fees_after(tour: Tour, delay: float) -> tuple[float, float, int]:
    """The trial's fees if it starts later, and the next delay and stop at which one rises."""
    times, fees, rises, stop = tour.scratch.trial.times, 0.0, inf, 0
    for position in range(1, tour.size - 1):
        time, action = times[position], action_at(tour, position)
        fee, due = fee_and_due(tour.instance, action, time.begins + max(delay - time.waited, 0.0))
        fees, until = fees + fee, due - time.begins + time.waited
        if delay + tour.instance.nudge < until < rises:
            rises, stop = until, position
    tour.scratch.ticks += 2 * tour.size
    return fees, rises, stop


@linked
def best_delay(tour: Tour, most: float) -> float:
    """How much later the trial timetable had best start, to wait less at the price of lateness.

    If that makes a service just due, its position is left in `scratch.stack[0]`, and otherwise 0.
    """
    trial, vehicle, scratch = tour.scratch.trial, tour.vehicle, tour.scratch
    duration = trial.end - trial.start
    best, least, delay, stop = 0.0, inf, 0.0, 0
    for turn in range(_STEPS + 1):
        cost = _fees_after(tour, delay)[0] + running_cost(
            vehicle, duration - delay, trial.unpaid, 0.0
        )
        if cost < least and duration - delay <= vehicle.max_duration:
            best, least, scratch.stack[0] = delay, cost, stop
        if delay == most or cost - vehicle.time_rate * (most - delay) > least:
            break
        _, delay, stop = _fees_after(tour, delay + tour.instance.nudge)
        if delay >= most or turn == _STEPS - 1:
            delay, stop = most, 0
    return best


@linked
def costs(tour: Tour) -> float:
    times, total = tour.scratch.trial.times, 0.0
    for position in range(1, tour.size - 1):
        total += late_fee(tour.instance, action_at(tour, position), times[position].begins)
    tour.scratch.ticks += tour.size
    return total


RULE = KernelRule(lambda instance, _: len(instance.deadline_costs), costs, CLOCK)
