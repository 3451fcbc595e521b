"""Orders that join a problem during the day, with the places that they bring along."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from tdvrp.day.events.week import as_order
from tdvrp.day.places import Places, Point, with_locations
from tdvrp.errors import InputError
from tdvrp.model.links.staff import own_id
from tdvrp.model.plan import Order
from tdvrp.model.problem import Item, Location, Problem
from tdvrp.model.validation.problem import validate_parts
from tdvrp.model.validation.status import require_point
from tdvrp.model.validation.subject import Subject
from tdvrp.model.wording import place_id
from tdvrp.warning import warn

Address = str | Point | Location
"""A location's id, (lat, lon), or a location that the problem may lack."""

_ACTIONS = ("pickup", "delivery")


def resolved(problem: Problem, places: Places, order: Order) -> Order:
    """Return the order as a log keeps it: with its places by name, as their numbers may change.

    A new place parks as most others do.
    """
    item = order.item
    Subject("an order").of_type(item, "its item", Item)
    subject = Subject(f"item {item.id!r}")
    subject.require(isinstance(item.id, str) and item.id != "", "its id must be text")

    def name_of(index: int, field: str) -> str:
        subject.whole(index, field, 0, problem.travel.size - 1)
        return place_id(problem, index) or ""

    def location_of(action: str) -> Address | None:
        address, index = getattr(order, action), getattr(item, action)
        if address is None and index is not None:
            address = name_of(index, action)
        if address is None or isinstance(address, Location):
            return address
        if not isinstance(address, str):
            require_point(subject, address, action)
        if (name := places.id_of(address)) in places:
            return problem.locations[places[name]] if problem.locations else name
        parking = mode([each.parking for each in problem.locations] or [0.0])
        if not isinstance(address, str):
            return Location(name, float(address[0]), float(address[1]), parking=parking)
        cause = f"its {action} is at {address!r}, but the problem has no such location"
        try:
            found = _on_the_map(problem, address)
        except InputError as error:
            subject.refuse(f"{cause}, and {error}")
        return replace(found or subject.refuse(cause), parking=parking)

    pickup, delivery = map(location_of, _ACTIONS)
    subject.require((pickup, delivery) != (None, None), "needs a pickup or a delivery")
    depots = order.stock_at
    if depots is None and item.stock_at is not None:
        depots = [name_of(index, "stock_at") for index in item.stock_at]
    bare = replace(as_order(problem, item), pickup=None, delivery=None, stock_at=None)
    return Order(bare, pickup, delivery, depots, order.replaces)


def _on_the_map(problem: Problem, address: str) -> Location | None:
    from tdvrp.roads.addresses.matches import NOTE
    from tdvrp.roads.road_map import road_map_of

    roads = road_map_of(problem)
    found = roads.location_at(address) if roads else None
    if found and NOTE in found.extra:
        warn(f"the address {address!r} is {found.extra[NOTE]}")
    return found


def new_locations(places: Places, orders: Sequence[Order]) -> list[Location]:
    """Return the locations of resolved orders that are not among `places`."""
    named = [getattr(order, action) for order in orders for action in _ACTIONS]
    return list(
        {at.id: at for at in named if isinstance(at, Location) and at.id not in places}.values()
    )


def item_of(order: Order, places: Places, new: Sequence[Location] = ()) -> Item:
    """Return a resolved order as an item of the problem with `places` and the `new` ones."""
    added = {location.id: len(places) + k for k, location in enumerate(new)}

    def index_of(address: Address) -> int:
        name = address.id if isinstance(address, Location) else places.id_of(address)
        if name not in places and name not in added:
            Subject(f"item {order.item.id!r}").refuse(f"the problem has no location {name!r}")
        return added[name] if name in added else places[name]

    return replace(
        order.item,
        pickup=None if order.pickup is None else index_of(order.pickup),
        delivery=None if order.delivery is None else index_of(order.delivery),
        stock_at=None if order.stock_at is None else list(map(index_of, order.stock_at)),
    )


def with_orders(problem: Problem, orders: Sequence[Order]) -> Problem:
    """Return the problem with these resolved orders among its items."""
    known = set(map(own_id, problem.items))
    orders = [order for order in orders if order.replaces or order.item.id not in known]
    if not orders:
        return problem
    places = Places(problem)
    new = new_locations(places, orders)
    problem, far = with_locations(problem, new)
    added = {order.item.id: item_of(order, places, new) for order in orders}
    validate_items(problem, list(added.values()), problem.travel.size)
    items = {i.id: i for i in problem.items if own_id(i) == i.id or own_id(i) not in added}
    unreachable = {
        n: why for n, why in problem.unreachable.items() if n in items and n not in added
    }
    unreachable |= {
        order.item.id: far[at.id]
        for order in orders
        for at in (order.pickup, order.delivery)
        if isinstance(at, Location) and at.id in far
    }
    return replace(problem, items=list((items | added).values()), unreachable=unreachable)


def validate_items(problem: Problem, items: Sequence[Item], places: int) -> None:
    """Refuse new items as the problem's own would be refused. They may name so many places."""
    unlocked = [replace(vehicle, first_stops=()) for vehicle in problem.vehicles]
    validate_parts(
        replace(problem, vehicles=unlocked, items=items, unreachable={}, locations=(), links=()),
        places,
    )
