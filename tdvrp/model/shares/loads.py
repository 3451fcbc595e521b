"""How much of a split item a vehicle can take at once, and so how many parts it needs."""

from collections.abc import Iterator
from math import ceil, inf

from tdvrp.model.parts.quantities import Service
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.rules.skills import refusal
from tdvrp.model.shares.terms import MOST_PARTS, Terms


def load_limit(vehicle: Vehicle, item: Item, terms: Terms) -> int:
    """Return the most of the item that the empty vehicle holds, or 0 if that is too little."""
    whole, most = item.part or item, float(terms.due)
    for name, amount in (*whole.size.items(), *whole.returns.items()):
        if amount > 0:
            most = min(most, vehicle.capacity.get(name, inf) / amount * terms.total + 0.5)
    return int(most) if most >= min(terms.least, terms.due) else 0


def carriers(problem: Problem, item: Item, terms: Terms) -> Iterator[tuple[Vehicle, int]]:
    """Yield each vehicle type that can take some of the item, with its `load_limit`."""
    for vehicle in problem.vehicles:
        if vehicle.count != 0 and not refusal(item, vehicle):
            if limit := load_limit(vehicle, item, terms):
                yield vehicle, limit


def trip_count(vehicle: Vehicle, item: Item) -> float:
    """Return how many loads of the item all vehicles of a type can carry, if time is no limit."""
    count = inf if vehicle.count is None else vehicle.count
    if item.pickup is not None and item.delivery is not None:
        return inf
    reloads = vehicle.reload.limit if vehicle.reload else 0
    return inf if reloads is None else count * (1 + reloads)


def likely_parts(problem: Problem, item: Item, terms: Terms) -> int:
    """Return how many visits the item takes if the smaller vehicles serve it, within reason."""
    loads = sorted(
        (_in_time(vehicle, item, terms, limit), trip_count(vehicle, item))
        for vehicle, limit in carriers(problem, item, terms)
    )
    count, rest = 0.0, float(terms.due)
    for load, trips in loads:
        used = min(trips, ceil(rest / load))
        count, rest = count + used, max(rest - used * load, 0.0)
    fewest = ceil(terms.due / loads[-1][0]) if loads else 1
    return int(min(max(count, 1), 10 * fewest + 10, MOST_PARTS))


def _in_time(vehicle: Vehicle, item: Item, terms: Terms, limit: int) -> int:
    """Return the limit in whole units, and cut to what half a tour's time is enough to handle."""
    size, services = (item.part or item).size, (item.pickup_service, item.delivery_service)
    time = sum(each.time_for(size) - each.base for each in services if isinstance(each, Service))
    if time := time * vehicle.service_factor:
        longest = min(vehicle.shift[1] - vehicle.shift[0], vehicle.max_duration)
        limit = int(min(limit, 0.5 * longest / time * terms.total))
    return limit if limit == terms.due else max(limit // terms.unit * terms.unit, terms.least)


def equal_parts(problem: Problem, item: Item, terms: Terms) -> list[int]:
    """Return the fewest nearly equal amounts that the largest vehicle can take, in time too."""
    loads = (
        _in_time(vehicle, item, terms, most) for vehicle, most in carriers(problem, item, terms)
    )
    count = ceil(terms.due / max(loads, default=terms.due))
    count = max(min(count, terms.most_visits, terms.due // terms.least), 1)
    units, rest = divmod(terms.due, terms.unit)
    amounts = [(units + k) // count * terms.unit for k in range(count)]
    return [*amounts[:0:-1], amounts[0] + rest]
