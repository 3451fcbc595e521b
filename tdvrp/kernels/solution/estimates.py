"""A quick price for a change, from the state of the tours that its pieces come from."""

from math import inf, isnan

from tdvrp.kernels.compiler.addresses import call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT, STOCK, Action
from tdvrp.kernels.rules.clock.deadlines import delay_cost, fee_and_due
from tdvrp.kernels.rules.clock.wages import likely_wages
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.rules.road.tolls import planned_toll, toll
from tdvrp.kernels.rules.stops.stop_limit import balance_cost
from tdvrp.kernels.rules.stops.territories import riding_cost
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.updates.assessment import summarise

LENIENCE = 1.05
"""An estimated duration up to this many times the limit is left to the exact price."""


@inlined
def _stock_fits(change: Change) -> bool:
    """Also summarises the tours that the change draws on."""
    solution, vehicle = change.solution, change.vehicle
    for dimension in range(len(vehicle.capacity)):
        stock = 0
        for k in range(change.count):
            part = change.parts[k]
            if part.tour >= 0:
                tour = solution.tours[part.tour]
                if not tour.summed:
                    summarise(tour)
                stock += tour.delivered[max(part.first, part.last), dimension]
                stock -= tour.delivered[min(part.first, part.last) - 1, dimension]
            elif vehicle.actions[part.first].kind == STOCK:
                stock += solution.instance.sizes[part.first, dimension]
        if stock > vehicle.capacity[dimension] and vehicle.reload < 0:
            return False
    return True


@inlined
def _keeps_state(change: Change, k: int) -> bool:
    """Whether part k is a forward piece of a tour of the same vehicle type."""
    part = change.parts[k]
    if part.tour < 0 or part.first > part.last:
        return False
    return change.solution.tours[part.tour].vehicle.index == change.vehicle.index


@inlined
def _forced_end(tour: Tour, position: int) -> float:
    """The end that a wait at `position` or later forces on the tour, however early it comes."""
    before, last = tour.visits[position - 1], tour.visits[tour.size - 1]
    unhindered = before.earliest + last.busy - before.busy - action_at(tour, position - 1).service
    return last.earliest if last.earliest > unhindered + tour.instance.nudge else -inf


@inlined
def _forced_start(tour: Tour, position: int) -> float:
    """The start that a deadline at `position` or earlier forces on the tour."""
    first, after = tour.visits[0], tour.visits[position + 1]
    needed = first.remaining - after.remaining - action_at(tour, position + 1).service
    return first.latest if first.latest < after.latest - needed - tour.instance.nudge else inf


@linked
def estimate(change: Change) -> float:
    """About what the tour would cost, to be compared with other tours' `estimate`.

    It is exact where times do not matter, and a lower bound under constant travel times. Infinity
    means that a window, the stock or a limit rules the tour out; any other value does not promise
    feasibility. A first piece that begins its tour and a last piece that ends its tour take
    constant time; so does any forward piece if times do not matter. Others are walked stop by stop.
    The tour is taken to need the same breaks as that of its first piece. In a search with tour
    trees, the duration is then taken from those, and is exact.
    """
    solution, vehicle, sketch = change.solution, change.vehicle, change.solution.scratch.sketch
    if change.count == 0:
        return 0.0
    solution.scratch.ticks += 4 * change.count
    if not _stock_fits(change):
        return inf
    _set_out(change)
    for k in range(change.count):
        part, kept = change.parts[k], _keeps_state(change, k)
        tour = solution.tours[max(part.tour, 0)]
        if kept and k == 0 and part.first == 1:
            _follow_head(tour, part.last)
            continue
        step = 1 if part.first <= part.last else -1
        for position in range(part.first, part.last + step, step):
            index = tour.visits[position].action if part.tour >= 0 else position
            arrives = _drive_to(change, vehicle.actions[index])
            if kept and k == change.count - 1 and part.last == tour.size - 2:
                return _follow_tail(change, tour, position, arrives)
            if kept and not vehicle.timed:
                sketch.here = tour.visits[part.last].location
                _add_between(tour, position, part.last)
                break
            if not _serve(change, index, arrives):
                return inf
    end = vehicle.actions[vehicle.end]
    arrives = _drive_to(change, end)
    if vehicle.timed and arrives > end.closes + sketch.paused:
        return inf
    sketch.latest_start = min(sketch.latest_start, end.closes - sketch.work)
    return _cost(change, arrives)


@inlined
def _set_out(change: Change) -> None:
    vehicle, sketch = change.vehicle, change.solution.scratch.sketch
    start = vehicle.actions[vehicle.start]
    sketch.here, sketch.clock, sketch.planned = start.location, start.opens, start.opens
    sketch.latest_start = start.closes
    sketch.work = sketch.length = sketch.fees = sketch.paused = sketch.owed = sketch.unpaid = 0.0
    if change.parts[0].tour >= 0 and (vehicle.scheduled or vehicle.has_battery):
        model = change.solution.tours[change.parts[0].tour]
        sketch.owed, sketch.unpaid = model.paused, model.unpaid


@inlined
def _follow_head(tour: Tour, position: int) -> None:
    sketch, visit, total = tour.scratch.sketch, tour.visits[position], tour.sums[position]
    sketch.here, sketch.clock, sketch.planned = visit.location, visit.earliest, visit.planned
    sketch.work, sketch.length = total.work + total.paused, total.length
    sketch.fees, sketch.paused = total.fees, total.paused
    if tour.vehicle.timed:
        sketch.latest_start = min(sketch.latest_start, _forced_start(tour, position))


@inlined
def _drive_to(change: Change, action: Action) -> float:
    """Add the leg to an action. Returns the earliest arrival."""
    vehicle, network, sketch = (
        change.vehicle,
        change.vehicle.network,
        change.solution.scratch.sketch,
    )
    arrives = arrival(network, sketch.here, action.location, sketch.clock)
    leg = arrives - sketch.clock
    if network.form != CONSTANT and sketch.planned > sketch.clock:
        leg = arrival(network, sketch.here, action.location, sketch.planned) - sketch.planned
    sketch.fees += toll(vehicle, sketch.here, action.location, sketch.planned)
    sketch.length += length(network, sketch.here, action.location)
    sketch.here, sketch.work, sketch.planned = (
        action.location,
        sketch.work + leg,
        sketch.planned + leg,
    )
    return arrives


@inlined
def _serve(change: Change, index: int, arrives: float) -> bool:
    """Add a service. Returns whether it may be in time, if need be by putting off the breaks."""
    solution, action = change.solution, change.vehicle.actions[index]
    sketch = solution.scratch.sketch
    if action.closes < arrives <= action.closes + sketch.paused:
        arrives = action.closes
    sketch.clock = departure_after(solution.instance, action, arrives)
    if sketch.clock == inf:
        return False
    fee, due = fee_and_due(solution.instance, action, sketch.clock - action.service)
    sketch.fees += fee + riding_cost(change.vehicle, index)
    sketch.latest_start = min(sketch.latest_start, due - sketch.work)
    sketch.work += action.service
    sketch.planned = max(min(sketch.planned, due) + action.service, sketch.clock)
    solution.scratch.ticks += 2 if change.vehicle.network.form == CONSTANT else 12
    return True


@inlined
def _add_between(tour: Tour, first: int, last: int) -> None:
    """Add a tour's sums from the arrival at one position to the departure from another."""
    sketch, one, other = tour.scratch.sketch, tour.sums[first], tour.sums[last]
    sketch.work += action_at(tour, first).service + other.work - one.work
    sketch.length += other.length - one.length
    if tour.vehicle.scheduled or tour.vehicle.surcharged:
        sketch.work += other.paused - one.paused
        sketch.paused += other.paused - one.paused
        sketch.fees += other.fees - tour.sums[first - 1].fees - planned_toll(tour, first - 1)


@linked
def _follow_tail(change: Change, tour: Tour, position: int, arrives: float) -> float:
    """The estimate for a tour that reaches a position of `tour` and follows it to the end."""
    sketch, visit, last = tour.scratch.sketch, tour.visits[position], tour.visits[tour.size - 1]
    work, latest = sketch.work, visit.latest
    _add_between(tour, position, tour.size - 1)
    if not tour.vehicle.timed:
        return _cost(change, 0.0)
    # Breaks that neither end has fall in between, and one that both have is taken once.
    missing = sketch.owed - sketch.paused
    arrives, work, sketch.work = arrives + missing, work + missing, sketch.work + missing
    sketch.paused = sketch.owed
    may_reach_later = sketch.owed > 0.0 and tour.vehicle.several_windows  # with other breaks
    if arrives > latest + tour.vehicle.leeway + sketch.owed and not may_reach_later:
        return inf
    if arrives > latest:
        fees = delay_cost(tour, position, arrives, inf) if tour.vehicle.leeway > 0.0 else inf
        if fees == inf and sketch.owed == 0.0:
            return inf
        # Where only other places for the breaks can help, the delay counts as work.
        sketch.fees += fees if fees < inf else tour.vehicle.time_rate * (arrives - latest)
        latest = arrives + tour.scratch.slack if fees < inf else arrives
    sketch.latest_start = min(sketch.latest_start, latest - work)
    return _cost(change, max(arrives + last.busy - visit.busy, _forced_end(tour, position)))


@linked
def _cost(change: Change, end: float) -> float:
    """Return the cost of the finished sketch, which ends no earlier than the given time."""
    vehicle, sketch = change.vehicle, change.solution.scratch.sketch
    duration = sketch.work + sketch.owed - sketch.paused
    if vehicle.timed:
        duration = max(duration, end - sketch.latest_start)
    if change.solution.forest and duration < inf:
        exact = call_with(change.solution.time_change, change.solution.forest, change)
        if exact > vehicle.max_duration:
            return inf
        duration = duration if isnan(exact) else exact
    if not duration <= LENIENCE * vehicle.max_duration + sketch.owed or duration == inf:
        return inf
    if sketch.length > vehicle.max_length:
        return inf
    cost = running_cost(vehicle, duration, sketch.unpaid, sketch.length) + sketch.fees
    if vehicle.surcharged:
        stops = 0
        for k in range(change.count):
            stops += abs(change.parts[k].last - change.parts[k].first) + 1
        cost += likely_wages(vehicle, duration, sketch.latest_start, end)
        cost += balance_cost(vehicle, stops)
    return cost
