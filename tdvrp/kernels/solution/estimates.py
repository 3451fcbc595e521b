"""A quick price for a change, from the state of the tours that its pieces come from."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT, DELIVERY, PICKUP, STOCK, Vehicle
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.tour.state import Tour, action_at, running_cost
from tdvrp.kernels.tour.timing import departure_after
from tdvrp.kernels.travel.arcs import arrival, length

LENIENCE = 1.05
"""An estimated duration up to this many times the limit is left to the exact price."""


@linked
def summarise(tour: Tour) -> None:
    """Make `tour.sums` and `tour.delivered` current."""
    if tour.summed:
        return
    sizes = tour.instance.sizes
    work = distance = 0.0
    open_pairs = 0
    for position in range(tour.size):
        action, total = action_at(tour, position), tour.sums[position]
        work += action.service
        open_pairs += int(action.kind == PICKUP) - int(action.kind == DELIVERY)
        total.work, total.length, total.open_pairs = work, distance, open_pairs
        work += tour.visits[position].leg
        distance += tour.visits[position].length
        for dimension in range(sizes.shape[1]):
            before = tour.delivered[position - 1, dimension] if position > 0 else 0
            size = sizes[action.item, dimension] if action.kind == STOCK else 0
            tour.delivered[position, dimension] = before + size
    tour.summed = True
    tour.scratch.ticks += tour.size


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


@inlined
def _cost(vehicle: Vehicle, duration: float, distance: float) -> float:
    if not duration <= LENIENCE * vehicle.max_duration or duration == inf:
        return inf
    return running_cost(vehicle, duration, distance) if distance <= vehicle.max_length else inf


@linked
def estimate(change: Change) -> float:
    """About what the tour would cost, to be compared with other tours' `estimate`.

    It is exact where times do not matter, and a lower bound under constant travel times. Infinity
    means that a window, the stock or a limit rules the tour out; any other value does not promise
    feasibility. A first piece that begins its tour and a last piece that ends its tour take
    constant time; so does any forward piece if times do not matter. Others are walked stop by stop.
    """
    solution, vehicle, network = change.solution, change.vehicle, change.vehicle.network
    if change.count == 0:
        return 0.0
    solution.scratch.ticks += 4 * change.count
    if not _stock_fits(change):
        return inf
    start, end = vehicle.actions[vehicle.start], vehicle.actions[vehicle.end]
    here, clock, planned = int(start.location), start.opens, start.opens
    work = distance = 0.0
    latest_start = start.closes
    for k in range(change.count):
        part, kept = change.parts[k], _keeps_state(change, k)
        tour = solution.tours[max(part.tour, 0)]
        if kept and k == 0 and part.first == 1:
            visit, total = tour.visits[part.last], tour.sums[part.last]
            here, clock, planned = int(visit.location), visit.earliest, visit.planned
            work, distance = total.work, total.length
            if vehicle.timed:
                latest_start = min(latest_start, _forced_start(tour, part.last))
            continue
        step = 1 if part.first <= part.last else -1
        for position in range(part.first, part.last + step, step):
            action = vehicle.actions[tour.visits[position].action if part.tour >= 0 else position]
            arrives = arrival(network, here, action.location, clock)
            leg = arrives - clock
            if network.form != CONSTANT and planned > clock:
                leg = arrival(network, here, action.location, planned) - planned
            distance += length(network, here, action.location)
            if kept and k == change.count - 1 and part.last == tour.size - 2:
                return _finish(tour, position, arrives, work + leg, distance, latest_start)
            if kept and not vehicle.timed:
                here = int(tour.visits[part.last].location)
                work += leg + action.service + tour.sums[part.last].work - tour.sums[position].work
                distance += tour.sums[part.last].length - tour.sums[position].length
                break
            here, clock = int(action.location), departure_after(solution.instance, action, arrives)
            if clock == inf:
                return inf
            latest_start = min(latest_start, action.closes - work - leg)
            work += leg + action.service
            planned = max(min(planned + leg, action.closes) + action.service, clock)
            solution.scratch.ticks += 2 if network.form == CONSTANT else 12
    arrives = arrival(network, here, end.location, clock)
    if vehicle.timed and arrives > end.closes:
        return inf
    planned = max(planned, clock)
    work += arrival(network, here, end.location, planned) - planned
    duration = max(work, arrives - min(latest_start, end.closes - work)) if vehicle.timed else work
    return _cost(vehicle, duration, distance + length(network, here, end.location))


@linked
def _finish(
    tour: Tour, position: int, arrives: float, work: float, distance: float, latest_start: float
) -> float:
    """The estimate for a tour that reaches a position of `tour` and follows it to the end."""
    visit, last, total = tour.visits[position], tour.visits[tour.size - 1], tour.sums[position]
    latest_start = min(latest_start, visit.latest - work)
    duration = work + action_at(tour, position).service + tour.sums[tour.size - 1].work - total.work
    if tour.vehicle.timed:
        if arrives > visit.latest:
            return inf
        earliest_end = max(arrives + last.busy - visit.busy, _forced_end(tour, position))
        duration = max(duration, earliest_end - latest_start)
    return _cost(tour.vehicle, duration, distance + tour.sums[tour.size - 1].length - total.length)
