"""What is aboard after each stop of a timed tour.

This is read from the stops alone, because the problem may no longer have their items. A plain plan
does not say what a trip loads, but its deliveries imply that. Once the trip is past, they may be
cancelled or lost to a breakdown, so its first stop then lists the cargo in `Stop.loaded`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from tdvrp.model.plan import Stop
from tdvrp.model.problem import Amounts, Item

Aboard = dict[str, float]
"""Item ids in the order of loading, each with the time at which its ride began."""


def aboard_after(stops: Sequence[Stop]) -> list[Aboard]:
    """The cargo after each stop. What could not be delivered is unloaded when its trip ends."""
    refused = {stop.item for stop in stops if stop.action == "pickup" and stop.outcome == "failed"}
    aboard: Aboard = {}
    cargo = []
    for position, stop in enumerate(stops):
        aboard = dict(aboard)
        if stop.action in ("start", "reload"):
            names = stop.loaded or _implied(stops, position, aboard)
            aboard = {n: aboard.get(n, stop.departure) for n in names if n not in refused}
        elif stop.outcome == "unloaded" or (stop.action == "end" and stop.outcome != "broken"):
            aboard = {}
        elif stop.item is not None and stop.outcome != "failed":
            if stop.action == "pickup":
                aboard[stop.item] = stop.departure
            else:
                aboard.pop(stop.item, None)
        cargo.append(aboard)
    return cargo


def with_loading(stops: Sequence[Stop]) -> list[Stop]:
    """Return the stops, with the cargo written into the start and each reload."""
    return [
        replace(stop, loaded=tuple(aboard)) if stop.action in ("start", "reload") else stop
        for stop, aboard in zip(stops, aboard_after(stops), strict=True)
    ]


def reweighed(
    load: Amounts, before: Collection[str], after: Collection[str], items: Mapping[str, Item]
) -> Amounts:
    """Return what `load` becomes if the cargo `before` turns into the cargo `after`."""
    total = dict(load)
    for name in sorted(set(before).symmetric_difference(after) & items.keys()):
        for dimension, amount in items[name].size.items():
            change = amount if name in after else -amount
            total[dimension] = round(total.get(dimension, 0.0) + change, 6)
    return total


def returns_after(stops: Sequence[Stop], items: Mapping[str, Item]) -> list[Amounts]:
    """Return what the deliveries of its trip have taken back, after each stop."""
    total: Amounts = {}
    returns = []
    for stop in stops:
        if _begins_or_ends_trip(stop):
            total = {}
        elif stop.action == "delivery" and stop.outcome != "failed" and stop.item in items:
            total = exchanged(total, {}, items[stop.item or ""].returns)
        returns.append(total)
    return returns


def exchanged(load: Amounts, old: Amounts, new: Amounts) -> Amounts:
    """Return `load` with the amounts `new` in place of `old`."""
    changes = {name: new.get(name, 0.0) - old.get(name, 0.0) for name in (*old, *new)}
    return {**load, **{name: round(load.get(name, 0.0) + x, 6) for name, x in changes.items()}}


def without_weights(stops: Sequence[Stop], items: Mapping[str, Item]) -> list[Stop]:
    """Return the stops with loads from which `with_weights` gets the true ones in any order.

    Those leave out these `items`. Within a trip, they are the change that each stop makes.
    """
    rests = [exchanged(s.load, w, {}) for s, w in zip(stops, _weights(stops, items), strict=True)]
    return [
        replace(stop, load=rest if _begins_or_ends_trip(stop) else exchanged(rest, before, {}))
        for stop, before, rest in zip(stops, [{}, *rests], rests, strict=False)
    ]


def with_weights(stops: Sequence[Stop], items: Mapping[str, Item]) -> list[Stop]:
    """Return stops of `without_weights` with their true loads."""
    rest: Amounts = {}
    weighed = []
    for stop, weight in zip(stops, _weights(stops, items), strict=True):
        if _begins_or_ends_trip(stop):
            rest = stop.load
        elif stop.outcome != "failed":
            rest = exchanged(rest, {}, stop.load)
        load = exchanged(rest, {}, weight)
        weighed.append(replace(stop, load={name: load.get(name, 0.0) for name in stops[0].load}))
    return weighed


def restocked(stops: Sequence[Stop]) -> list[Stop]:
    """Return stops in a new order with what each start and reload must then have aboard."""
    stops, picked_up = list(stops), {stop.item for stop in stops if stop.action == "pickup"}
    loadings = [k for k, stop in enumerate(stops) if stop.action in ("start", "reload")]
    for position, following in pairwise([*loadings, len(stops)]):
        stop, aboard = stops[position], aboard_after(stops[:position])[-1] if position else {}
        gone = picked_up | {each.item for each in stops[:position] if each.action == "delivery"}
        listed = [
            name
            for name in stop.loaded
            if name not in gone or (name in aboard and name in picked_up)
        ]
        due = {each.item for each in stops[position:] if each.action == "delivery"}
        trip = [
            each.item for each in stops[position:following] if each.item and each.item not in gone
        ]
        names = [*(name for name in aboard if name in due and name not in listed), *listed, *trip]
        stops[position] = replace(stop, loaded=tuple(dict.fromkeys(names)))
    return stops


def _weights(stops: Sequence[Stop], items: Mapping[str, Item]) -> list[Amounts]:
    """Return the part of the load after each stop that these items and their returns make up."""
    weights: list[Amounts] = []
    weight: Amounts = {}
    cargo = aboard_after(stops)
    for before, after, returns in zip(
        [{}, *cargo], cargo, returns_after(stops, items), strict=False
    ):
        weight = reweighed(weight, before, after, items)
        weights.append(exchanged(weight, {}, returns))
    return weights


def _begins_or_ends_trip(stop: Stop) -> bool:
    is_end = stop.action == "end" and stop.outcome != "broken"
    return is_end or stop.action in ("start", "reload") or stop.outcome == "unloaded"


def _implied(stops: Sequence[Stop], position: int, aboard: Aboard) -> list[str]:
    """Return what stays aboard for a later delivery, and on top of it the trip's stock."""
    later = stops[position + 1 :]
    due = {stop.item for stop in later if stop.action == "delivery"}
    picked_up = {stop.item for stop in stops if stop.action == "pickup"}
    trip = takewhile(lambda stop: stop.action != "reload", later)
    stock = [s.item for s in trip if s.item and s.item not in picked_up and s.item not in aboard]
    return [*(name for name in aboard if name in due), *reversed(stock)]
