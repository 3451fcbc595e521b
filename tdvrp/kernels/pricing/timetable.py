"""Drive a timetable: from a start and the places of the breaks to all of a tour's times.

Whichever scheduler has proposed it, a timetable is driven here and then judged by the rules. So a
price is always that of a schedule which can really be kept.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.rules.rule import pass_gate
from tdvrp.kernels.tour.legs import drive
from tdvrp.kernels.tour.scratch import LOADING, PLANNED, Timetable
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import next_opening, ready_at
from tdvrp.kernels.travel.arcs import parking


@linked
def follow_trail(tour: Tour, trail: int, loads: bool) -> bool:
    """Give the trial timetable the breaks that end at a step of the trail, if there is room."""
    trial, steps = tour.scratch.trial, tour.scratch.trail
    count, link = int(loads), trail
    while link >= 0:
        count, link = count + 1, int(steps[link].previous)
    if count > len(trial.pauses):
        return False
    trial.pause_count = count
    while trail >= 0:
        step, count = steps[trail], count - 1
        pause, trail = trial.pauses[count], int(step.previous)
        pause.rest, pause.gap, pause.ahead, pause.into = step.rest, step.gap, step.ahead, step.into
        pause.opens, pause.closes = step.opens, step.closes + tour.instance.grace
        pause.duration = tour.vehicle.breaks[step.rest].duration
    if loads:
        pause = trial.pauses[0]
        pause.rest, pause.gap, pause.ahead, pause.into = LOADING, 0, False, 0.0
        pause.opens, pause.closes, pause.duration = -inf, inf, tour.vehicle.loading
    return True


@inlined
def _is_next(tour: Tour, k: int, gap: int, ahead: bool, interrupts: bool) -> bool:
    trial = tour.scratch.trial
    if k == trial.pause_count:
        return False
    pause = trial.pauses[k]
    return pause.gap == gap and pause.ahead == ahead and (pause.into > 0.0) == interrupts


@linked
def _take(tour: Tour, k: int, clock: float) -> float:
    """The end of pause k, for a vehicle that is ready for it; infinite if it cannot be taken."""
    trial, pause, slip = tour.scratch.trial, tour.scratch.trial.pauses[k], tour.instance.slip
    if clock > pause.closes + slip or (pause.into > 0.0 and clock < pause.opens - slip):
        return inf
    pause.begins, pause.driven = max(clock, pause.opens), trial.driving
    trial.slack = min(trial.slack, pause.closes - clock + trial.waited)
    trial.waited += pause.begins - clock
    if pause.rest != LOADING and not tour.vehicle.breaks[pause.rest].paid:
        trial.unpaid += pause.duration
    return pause.begins + pause.duration


@inlined
def driving_time(tour: Tour, gap: int, clock: float) -> float:
    """Return how long the leg from a position takes, without parking, when leaving at `clock`."""
    here, there = tour.visits[gap].location, tour.visits[gap + 1].location
    return drive(tour, gap, PLANNED, clock) - clock - parking(tour.vehicle.network, here, there)


@inlined
def _cross_gap(tour: Tour, gap: int, clock: float, k: int) -> tuple[float, int]:
    """Drive a gap with its pauses. Returns when the next service can begin, and the next pause."""
    trial, done = tour.scratch.trial, 0.0
    while _is_next(tour, k, gap, False, False):
        clock, k = _take(tour, k, clock), k + 1
    trial.times[gap].departs = clock
    while clock < inf and done < 1.0:
        until = trial.pauses[k].into if _is_next(tour, k, gap, False, True) else 1.0
        spent = (until - done) * driving_time(tour, gap, clock)
        trial.driving += spent
        clock, done = clock + spent, until
        if done < 1.0:
            clock, k = _take(tour, k, clock), k + 1
    clock += parking(tour.vehicle.network, tour.visits[gap].location, tour.visits[gap + 1].location)
    while _is_next(tour, k, gap, True, False):
        clock, k = _take(tour, k, clock), k + 1
    return clock, k


@linked
def drive_timetable(tour: Tour) -> bool:
    """Fill in the trial timetable's times. Returns whether all windows are kept."""
    instance, trial, times = tour.instance, tour.scratch.trial, tour.scratch.trial.times
    trial.driving, trial.unpaid, trial.waited, trial.slack = 0.0, 0.0, 0.0, inf
    clock, k = max(trial.start, ready_at(tour, 0), times[0].not_before), 0
    times[0].begins, times[0].waited = clock, 0.0
    if trial.pause_count > 0 and trial.pauses[0].rest == LOADING:
        clock, k = _take(tour, 0, clock), 1
    times[0].ends = clock
    tour.scratch.ticks += 3 * tour.size
    for position in range(1, tour.size):
        arrives, k = _cross_gap(tour, position - 1, clock, k)
        action, time = action_at(tour, position), times[position]
        clock = max(arrives, ready_at(tour, position), time.not_before)
        if clock > action.closes + instance.slip:
            return False
        clock = time.begins = max(clock, next_opening(instance, action, clock - instance.slip))
        trial.slack = min(trial.slack, action.closes - arrives + trial.waited)
        time.waited = trial.waited = trial.waited + clock - arrives
        done = 0.0
        while _is_next(tour, k, position - 1, True, True):
            into = trial.pauses[k].into
            clock, done, k = _take(tour, k, clock + (into - done) * action.service), into, k + 1
        clock = time.ends = clock + (1.0 - done) * action.service
    trial.end = clock
    return True


@inlined
def clear_put_offs(tour: Tour) -> None:
    """Let the trial timetable begin each service as early as it can."""
    for position in range(tour.size):
        tour.scratch.trial.times[position].not_before = -inf


@linked
def price_timetable(tour: Tour) -> None:
    """Set the cost and the rank of the trial timetable, which has been driven."""
    vehicle, trial = tour.vehicle, tour.scratch.trial
    duration = trial.end - trial.start
    trial.cost = trial.rank = inf
    if duration <= vehicle.max_duration + 0.5 * tour.instance.slip:
        trial.cost = pass_gate(tour, vehicle.timetable_rules)
        trial.cost += running_cost(vehicle, duration, trial.unpaid, tour.length)
        trial.rank = trial.cost
        for k in range(trial.pause_count):
            if trial.pauses[k].rest != LOADING:
                trial.rank += vehicle.breaks[trial.pauses[k].rest].deterrent


@inlined
def copy_timetable(tour: Tour, source: Timetable, target: Timetable) -> None:
    """Copy what a scheduler chooses, and the totals. Times are kept only for put-offs."""
    target.cost, target.rank, target.driving = source.cost, source.rank, source.driving
    target.start, target.end, target.pause_count = source.start, source.end, source.pause_count
    for k in range(source.pause_count):
        target.pauses[k] = source.pauses[k]
    for position in range(tour.size if tour.vehicle.puts_off else 0):
        target.times[position] = source.times[position]


@linked
def judge_timetable(tour: Tour) -> None:
    """Price the trial timetable, which has been driven, and choose it if it is the best so far."""
    trial, chosen = tour.scratch.trial, tour.scratch.chosen
    price_timetable(tour)
    if trial.rank < chosen.rank - 1e-11 * abs(trial.rank):
        copy_timetable(tour, trial, chosen)
