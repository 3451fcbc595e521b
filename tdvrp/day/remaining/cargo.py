"""The cargo of a vehicle under way, as items that are tied to it.

Its tour begins with locked stops that take no time. The first is a marker, which makes sure that
the tour is driven home even if no work is left, and takes back the returns that are aboard. The
others pick up what it has picked up before, and whatever only rides along: collections, failed
deliveries and cancelled orders. Stock that is still to be delivered stays stock, and is listed in
`SoFar.aboard`.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from tdvrp.day.past.cargo import exchanged, returns_after, reweighed
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.ledger import Ledger
from tdvrp.day.past.stops import Task, moment, task_of
from tdvrp.model.plan import Stop
from tdvrp.model.problem import Amounts, Item, Problem, Vehicle
from tdvrp.model.rules.ride import has_ride_limit, ride_limit

FILLER = re.compile(r"⟨(?:carries (?P<cargo>.*?) on|starts) .*?⟩")
"""The ids of the items that only restate what is aboard."""


@dataclass(frozen=True)
class Loaded:
    """A `vehicle` whose `opening` stops only restate what is aboard.

    `due` are the problem's items that it has to deliver, and `fillers` the items that stand for the
    marker and for what rides along. The stock `in_turn` must be delivered as it was planned.
    """

    vehicle: Vehicle
    due: Sequence[Item]
    fillers: Sequence[Item]
    opening: Sequence[Task]
    in_turn: Sequence[str]


def load(ledger: Ledger, kind: Vehicle, vehicle: Vehicle, past: Past) -> Loaded:
    """Give `vehicle`, which is under way and of the type `kind`, the cargo of its past."""
    problem = ledger.problem
    items = {n: problem.items[ledger.indices[n]] for n in past.aboard if n in ledger.indices}
    items = _at_peace(problem, items)
    failed = {stop.item for stop in past.stops if stop.outcome == "failed"}
    due = {n: item for n, item in items.items() if item.delivery is not None and n not in failed}
    picked_up = {stop.item for stop in past.stops if stop.action == "pickup"}
    stock = [name for name, item in due.items() if item.pickup is None and name not in picked_up]
    order = sorted(items, key=lambda name: name in due)  # what only rides along is stowed below
    returns = _returns(ledger, past, items)
    cancelled = _cancelled(problem, vehicle, past, items, returns)
    if any(rest.empty for rest in vehicle.breaks):  # stock is no passenger, and neither are returns
        idle = [items[n] for n in order if n not in due and n not in picked_up]
        idle = [item for item in idle if all(item.category not in p for p in problem.incompatible)]
        if picked_up.isdisjoint(past.aboard.keys() - items.keys()):
            idle, cancelled = [*idle, *cancelled], []
        for item in idle:
            returns = exchanged(returns, {}, item.size)
        order = [name for name in order if items[name] not in idle]
    as_pairs, in_turn = _stowage(vehicle, [*(c.id for c in cancelled), *order], stock, due)

    marker = Item(_filler_id(vehicle, "starts"), delivery=vehicle.start, vehicles=[vehicle.id])
    marker = replace(marker, delivery_window=[(-inf, vehicle.shift[0] + moment(problem.hour))])
    marker = replace(marker, returns=returns)
    pickups, owed = list(cancelled), []
    for name in order:
        if name not in due:
            pickups.append(_riding_along(problem, vehicle, items[name]))
            continue
        ridden = past.last.departure - past.aboard[name]
        owed.append(_aboard(problem, kind, vehicle, due[name], ridden))
        if name not in stock or as_pairs:
            owed[-1] = _picked_up_here(problem, vehicle, owed[-1])
            pickups.append(owed[-1])
    fillers = [marker, *(item for item in pickups if item.delivery is None)]
    opening = [("delivery", marker.id), *(("pickup", item.id) for item in pickups)]
    assert vehicle.so_far is not None
    vehicle = replace(
        vehicle,
        first_stops=opening,
        max_stops=None if vehicle.max_stops is None else vehicle.max_stops + len(opening),
        capacity=_holding(vehicle, [*owed, *fillers], returns),
        so_far=replace(vehicle.so_far, aboard=frozenset([marker.id, *(() if as_pairs else stock)])),
    )
    return Loaded(vehicle, owed, fillers, opening, stock if in_turn else ())


def tasks_of(stops: Sequence[Stop]) -> list[Task]:
    """Return the pickups, deliveries and reloads among these stops."""
    return [task_of(s) for s in stops if s.item or s.action == "reload"]


def is_restated(vehicle: Vehicle, item: Item, action: str) -> bool:
    """Whether a service only restates the cargo, and has a window that keeps it at the start."""
    if action == "delivery" or vehicle.so_far is None:
        return bool(FILLER.fullmatch(item.id))
    is_at_once = [opens for opens, _ in item.pickup_window] == [-inf] and not item.pickup_service
    return is_at_once and item.pickup == vehicle.start and (action, item.id) in vehicle.first_stops


def _stowage(
    vehicle: Vehicle, order: Sequence[str], stock: Sequence[str], due: dict[str, Item]
) -> tuple[bool, bool]:
    """Whether the stock is restated as pickups, and whether its deliveries are locked as planned.

    Stock could be stowed in any order and only before all pickups. Restating it fixes the order of
    loading, and locking keeps the rules that hold only for stock.
    """
    lifo, first = "lifo" in vehicle.sorting, "deliveries_first" in vehicle.sorting
    on_top = list(order[: len(stock)]) != list(stock)
    needs_stock = any(rest.empty for rest in vehicle.breaks) or any(due[n].group for n in stock)
    as_pairs = (first and len(order) > len(stock)) or (lifo and (on_top or not needs_stock))
    return as_pairs, (as_pairs and (first or needs_stock)) or (lifo and not as_pairs)


def _aboard(problem: Problem, kind: Vehicle, vehicle: Vehicle, item: Item, ridden: float) -> Item:
    """Return an item that must be delivered now, within what is left of its ride."""
    left = ride_limit(problem, kind, item) - ridden + problem.tolerance / 4
    return replace(
        item,
        vehicles=[vehicle.id],
        penalty=None,
        release=-inf,
        stock_at=None,
        max_ride=max(left, 0.0),
    )


def _picked_up_here(problem: Problem, vehicle: Vehicle, item: Item) -> Item:
    """Return cargo as a pickup at the start, with a window if it could otherwise be put off."""
    start, windows = vehicle.shift[0], []
    if has_ride_limit(item) or any(r.empty or r.max_load for r in vehicle.breaks):
        earliest = min((closes for _, closes in item.delivery_window), default=start)
        enough = max(vehicle.shift[1] - min(earliest, start), 0.0) + 24 * problem.hour
        item = replace(item, max_late=min(item.max_late, enough))
        windows = [(-inf, start + moment(problem.hour) - item.max_late)]
    return replace(
        item,
        pickup=vehicle.start,
        pickup_window=windows,
        pickup_service=0.0,
        pickup_service_by_vehicle={},
        group=None if item.pickup is None else item.group,
    )


def _at_peace(problem: Problem, aboard: dict[str, Item]) -> dict[str, Item]:
    """Return the cargo without the categories that reports show to be together against the rule."""
    counts = Counter(item.category for item in aboard.values())
    clashing = {
        c for a, b in problem.incompatible if counts[a] and counts[b] > (a == b) for c in (a, b)
    }
    return {
        n: replace(i, category=None) if i.category in clashing else i for n, i in aboard.items()
    }


def _riding_along(problem: Problem, vehicle: Vehicle, item: Item) -> Item:
    """Return what stands for an item that takes up room until the trip ends."""
    return Item(
        _filler_id(vehicle, f"carries {item.id} on"),
        pickup=vehicle.start,
        pickup_window=[(-inf, vehicle.shift[0] + moment(problem.hour))],
        size=item.size,
        category=item.category,
        vehicles=[vehicle.id],
    )


def _returns(ledger: Ledger, past: Past, aboard: dict[str, Item]) -> Amounts:
    """What its trip has taken back. Only the load tells of an order that was deleted since."""
    items, names = ledger.problem.items, {stop.item for stop in past.stops if stop.item}
    known = {name: items[ledger.indices[name]] for name in names & ledger.indices.keys()}
    if len(known) == len(names) or len(aboard) < len(past.aboard):
        return returns_after(past.stops, known)[-1]
    rest = reweighed(past.last.load, aboard, (), aboard)
    limited = {name for vehicle in ledger.problem.vehicles for name in vehicle.capacity}
    return {name: amount for name, amount in rest.items() if amount > 0 and name in limited}


def _cancelled(
    problem: Problem, vehicle: Vehicle, past: Past, known: dict[str, Item], returns: Amounts
) -> list[Item]:
    """Orders that were deleted while aboard: the part of the load that the others leave open."""
    if len(known) == len(past.aboard):
        return []
    rest = exchanged(reweighed(past.last.load, known, (), known), returns, {})
    size = {name: max(rest.get(name, 0.0), 0.0) for name in vehicle.capacity}
    return [_riding_along(problem, vehicle, Item("cancelled orders", size=size))] * any(
        size.values()
    )


def _holding(vehicle: Vehicle, aboard: Sequence[Item], returns: Amounts) -> dict[str, float]:
    """Return the vehicle's capacity, raised where what is aboard is more."""
    parts = [returns, *(item.size for item in aboard)]
    return {
        name: max(capacity, round(sum(part.get(name, 0.0) for part in parts), 6))
        for name, capacity in vehicle.capacity.items()
    }


def _filler_id(vehicle: Vehicle, text: str) -> str:
    return f"⟨{text} {vehicle.id}⟩"
