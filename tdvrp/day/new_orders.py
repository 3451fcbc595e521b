"""An order that is being quoted for: its places, its candidate windows, and whether it is valid."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from tdvrp.day.past.ledger import Ledger
from tdvrp.day.places import Point
from tdvrp.errors import InputError
from tdvrp.model.problem import Item, Location, Problem, Window
from tdvrp.model.rules.register import RULES
from tdvrp.model.validation.status import require_point
from tdvrp.model.validation.subject import Subject

Address = str | Point
"""A location's id, or (lat, lon)."""

MAX_WINDOWS = 200


def addressed(
    ledger: Ledger, item: Item, pickup: Address | None, delivery: Address | None
) -> tuple[Item, list[Location]]:
    """The item with these places, and those that are new. They park as most places do."""
    places, subject = ledger.places, Subject(f"item {item.id!r}")
    new: dict[str, Location] = {}

    def index_of(address: Address, action: str) -> int:
        if not isinstance(address, str):
            require_point(subject, address, action)
        if (name := places.id_of(address)) in places:
            return places[name]
        if isinstance(address, str):
            subject.refuse(f"its {action} is at {address!r}, but the problem has no such location")
        parking = mode([each.parking for each in ledger.problem.locations] or [0.0])
        new.setdefault(name, Location(name, *address, parking=parking))
        return len(places) + list(new).index(name)

    item = replace(
        item,
        pickup=item.pickup if pickup is None else index_of(pickup, "pickup"),
        delivery=item.delivery if delivery is None else index_of(delivery, "delivery"),
    )
    return item, list(new.values())


def in_windows(problem: Problem, item: Item, windows: Sequence[Window], added: int) -> list[Item]:
    """The item once for each window. It may name `added` places beyond the problem's."""
    subject = Subject(f"item {item.id!r}")
    subject.require(isinstance(item.id, str) and item.id != "", "its id must be text")
    subject.require((item.pickup, item.delivery) != (None, None), "needs a pickup or a delivery")
    for action, place in (("pickup", item.pickup), ("delivery", item.delivery)):
        if place is not None:
            subject.whole(place, action, 0, problem.travel.size + added - 1)
    subject.at_most(len(subject.pairs(windows, "windows")), MAX_WINDOWS, "windows to quote for")
    if item.group is not None:
        raise InputError(f"item {item.id!r} is in a group, which a quote cannot price; use `solve`")
    if item.delivery is None:
        variants = [replace(item, pickup_window=[window], penalty=None) for window in windows]
    else:
        variants = [replace(item, delivery_window=[window], penalty=None) for window in windows]
    unlocked = [replace(vehicle, first_stops=()) for vehicle in problem.vehicles]
    alone = replace(problem, vehicles=unlocked, items=variants, unreachable={}, groups={})
    for rule in RULES:
        rule.validate(alone)
    return variants


def with_order(problem: Problem, item: Item) -> Problem:
    """The problem with this item, in the place of any that has its id."""
    items = [each for each in problem.items if each.id != item.id]
    unreachable = {name: why for name, why in problem.unreachable.items() if name != item.id}
    return replace(problem, items=[*items, item], unreachable=unreachable)
