"""The bounds of linked actions: writing them into the windows, and taking them back."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.solution.journal import Solution, enrol, touch
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.assessment import reassess
from tdvrp.kernels.updates.timing import retime

_NEVER = -1e15  # closes a window that no arrival meets


@inlined
def noise(solution: Solution) -> float:
    """Return the difference up to which two times count as equal."""
    return solution.instance.slip / 8


@inlined
def is_loose(solution: Solution, action: int) -> bool:
    """Whether an action is linked, and has no pin at present."""
    instance = solution.instance
    if instance.links.slot[action] < 0:
        return False
    return solution.pins.is_loose[instance.links.set[instance.actions[action].item]]


@inlined
def begins(solution: Solution, action: int) -> float:
    """Return the earliest start of an action: in its tour, or else by its bounds."""
    place = solution.places[action]
    if place.tour < 0:
        return solution.instance.actions[action].opens
    tour = solution.tours[place.tour]
    return tour.visits[place.position].earliest - tour.vehicle.actions[action].service


@linked
def write(solution: Solution, action: int, low: float, high: float) -> None:
    """Make an action's windows its own, as far as they lie within these bounds."""
    instance, links, pins = solution.instance, solution.instance.links, solution.pins
    pins.low[action], pins.high[action] = low, high
    free, slack = links.free[links.slot[action]], noise(solution)
    first, last = int(free.first_window), free.first_window + free.window_count - 1
    opens, closes = max(free.opens, low), min(free.closes, high)
    if first <= last:
        while first < last and links.closes[first] < low - slack:
            first += 1
        while first < last and links.opens[last] > high:
            last -= 1
        opens, closes = max(links.opens[first], opens), min(links.closes[last], closes)
    opens, closes = (min(opens, closes), closes) if opens <= closes + slack else (opens, _NEVER)
    for row in range(first, last + 1):
        window = instance.windows[row]
        window.closes = min(links.closes[row], closes)
        window.opens = min(max(links.opens[row], opens), max(window.closes, opens - slack))
    for index in pins.tables:
        own = instance.vehicles[index].actions[action]
        own.opens, own.closes = opens, closes
        own.first_window, own.window_count = first, last + 1 - first
    solution.scratch.ticks += 2 + len(pins.tables)


@inlined
def bound(solution: Solution, action: int, low: float, high: float) -> bool:
    """Change an action's bounds under the journal, if that has room. Its tour is not updated."""
    pins = solution.pins
    if pins.trail_size == len(pins.trail):
        return False
    entry = pins.trail[pins.trail_size]
    entry.action, entry.low, entry.high = action, pins.low[action], pins.high[action]
    pins.trail_size += 1
    write(solution, action, low, high)
    return True


@linked
def update(solution: Solution, tour: Tour, first: int, last: int) -> bool:
    """Update a tour after the bounds at these positions have changed. Returns if it is in time."""
    touch(solution, tour)
    in_time = retime(tour, first, last)
    reassess(tour)
    enrol(solution, tour, tour.size)
    return in_time


@inlined
def update_once(solution: Solution, action: int) -> bool:
    """Update the whole tour of an action, unless it has none or that was done in this round."""
    index, pins = solution.places[action].tour, solution.pins
    if index < 0 or pins.marks[index] == pins.round:
        return True
    pins.marks[index] = pins.round
    return update(solution, solution.tours[index], 0, solution.tours[index].size - 1)


@inlined
def _unwind(solution: Solution, mark: int) -> None:
    pins = solution.pins
    while pins.trail_size > mark:
        pins.trail_size -= 1
        entry = pins.trail[pins.trail_size]
        write(solution, entry.action, entry.low, entry.high)


@linked
def roll_back(solution: Solution, mark: int) -> bool:
    """Take back the bounds since the trail had this size. Returns if all tours are in time."""
    pins, in_time = solution.pins, True
    end = pins.trail_size
    _unwind(solution, mark)
    pins.round += 1
    for k in range(mark, end):
        in_time &= update_once(solution, pins.trail[k].action)
    return in_time


@inlined
def forget_loose(solution: Solution) -> None:
    """Note that no set is loose any more."""
    pins = solution.pins
    for k in range(pins.loose_count):
        pins.is_loose[pins.loose[k]] = False
    pins.loose_count = 0


@linked
def restore(solution: Solution) -> float:
    """Go back to the pins of the last commit. The journal restores the tours."""
    _unwind(solution, 0)
    forget_loose(solution)
    return 0.0


@linked
def write_all(solution: Solution) -> None:
    """Pin each linked action at its `low`, or free it if that is not finite."""
    for action in solution.instance.links.actions:
        low = solution.pins.low[action]
        if abs(low) < inf:
            write(solution, action, low, low + 4 * noise(solution))
        else:
            write(solution, action, -inf, inf)
