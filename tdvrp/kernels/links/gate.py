"""Linked items are served all or none, pinned at times that fit, and perhaps by other vehicles."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.links.bounds import noise
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def is_same_vehicle(solution: Solution, tour: int, vehicle: int, other: int) -> bool:
    """Whether a tour of this type, or -1 for a new one, has the vehicle of the tour `other`."""
    driver = solution.instance.links.driver
    is_one = driver[vehicle] >= 0 and driver[vehicle] == driver[solution.tours[other].vehicle.index]
    return tour == other or is_one


@linked
def is_beside_partner(solution: Solution, item: int, tour: int, vehicle: int) -> bool:
    """Whether in this tour, an item would share its vehicle with one that must be apart."""
    links, count = solution.instance.links, solution.instance.item_count
    for action in range(item, 2 * count, count):
        slot = links.slot[action]
        for row in range(links.first_lag[max(slot, 0)], links.first_lag[slot + 1]):
            other = solution.places[links.lags[row].other].tour
            if links.lags[row].apart and other >= 0:
                if is_same_vehicle(solution, tour, vehicle, other):
                    return True
    return False


@linked
def is_mistimed(solution: Solution, action: int) -> bool:
    """Whether a served action has no pin, or one that does not fit a served partner's."""
    links, pins, slack = solution.instance.links, solution.pins, 8 * noise(solution)
    if not pins.high[action] - pins.low[action] <= slack:
        return True
    for row in range(links.first_lag[links.slot[action]], links.first_lag[links.slot[action] + 1]):
        lag = links.lags[row]
        gap = pins.low[lag.other] - pins.low[action]
        if is_served(solution, lag.other) and not lag.least - slack <= gap <= lag.most + slack:
            return True
    return False


@linked
def is_partly_served(solution: Solution, number: int) -> bool:
    """Whether a set that is served all or none has both served and unserved items."""
    links, served = solution.instance.links, 0
    for slot in range(links.offsets[number], links.offsets[number + 1]):
        served += is_served(solution, links.actions[slot])
    return links.whole[number] and 0 < served < links.offsets[number + 1] - links.offsets[number]


@linked
def _offender_in(solution: Solution, number: int) -> int:
    """Return a served item that breaks a link of this set: a locked one only if no other does."""
    instance, links = solution.instance, solution.instance.links
    is_partial, found = is_partly_served(solution, number), -1
    for slot in range(links.offsets[number], links.offsets[number + 1]):
        action = links.actions[slot]
        item, tour = instance.actions[action].item, solution.places[action].tour
        if tour >= 0 and (found < 0 or instance.locked[found]):
            vehicle = solution.tours[tour].vehicle.index
            is_wrong = is_partial or is_mistimed(solution, action)
            found = item if is_wrong or is_beside_partner(solution, item, tour, vehicle) else found
    solution.scratch.ticks += 3 * (links.offsets[number + 1] - links.offsets[number])
    return found


@inlined
def _offender_beside(solution: Solution, item: int) -> int:
    links, pins = solution.instance.links, solution.pins
    number = links.set[item] if item >= 0 else -1
    if number < 0 or pins.changed_in[links.offsets[number]] == pins.round:
        return -1
    pins.changed_in[links.offsets[number]] = pins.round
    return _offender_in(solution, number)


@linked
def unlinked_item(solution: Solution) -> float:
    """Return a served item that breaks a link, among those that have changed; or else -1."""
    solution.pins.round += 1
    for k in range(solution.noted_count):
        found = _offender_beside(solution, solution.noted[k])
        if found >= 0:
            return float(found)
    for k in range(solution.pins.trail_size):
        action = solution.instance.actions[solution.pins.trail[k].action]
        found = _offender_beside(solution, action.item)
        if found >= 0:
            return float(found)
    return -1.0
