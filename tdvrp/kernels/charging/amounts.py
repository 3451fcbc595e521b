"""How long each charge takes, once the stations are chosen."""

from math import inf

from tdvrp.kernels.battery import SLIP
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CHARGE, RELOAD
from tdvrp.kernels.rules.clock.loading import loading_time
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import departure_after, latest_arrival, ready_at
from tdvrp.kernels.travel.arcs import arrival, is_free, latest_departure, length, step_value


@inlined
def _next_position(charger: Charger, k: int) -> int:
    """Return the position of the charge after the k-th, or else of the end."""
    return charger.charges[k + 1].position if k + 1 < charger.count else charger.tour.size - 1


@inlined
def _km_after(charger: Charger, k: int) -> float:
    """Return the km from charge k, or for -1 from the start, to the next one."""
    total = 0.0
    for gap in range(charger.charges[k].position if k >= 0 else 0, _next_position(charger, k)):
        total += charger.km[gap]
    return total


@linked
def charge_late(charger: Charger, first: int, level: float) -> float:
    """Let the charges from `first` on take the least that reaches the next, and return their sum.

    The vehicle leaves the charge before those with this `level`.
    """
    battery, total = charger.tour.vehicle.battery, 0.0
    level = max(level - _km_after(charger, first - 1), min(level, 0.0))
    for k in range(first, charger.count):
        charge, needed = charger.charges[k], _km_after(charger, k)
        wanted = battery.full if battery.fills else min(needed, battery.full)
        charge.duration = max((wanted - level) * battery.pace - charge.shared, 0.0)
        level = min(level + (charge.duration + charge.shared) / battery.pace, battery.full)
        level = max(level - needed, 0.0)
        total += charge.duration
    return total


@linked
def charge_early(charger: Charger, last: int) -> bool:
    """Let the charges up to `last` take over what they can. Returns whether that one does."""
    battery, spare = charger.tour.vehicle.battery, 0.0
    level = battery.at_start
    charge_late(charger, 0, level)
    for k in range(last + 1):
        level = _level_after(charger, k, level)
        spare = min((battery.full - level) * battery.pace, charge_late(charger, k + 1, level))
        level = _lengthen(charger, k, level, spare)
    return spare > charger.tour.instance.nudge


@inlined
def _level_after(charger: Charger, k: int, level: float) -> float:
    """Return the level with which charge k is left, from that with which the one before is."""
    battery, charge = charger.tour.vehicle.battery, charger.charges[k]
    level = max(level - _km_after(charger, k - 1), min(level, 0.0))
    return min(level + (charge.duration + charge.shared) / battery.pace, battery.full)


@inlined
def _lengthen(charger: Charger, k: int, level: float, time: float) -> float:
    """Add time to charge k, which is left with this level, and return its new level."""
    charger.charges[k].duration += time
    level += time / charger.tour.vehicle.battery.pace
    charge_late(charger, k + 1, level)
    return level


@linked
def charge_in_waits(charger: Charger, start: float) -> bool:
    """Move charging to earlier stations, as far as waits take up the time. Returns whether it did.

    The tour begins at `start`. Breaks count only where they are taken at a station.
    """
    copy, battery = charger.tour, charger.tour.vehicle.battery
    clock = max(start, ready_at(copy, 0)) + loading_time(copy)
    clock = _reach(copy, 0, charger.charges[0].position, clock)
    level, has_moved = battery.at_start, False
    for k in range(charger.count - 1):
        charge, following = charger.charges[k], _next_position(charger, k)
        level, ends = _level_after(charger, k, level), clock + charge.duration
        leaves, closes, resting = ends, inf, 0.0
        if charge.rest >= 0:
            rest = copy.vehicle.breaks[charge.rest]
            is_timed = charge.rest < copy.vehicle.windowed
            resting, closes = rest.duration, rest.closes if is_timed else inf
            leaves = (max(ends, rest.opens) if is_timed else ends) + resting
        clock = _reach(copy, charge.position, following, leaves)
        if clock == inf:
            break
        spare = min(_leave_by(copy, charge.position, following, clock) - resting, closes) - ends
        spare = min(
            spare, (battery.full - level) * battery.pace, charge_late(charger, k + 1, level)
        )
        if spare > copy.instance.nudge:
            level, has_moved = _lengthen(charger, k, level, spare - 0.5 * copy.instance.nudge), True
    copy.scratch.ticks += 4 * copy.size
    return has_moved


@inlined
def _reach(tour: Tour, first: int, last: int, clock: float) -> float:
    """Return the arrival at one position after leaving another; infinite if a stop is missed."""
    visits = tour.visits
    for position in range(first + 1, last + 1):
        if clock < inf:
            here, there = visits[position - 1].location, visits[position].location
            clock = max(arrival(tour.vehicle.network, here, there, clock), ready_at(tour, position))
        if position < last:
            clock = departure_after(tour.instance, action_at(tour, position), clock)
    return clock


@inlined
def _leave_by(tour: Tour, first: int, last: int, clock: float) -> float:
    """Return the latest departure from one position that reaches another by this time."""
    visits = tour.visits
    for position in range(last, first, -1):
        if position < last:
            clock = latest_arrival(tour.instance, action_at(tour, position), clock)
        here, there = visits[position - 1].location, visits[position].location
        clock = latest_departure(tour.vehicle.network, here, there, clock)
    return clock


@inlined
def km_as_driven(tour: Tour, gap: int) -> float:
    """Return the length of a leg under the trial timetable."""
    network, here, there = tour.vehicle.network, tour.visits[gap], tour.visits[gap + 1]
    if len(network.length_steps.offsets) == 0 or is_free(network, here.location, there.location):
        return length(network, here.location, there.location)
    departs = tour.scratch.trial.times[gap].departs
    return step_value(network, network.length_steps, here.location, there.location, departs)


@linked
def keeps_range(tour: Tour) -> float:
    """The rule of a copy's timetable: the breaks and distances are as its charges need them."""
    battery, trial = tour.vehicle.battery, tour.scratch.trial
    level, k, slip = battery.at_start, 0, 10 * SLIP
    for gap in range(tour.size - 1):
        action, following, rested = action_at(tour, gap), action_at(tour, gap + 1), 0.0
        is_same_place = action.location == following.location
        while k < trial.pause_count and trial.pauses[k].gap == gap:
            pause, k = trial.pauses[k], k + 1
            if pause.into == 0.0 and (is_same_place or not pause.ahead):
                rested += pause.duration
        if action.kind == CHARGE:
            rested += following.service if following.kind == RELOAD and is_same_place else 0.0
            level = min(level + (action.service + rested) / battery.pace, battery.full)
            if battery.fills and level < battery.full - slip:
                return inf
        km = km_as_driven(tour, gap)
        level -= km
        if km > 0.0 and level < -slip:
            return inf
    tour.scratch.ticks += tour.size
    return 0.0
