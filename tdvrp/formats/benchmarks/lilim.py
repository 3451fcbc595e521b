"""Li and Lim's text format for pickups and deliveries."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.formats.benchmarks.solomon import fewest_tours, stop_table
from tdvrp.model.problem import Item, Problem
from tdvrp.model.travel.matrices import Floats

DEMAND, WINDOW, SERVICE, PICKUP, DELIVERY = 2, slice(3, 5), 5, 6, 7


def read_lilim(path: Path, text: str, rounding: Rounding) -> Problem:
    """Fewest tours, then least distance."""
    head, *rows = read.rows_of(text)
    *fleet, speed = read.numbers(head, 3)
    if speed not in (0, 1):  # the published files have either, and both stand for 1
        raise InputError(f"line {head[0]}: the speed must be 1, not {speed:g}")
    stops = stop_table(rows, width=8)
    problem = fewest_tours(fleet, stops, paired_items(stops, rows), rounding)
    return replace(problem, name=path.stem, benchmark="lilim")


def paired_items(stops: Floats, rows: Sequence[read.Row]) -> list[Item]:
    """An item for each pair of stops that name each other."""
    if stops[0, [DEMAND, SERVICE, PICKUP, DELIVERY]].any():
        raise InputError(f"line {rows[0][0]}: the depot cannot have a demand, service or partner")
    items = []
    for stop in range(1, len(stops)):
        with read.naming(f"line {rows[stop][0]}"):
            partner = _partner(stops, stop)
            if stops[stop, DELIVERY]:
                items.append(paired_item(stops, stop, partner))
    return items


def _partner(stops: Floats, stop: int) -> int:
    pickup, delivery = stops[stop, [PICKUP, DELIVERY]]
    if bool(pickup) == bool(delivery):
        raise InputError("a stop must name either its pickup or its delivery")
    partner = read.whole(pickup or delivery, "the stop's partner", least=1)
    if partner >= len(stops):
        raise InputError(f"the file ends before stop {partner}, the partner of stop {stop}")
    if stops[partner, DELIVERY if pickup else PICKUP] != stop:
        raise InputError(f"stop {stop} names stop {partner}, which does not name it in return")
    return partner


def paired_item(stops: Floats, pickup: int, delivery: int) -> Item:
    """What is carried between two stops."""
    amount = float(stops[pickup, DEMAND])
    if amount < 0 or stops[delivery, DEMAND] != -amount:
        raise InputError(f"stop {delivery} must unload the amount that stop {pickup} loads")
    return Item(
        f"{pickup}-{delivery}",
        pickup=pickup,
        delivery=delivery,
        pickup_window=(parts.window_at(pickup, stops[pickup, WINDOW].tolist()),),
        delivery_window=(parts.window_at(delivery, stops[delivery, WINDOW].tolist()),),
        pickup_service=float(stops[pickup, SERVICE]),
        delivery_service=float(stops[delivery, SERVICE]),
        size={parts.LOAD: amount},
    )
