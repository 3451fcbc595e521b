"""A tour in a driver's words: when to be where, and what to hand over. Costs never appear."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from tdvrp.formats.plans.clock import short_time
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Amounts, Problem
from tdvrp.model.status import Change
from tdvrp.model.wording import number, span
from tdvrp.report import geometry
from tdvrp.report.stops import gravest_first, own_columns, spans, tour_names

_VERBS = {"delivery": "Deliver", "pickup": "Collect"}
_BREAKS = {"driving": "Break on the road", "service": "Break during this stop"}
_OUTCOMES = {"failed": "Failed", "early": "Done early", "broken": "Broken down"}
_COORDINATES = re.compile(r"-?\d+\.\d+, ?-?\d+\.\d+")
_ADDRESS = re.compile("address|adres|anschrift|direcci|indirizzo", re.IGNORECASE)
_PHONE_COLUMN = re.compile(r"phone|\btel|mobil|handy", re.IGNORECASE)
_PHONE = re.compile(r"\+?[\d ()/.-]{5,25}")


class Column(NamedTuple):
    """One of the firm's own columns. `link` calls the number in it."""

    name: str
    text: str
    link: str | None


class Entry(NamedTuple):
    """One stop. `size` is that of its item, and `stock` lists what is loaded there."""

    number: int
    time: str
    task: str
    place: str
    size: str
    stock: Sequence[str]
    notes: Sequence[str]
    columns: Sequence[Column]
    point: geometry.Point | None
    navigation: str | None
    is_past: bool


class Wording:
    """Spells out the tours of one plan."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.names = tour_names(plan)
        self._items = {item.id: item for item in problem.items}
        self._places = geometry.positions(problem) if geometry.on_earth(problem) else {}

    def entries(self, tour: Tour) -> list[Entry]:
        """One for each stop, under the number that it has in the report and in `stops.csv`."""
        entries = []
        for position, (stop, times) in enumerate(
            zip(tour.stops, spans(self.problem, tour), strict=True)
        ):
            point = geometry.stop_point(stop, self._places)
            is_past = self.plan.now is not None and stop.start < self.plan.now
            entry = Entry(
                number=position,
                time=short_time(self.problem, stop.start),
                task=_task(stop),
                place="" if _COORDINATES.fullmatch(stop.location or "") else stop.location or "",
                size=self._size(stop.item),
                stock=self._loaded(tour, position),
                notes=list(self._notes(stop, times.late)),
                columns=columns(own_columns(stop)),
                point=point,
                navigation=None if is_past or stop.action == "break" else _navigation(stop, point),
                is_past=is_past,
            )
            entries.append(entry)
        return entries

    def changes(self, tour_number: int) -> list[str]:
        """What planning again has changed for this tour."""
        return [
            f"{_VERBS[change.action]} {change.item}: {self._change(change, tour_number)}"
            for change in gravest_first(self.plan.changes)
            if tour_number in (change.old_tour, change.new_tour)
        ]

    def _change(self, change: Change, tour_number: int) -> str:
        old, new = (short_time(self.problem, t or 0.0) for t in (change.old_time, change.new_time))
        if change.old_tour == change.new_tour:
            return f"now at {new}, not {old}" if old != new else f"in a new order, at {new}"
        if change.new_tour == tour_number:
            source = f"from {self.names[change.old_tour - 1]}" if change.old_tour else "new"
            return f"{source}, at {new}"
        return f"goes to {self.names[change.new_tour - 1]}" if change.new_tour else "taken out"

    def _loaded(self, tour: Tour, position: int) -> list[str]:
        stop = tour.stops[position]
        if stop.action not in ("start", "reload"):
            return []
        return list(stop.loaded or self._stock(tour.stops, position))

    def _stock(self, stops: Sequence[Stop], position: int) -> Iterator[str]:
        """What the trip from this start or reload delivers without having collected it."""
        collected = {stop.item for stop in stops if stop.action == "pickup"}
        for stop in stops[position + 1 :]:
            if stop.action == "reload":
                return
            if stop.item and stop.item not in collected:
                yield stop.item

    def _size(self, name: str | None) -> str:
        return _amounts(self._items[name].size) if name in self._items else ""

    def _notes(self, stop: Stop, late: float | None) -> Iterator[str]:
        arrival, start, departure = (
            short_time(self.problem, time) for time in (stop.arrival, stop.start, stop.departure)
        )
        if stop.outcome:
            yield _OUTCOMES.get(stop.outcome, stop.outcome.capitalize())
        item = self._items.get(stop.item or "") if stop.action == "delivery" else None
        if item and any(item.returns.values()):
            yield f"take back {_amounts(item.returns)}"
        if arrival != start:
            yield f"arrive {arrival} and wait"
        if departure != start:
            yield f"leave {departure}"
        opens, closes = (short_time(self.problem, t) for t in stop.window or (None, None))
        if opens or closes:
            yield f"window {opens}\N{EN DASH}{closes}"
        if late:
            minute = self.problem.hour / 60
            yield f"{span(self.problem, max(round(late / minute), 1) * minute)} late"


def columns(extra: Mapping[str, str]) -> list[Column]:
    """The columns that are filled."""
    return [Column(name, text, _call(name, text)) for name, text in extra.items() if text]


def _call(name: str, text: str) -> str | None:
    if not (_PHONE_COLUMN.search(name) and _PHONE.fullmatch(text)):
        return None
    return "tel:" + re.sub(r"[^\d+]", "", text.replace("(0)", "") if "+" in text else text)


def _task(stop: Stop) -> str:
    if stop.during:
        return _BREAKS[stop.during]
    return f"{_VERBS.get(stop.action, stop.action.capitalize())} {stop.item or ''}".strip()


def _amounts(size: Amounts) -> str:
    amounts = (f"{number(value)} {name}" for name, value in size.items() if value)
    return ", ".join(text.removesuffix(" load").strip() for text in amounts)


def _navigation(stop: Stop, point: geometry.Point | None) -> str | None:
    """A link to Google Maps, which phones open in their app. Without a point, an address serves."""
    addresses = (text for name, text in own_columns(stop).items() if _ADDRESS.search(name))
    goal = "{:.6f},{:.6f}".format(*point) if point else next(addresses, None)
    query = urlencode({"api": 1, "destination": goal}, errors="replace")
    return f"https://www.google.com/maps/dir/?{query}" if goal else None
