"""Put single actions into a tour and take them out, updating no more state than changes."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.rules.cargo.capacity import carry
from tdvrp.kernels.solution.journal import Solution, enrol, is_served, note
from tdvrp.kernels.tour.pauses import close_gap, drop_pauses, open_gap
from tdvrp.kernels.tour.state import Tour, action_at, first_gap, put
from tdvrp.kernels.updates.assessment import add_up, reassess
from tdvrp.kernels.updates.loads import restow
from tdvrp.kernels.updates.timing import connect, plan_next, replan, retime


@linked
def clear(tour: Tour, vehicle: Vehicle) -> None:
    """Make a tour the empty one of a vehicle."""
    tour.vehicle, tour.size = vehicle, 2
    put(tour, 0, vehicle.start)
    put(tour, 1, vehicle.end)
    restow(tour)
    for position in range(2):
        visit, action = tour.visits[position], action_at(tour, position)
        visit.earliest = visit.planned = action.opens
        visit.latest = action.closes
        visit.leg = visit.length = visit.busy = visit.remaining = 0.0
    drop_pauses(tour)
    tour.work = tour.driving = tour.length = tour.duration = tour.idle = 0.0
    tour.late_fees = tour.running = tour.estimate = tour.cost = 0.0
    tour.start, tour.priced, tour.summed = tour.visits[0].earliest, True, False


@linked
def rebuild(tour: Tour) -> bool:
    """Work out all state from the actions, without pauses. Returns whether loads and times fit."""
    tour.priced, tour.work, tour.late_fees = False, 0.0, 0.0
    drop_pauses(tour)
    if not restow(tour) or not retime(tour, 0, tour.size - 1):
        return False
    first = tour.visits[0]
    replan(tour, max(first.earliest, min(tour.start, first.latest)))
    return tour.vehicle.timed or retime(tour, 0, 0)


@linked
def splice(tour: Tour, position: int, action: int) -> None:
    """Put an action after a position, and measure its two legs."""
    visits = tour.visits
    open_gap(tour, position, tour.vehicle.actions[action])
    for later in range(tour.size, position + 1, -1):
        visits[later] = visits[later - 1]
    tour.size += 1
    put(tour, position + 1, action)
    here, new = visits[position], visits[position + 1]
    work, length = tour.work - here.leg, tour.length - here.length
    driving = tour.driving - here.leg
    connect(tour, position)
    plan_next(tour, position)
    connect(tour, position + 1)
    tour.work = work + here.leg + action_at(tour, position + 1).service + new.leg
    tour.driving, tour.length = driving + here.leg + new.leg, length + here.length + new.length


@linked
def unsplice(tour: Tour, position: int) -> None:
    """Take out the action at a position, and measure the leg in its place."""
    close_gap(tour, position)
    tour.size -= 1
    for later in range(position, tour.size):
        tour.visits[later] = tour.visits[later + 1]
    connect(tour, position - 1)


@inlined
def release(solution: Solution, item: int) -> None:
    """Mark a served item to be taken out. `touch` its tour once before, and `sweep` it after."""
    tour = solution.tours[solution.places[item].tour]
    note(solution, item)
    solution.places[item].tour = solution.places[solution.instance.item_count + item].tour = -1
    if not tour.vehicle.tracks_loads:
        carry(tour, item, -1)


@inlined
def is_idle_reload(tour: Tour, position: int, previous: int) -> bool:
    """Whether a reload at `position` would follow the action `previous` for no purpose."""
    vehicle = tour.vehicle
    if position <= first_gap(tour):
        return False
    at_depot = vehicle.actions[vehicle.start].location == vehicle.actions[vehicle.reload].location
    if previous == vehicle.start:
        return at_depot and not vehicle.restocks
    return previous == vehicle.reload


@linked
def sweep(solution: Solution, tour: Tour) -> bool:
    """Close the gaps of released items, and drop empty trips.

    Returns whether the windows can still be met: without the triangle inequality they may not.
    """
    visits, vehicle = tour.visits, tour.vehicle
    size, first, last = 1, tour.size, 0
    for position in range(1, tour.size):
        action = visits[position].action
        if action == vehicle.end:
            if visits[size - 1].action == vehicle.reload and size - 1 > first_gap(tour):
                size -= 1
                close_gap(tour, size)
                first, last = min(first, size), size
            keep = True
        elif action == vehicle.reload:
            keep = not is_idle_reload(tour, size, visits[size - 1].action)
        else:
            keep = is_served(solution, action)
        if not keep:
            close_gap(tour, size)
            first, last = min(first, size), size
            continue
        if size < position:
            visits[size] = visits[position]
            if size == last:
                connect(tour, size - 1)
        size += 1
    tour.size = size
    tour.scratch.ticks += size
    in_time = True
    if size == 2:
        clear(tour, vehicle)
    else:
        add_up(tour)
        if vehicle.tracks_loads:
            in_time = restow(tour)
        in_time = in_time and retime(tour, min(first, last), max(last - 1, 0))
        reassess(tour)
    enrol(solution, tour, first)
    return in_time
