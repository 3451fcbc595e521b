"""Pass the times of loose actions on along their links, until all fit each other.

An action that can start no earlier raises the lower bounds of its partners, which may delay their
tours and the linked actions in those. Leaving later never arrives earlier, so this ends at the
earliest times that keep all links. Tours that wait for each other in a ring are
given up after a few rounds. Latest times are passed on in the same way.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.links.bounds import begins, bound, is_loose, noise, update
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour

FEW_CHANGES, MANY_CHANGES = 4, 60
"""How often one action's bounds may change: after an insertion, and after all were loosened."""


@inlined
def notice(solution: Solution, action: int) -> None:
    """Have a loose action tell its partners its times."""
    pins, slot = solution.pins, solution.instance.links.slot[action]
    if not pins.is_waiting[slot]:
        pins.is_waiting[slot] = True
        pins.waiting[(pins.first_waiting + pins.waiting_count) % len(pins.waiting)] = action
        pins.waiting_count += 1


@linked
def notice_tour(solution: Solution, tour: Tour, first: int, last: int) -> None:
    """Notice the loose actions at these positions."""
    for position in range(first, last + 1):
        if is_loose(solution, tour.visits[position].action):
            notice(solution, tour.visits[position].action)
    solution.scratch.ticks += (last - first) // 2 + 1


@linked
def notice_all(solution: Solution) -> None:
    """Notice all loose actions."""
    links, pins = solution.instance.links, solution.pins
    for k in range(pins.loose_count):
        for slot in range(links.offsets[pins.loose[k]], links.offsets[pins.loose[k] + 1]):
            notice(solution, links.actions[slot])


@linked
def spread(solution: Solution, most: int, ceiling: float, backwards: bool) -> bool:
    """Pass on the times of all noticed actions. Returns False if some tour is then late.

    It gives up once an action has changed `most` times, or the drift has passed `ceiling`. Served
    actions get upper bounds only `backwards`, and those then rule out any further lateness too.
    """
    pins, links, fits = solution.pins, solution.instance.links, True
    pins.round += 1
    while pins.waiting_count > 0:
        action = pins.waiting[pins.first_waiting]
        pins.first_waiting = (pins.first_waiting + 1) % len(pins.waiting)
        pins.waiting_count -= 1
        pins.is_waiting[links.slot[action]] = False
        fits = fits and _tell(solution, action, most, backwards) and solution.drift <= ceiling
    return fits


@inlined
def _latest(solution: Solution, action: int, backwards: bool) -> float:
    place, closes = solution.places[action], solution.instance.actions[action].closes
    if place.tour < 0:
        return closes
    tour = solution.tours[place.tour]
    leeway = 0.0 if backwards else tour.vehicle.leeway
    return min(tour.visits[place.position].latest + leeway, closes)


@inlined
def _tell(solution: Solution, action: int, most: int, backwards: bool) -> bool:
    links, pins, slack = solution.instance.links, solution.pins, noise(solution)
    early, late = begins(solution, action), _latest(solution, action, backwards)
    is_served, slot = solution.places[action].tour >= 0, links.slot[action]
    if not is_served and late < early:  # it will find no place
        return True
    solution.scratch.ticks += 3
    for row in range(links.first_lag[slot], links.first_lag[slot + 1]):
        lag = links.lags[row]
        low, high = early + lag.least, max(late, early) + lag.most + 2 * slack
        if solution.places[lag.other].tour >= 0:
            if not is_served:
                continue
            high = max(high, begins(solution, lag.other) + slack) if backwards else inf
        elif not (is_served or links.whole[links.set[solution.instance.actions[action].item]]):
            continue
        if low > pins.low[lag.other] + slack or high < pins.high[lag.other] - slack:
            if not narrow(solution, lag.other, low, high, most):
                return False
    return True


@linked
def narrow(solution: Solution, action: int, low: float, high: float, most: int) -> bool:
    """Narrow the bounds of a loose action, and notice all whose times may change by that."""
    pins, place, slack = solution.pins, solution.places[action], noise(solution)
    is_later = low > begins(solution, action) + slack
    is_sooner = high < _latest(solution, action, True) - slack
    if not bound(solution, action, max(low, pins.low[action]), min(high, pins.high[action])):
        return False
    if not (is_later or is_sooner):
        return True
    slot = solution.instance.links.slot[action]
    pins.changes[slot] = pins.changes[slot] + 1 if pins.changed_in[slot] == pins.round else 1
    pins.changed_in[slot] = pins.round
    if place.tour < 0:
        if pins.changes[slot] <= most:
            notice(solution, action)
        return True
    tour, position = solution.tours[place.tour], place.position
    if pins.changes[slot] > most or not update(solution, tour, position, position):
        return False
    first, last = 1 if is_sooner else position, tour.size - 2 if is_later else position
    notice_tour(solution, tour, first, last)
    return True
