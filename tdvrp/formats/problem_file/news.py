"""Orders, events and windows in the words of the problem file, for a problem that is loaded."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from tdvrp.formats.problem_file import keys
from tdvrp.formats.problem_file.parsing.kinds import Entry, ListOf, ValueKind
from tdvrp.formats.problem_file.parsing.memory import tree_of
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.parsing.values import WINDOW
from tdvrp.formats.problem_file.parts.fleet import FleetNames
from tdvrp.formats.problem_file.parts.items import adopt_coordinates, check_actions
from tdvrp.formats.problem_file.parts.linking import Linker, places_named
from tdvrp.formats.problem_file.parts.places import PlaceIndex
from tdvrp.formats.problem_file.parts.week import build_item
from tdvrp.formats.problem_file.status import STATUS, build_status
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.formats.problem_file.writing.week import roster_of
from tdvrp.model.local_time import LocalTime
from tdvrp.model.plan import Order
from tdvrp.model.problem import Item, Location, Problem, Window
from tdvrp.model.status import Status

_NAME = "the request"


class NewsReader:
    """Reads one request's parts. A place with new coordinates is given as (lat, lon)."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._reading = problem, Reading(_NAME, None)
        self._days = Days(LocalTime.of(problem), count=problem.days).during(
            each.shift for each in problem.vehicles
        )
        self._node = Node({}, Origin("the problem"))
        self._places = PlaceIndex([], self._reading)
        self._places.locations += problem.locations
        self._places.nodes += [self._node] * len(problem.locations)
        self._places.index |= {location.id: k for k, location in enumerate(problem.locations)}

    def orders(self, contents: Sequence[Mapping[str, Any]]) -> list[Order]:
        """Return entries of `items` as orders."""
        entries = self._read("orders", ListOf(keys.ITEM), contents)
        fleet = FleetNames(
            [self._entry(vehicle) for vehicle in roster_of(self._problem)], self._reading
        )
        for entry in entries:
            adopt_coordinates(entry, self._reading)
            for place in places_named(entry, Item):
                self._places.settle(place, new=True)
        linker = Linker(self._places, fleet, self._days)
        items = [build_item(entry, linker) for entry in entries]
        for entry, item in zip(entries, items, strict=True):
            check_actions(entry, item, self._reading)
        self._reading.refuse_faults()
        self._reading.issue_warnings()
        places = self._places.locations
        return [
            Order(
                replace(item, pickup=None, delivery=None, stock_at=None),
                None if item.pickup is None else self._address(places[item.pickup]),
                None if item.delivery is None else self._address(places[item.delivery]),
                [places[index].id for index in item.stock_at or ()] or None,
            )
            for item in items
        ]

    def status(self, content: Mapping[str, Any]) -> Status:
        """Return the content of `status`."""
        entry = self._read("status", STATUS, content)
        status = build_status(entry, self._places, self._days)
        self._reading.refuse_faults()
        return status

    def windows(self, texts: Sequence[str], now: float | None) -> list[Window]:
        """Return a window for each text. Over several days, it is the first that is not over."""
        spans = self._read("windows", ListOf(WINDOW), texts)
        repeats = [self._days.windows([span]) for span in spans]
        return [next((w for w in each if w[1] >= (now or 0)), each[-1]) for each in repeats]

    def _read(self, key: str, kind: ValueKind, content: Any) -> Any:
        reading, local = self._reading, self._days.local
        value = kind.read(tree_of({key: content}, _NAME).value[key], reading)
        for moment, node in reading.dates:
            if local.date is None:
                reading.fault(node, "this time has a date, but the problem has none")
            elif moment.offset is not None and local.zone is None:
                reading.fault(node, "this time has an offset, so the problem needs a 'timezone'")
        reading.refuse_faults()
        return value

    def _address(self, location: Location) -> Any:
        is_new = self._places.index[location.id] >= len(self._problem.locations)
        return (location.lat, location.lon) if is_new else location.id

    def _entry(self, vehicle: Any) -> Entry:
        entry = Entry(self._node)
        entry.update(id=vehicle.id, ids=tuple(vehicle.ids), capacity=vehicle.capacity)
        return entry
