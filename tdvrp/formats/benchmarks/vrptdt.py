"""The depot deliveries of the vrptdt benchmark (Blauth et al.), in milliseconds and dollars."""

import io
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks.parts import window_at
from tdvrp.formats.matrices.arc_table import ArcTable
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS

HOUR = 3_600_000.0
SERVICE = HOUR / 20
CHUNK = 1 << 20
"""Characters read at once. No arc may be longer."""

# The benchmark's rules are not in its files. They set no time for the return.
_VEHICLE = Vehicle(
    "vehicle", count=None, shift=(15 * HOUR, 48 * HOUR), fixed_cost=200.0, cost_per_hour=20.0
)
_ITEM_KEYS = {"earliest_delivery", "latest_delivery", "latitude", "longitude"}
_SIGN = re.compile(r"\s*(\S?)\s*")


def read_vrptdt(path: Path, data: Mapping[str, Any], progress: Callable[[str], None]) -> Problem:
    """The instance in `NAME.json`, with the matrix in `NAME_tt.json.bz2` or `NAME_tt.json`."""
    with read.naming("depot"):
        locations = [_location("depot", read.entry(data, "depot", dict))]
    orders = read.entry(data, "items", dict)
    read.whole(len(orders), "the number of items", 1, MAX_LOCATIONS - 1)
    numbered = all(name.isdecimal() for name in orders)
    items = []
    for name in sorted(orders, key=lambda name: (len(name), name)) if numbered else orders:
        with read.naming(f"item {name}"):
            items.append(_item(name, len(locations), read.entry(orders, name, dict)))
            locations.append(_location(name, orders[name]))
    packed, plain = (path.with_name(f"{path.stem}_tt.json{end}") for end in (".bz2", ""))
    matrix = plain if plain.exists() and not packed.exists() else packed
    with read.naming(f"matrix {matrix}"):
        travel = _travel(matrix, [location.id for location in locations], progress)
    return Problem(
        travel,
        [_VEHICLE],
        items,
        locations,
        hour=HOUR,
        tolerance=0.0,
        name=path.stem,
        benchmark="vrptdt",
    )


def _location(name: str, place: Mapping[str, Any]) -> Location:
    lat, lon = (float(read.array(place, key, least=-180)) for key in ("latitude", "longitude"))
    return Location(name, lat, lon)


def _item(name: str, location: int, order: Mapping[str, Any]) -> Item:
    if unknown := sorted(order.keys() - _ITEM_KEYS):
        raise InputError(f"{unknown[0]} is not known: only deliveries from the depot can be read")
    window = [float(read.array(order, f"{end}_delivery")) for end in ("earliest", "latest")]
    windows = (window_at(location, window),)
    return Item(name, delivery=location, delivery_window=windows, delivery_service=SERVICE)


def _travel(path: Path, names: Sequence[str], progress: Callable[[str], None]) -> Travel:
    size = len(names)
    index = {"0": 0} | {name: number for number, name in enumerate(names)}
    table, filled = ArcTable(size), 0
    slots = np.full(size * size, -1)
    for count, record in enumerate(_records(path), start=1):
        with read.naming(f"entry {count}"):
            if not isinstance(record, dict):
                raise InputError("expected an object with from, to and atf")
            origin, target = (_place(record, end, index) for end in ("from", "to"))
            if origin == target:
                continue
            arc, atf = origin * size + target, read.entry(record, "atf", dict)
            if slots[arc] >= 0:
                raise InputError(f"{table.name(arc)} is given twice")
            table.put(filled, read.entry(atf, "atf_leave_time"), read.entry(atf, "atf_arrive_time"))
        slots[arc], filled = filled, filled + 1
        if filled % 20_000 == 0:
            progress(f"reading travel times, {100 * filled // size**2}%")
    slots[:: size + 1] = filled
    if slots.min() < 0:
        raise InputError(f"{table.name(int(slots.argmin()))} is missing")
    table.offsets[filled:] = table.offsets[filled]
    table.arrange(slots)
    return table.finish()


def _place(record: Mapping[str, Any], end: str, index: Mapping[str, int]) -> int:
    name = str(read.entry(record, end))
    if name not in index:
        raise InputError(f"{end} is {name!r:.40}, which is neither an item nor the depot")
    return index[name]


def _records(path: Path) -> Iterator[object]:
    """The entries of a JSON list, one at a time."""
    decode = json.JSONDecoder().raw_decode
    with io.TextIOWrapper(read.open_packed(path), "utf-8-sig", "replace") as file:  # type: ignore[type-var]
        text, at, count = "", 0, 0
        while True:
            if len(text) - at < CHUNK and (more := file.read(CHUNK)):
                text, at = text[at:] + more, 0
            sign = _SIGN.match(text, at)
            if sign and sign[1] == "]" and sign.end() == len(text):
                return
            try:
                if not sign or sign[1] != ("," if count else "["):
                    raise ValueError
                record, at = decode(text, sign.end())
            except (ValueError, RecursionError):
                raise InputError(f"entry {count + 1}: the list is cut short or damaged") from None
            count += 1
            yield record
