"""A tour as the entries of its sheet: when to be where, and what to hand over."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from tdvrp.model.plan import Stop, Tour
from tdvrp.report import geometry
from tdvrp.report.columns import address_in, meaning_of
from tdvrp.report.drivers import links
from tdvrp.report.links import link_notes
from tdvrp.report.news import News
from tdvrp.report.wording import VERBS, amounts, shortened

_OUTCOMES = {"failed": "Failed", "early": "Done early", "broken": "Broken down"}
_BREAKS = {"driving": " on the road", "service": " during this stop"}
_NOTABLE_WALK_METERS = 50
_REST_HOURS = 3
"""A break that is at least this long is called a rest."""


class DriverColumn(NamedTuple):
    """One of the firm's own columns, in pieces of text with the link that calls each."""

    name: str
    text: str
    pieces: Sequence[tuple[str, str | None]]


class SheetEntry(NamedTuple):
    """One stop. `size` is that of its item, or of all the `stock` that is loaded there.

    `mark` says in a word or two what has happened to it, or how it has changed. A stop that is
    under way is not past yet, but needs no `navigation`.
    """

    number: int
    day: str
    time: str
    task: str
    place: str
    size: str
    stock: Sequence[str]
    notes: Sequence[str]
    mark: str
    columns: Sequence[DriverColumn]
    point: geometry.Point | None
    navigation: str | None
    is_past: bool


class SheetEntries:
    """Makes the entries for the tours of one plan."""

    def __init__(self, news: News) -> None:
        self.news, self.say, self.view = news, news.say, news.say.view
        self._changes = {(c.new_tour, c.item, c.action): c for c in self.view.plan.changes}
        self._linked = link_notes(self.view.problem, self.view.plan, self.say.time)

    def of(self, number: int) -> list[SheetEntry]:
        """Return one for each stop, under the number that it has in the report and `stops.csv`."""
        tour = self.view.plan.tours[number - 1]
        return [self._entry(number, tour, position) for position in range(len(tour.stops))]

    def columns(self, extra: Mapping[str, str]) -> list[DriverColumn]:
        """Return the columns that a driver sees."""
        return [
            DriverColumn(name, text, list(links.calls(text)) if meaning_of(name) == "phone" else ())
            for name, text in self.say.columns(extra).items()
        ]

    def _entry(self, number: int, tour: Tour, position: int) -> SheetEntry:
        stop, view = tour.stops[position], self.view
        giver = self.news.giver(number, stop)
        columns = {} if giver else self.say.columns(stop.extra)  # they describe the customer's door
        goal, stock = _goal(tour.stops, position), self._loaded(tour, position)
        is_past, navigation = view.is_past(stop), None
        point = view.point(goal) if goal and view.on_earth else None
        if goal and not is_past:
            address = "" if point or giver else address_in(self.say.columns(goal.extra))
            navigation = links.navigation(point, address)
        return SheetEntry(
            number=position,
            day=self.say.day(stop.start),
            time=self.say.time(stop.start),
            task=f"Take over {stop.item} from {giver}" if giver else self._task(stop),
            place=self._place(stop, goal, columns),
            size=self._total(stock) if stock else self.say.size(stop.item),
            stock=[self.say.item(item) for item in stock],
            notes=[
                *_range_notes(tour.stops, position),
                *self._linked.get((stop.action, stop.item), ()),
                *self._notes(stop, view.spans[number - 1][position].late),
            ],
            mark=self._mark(number, stop),
            columns=self.columns(columns),
            point=None if stop.during else point,
            navigation=navigation,
            is_past=is_past and not self._is_under_way(stop),
        )

    def _is_under_way(self, stop: Stop) -> bool:
        now = self.view.plan.now
        return now is not None and stop.outcome is None and stop.start < now < stop.departure

    def _task(self, stop: Stop) -> str:
        length = stop.departure - stop.start
        if stop.action == "break":
            word = "Rest" if length >= _REST_HOURS * self.view.problem.hour else "Break"
            return f"{word} of {self.say.minutes(length)}{_BREAKS.get(stop.during or '', '')}"
        if stop.charged_km is not None:
            return f"Charge {_km(stop.charged_km)}"
        if stop.action == "position":
            return "Held up" if length > 0 else "On the way"
        return f"{VERBS.get(stop.action, stop.action.capitalize())} {stop.item or ''}".strip()

    def _place(self, stop: Stop, goal: Stop | None, columns: Mapping[str, str]) -> str:
        if stop.during != "driving" or goal is None:
            return self.say.place(stop, columns)
        place = self.say.place(goal, shown := self.say.columns(goal.extra)) or address_in(shown)
        return place and f"On the way to {place}"

    def _loaded(self, tour: Tour, position: int) -> list[str]:
        """Return the stock of a start or reload in loading order: the last delivery first."""
        stop = tour.stops[position]
        if stop.action not in ("start", "reload"):
            return []
        turns = {item: turn for turn, item in enumerate(_stock(tour.stops, position))}
        return sorted(stop.loaded or turns, key=lambda item: -turns.get(item, len(turns)))

    def _total(self, stock: Sequence[str]) -> str:
        total: Counter[str] = Counter()
        for name in stock:
            total.update(self.view.items[name].size if name in self.view.items else {})
        is_cut = any(self.view.items[name].part for name in stock if name in self.view.items)
        return amounts({name: shortened(x) for name, x in total.items()} if is_cut else total)

    def _mark(self, number: int, stop: Stop) -> str:
        if stop.outcome:
            return _OUTCOMES.get(stop.outcome, stop.outcome.capitalize())
        if self._is_under_way(stop):
            return "now"
        if (change := self._changes.get((number, stop.item or "", stop.action))) is None:
            return ""
        if change.old_tour != number:
            return self.news.source(change)
        if change.share:
            return "new amount"
        old = self.say.time(change.old_time)
        return "new order" if old == self.say.time(stop.start) else f"was {old}"

    def _notes(self, stop: Stop, late: float | None) -> Iterator[str]:
        say = self.say
        arrival, start, departure = map(say.time, (stop.arrival, stop.start, stop.departure))
        item = self.view.items.get(stop.item) if stop.action == "delivery" else None
        if item and any(item.returns.values()):
            yield f"take back {amounts(item.returns)}"
        walk = stop.extra.get("meters_from_road", "")
        if stop.item and walk.isdecimal() and int(walk) >= _NOTABLE_WALK_METERS:
            yield f"park {walk} m from the door"
        if arrival != start:
            yield f"arrive {arrival} and wait"
        if departure != start:
            yield f"leave {departure}"
        opens, closes = map(say.time, stop.window or (None, None))
        if opens or closes:
            yield f"window {opens}\N{EN DASH}{closes}"
        if late:
            yield f"{say.minutes(late)} late"
        elif closes and stop.item and stop.slack is not None and not self.view.is_past(stop):
            has_a_minute = stop.slack >= self.view.problem.hour / 60
            yield f"{say.minutes(stop.slack) if has_a_minute else 'no time'} to spare"


def _range_notes(stops: Sequence[Stop], position: int) -> Iterator[str]:
    """Yield the range that is left on arrival, and at a charge how long to stay plugged in."""
    stop = stops[position]
    if stop.range_km is None or stop.action == "break":
        return
    yield f"{_km(stop.range_km)} of range left"
    if stop.charged_km is not None:
        yield f"leave with {_km(stop.range_km + stop.charged_km)}"
        later = stops[position + 1 :]
        stay = takewhile(
            lambda s: s.action in ("break", "reload") and s.location == stop.location, later
        )
        if shared := list(dict.fromkeys(each.action for each in stay)):
            yield f"stay plugged in during the {' and the '.join(shared)}"


def _km(length: float) -> str:
    return f"{round(length):,} km" if length >= 10 else f"{round(length, 1) + 0.0:g} km"


def _goal(stops: Sequence[Stop], position: int) -> Stop | None:
    """Return the stop to whose place the driver heads: none for a break on the spot."""
    stop = stops[position]
    if stop.action != "break":
        return stop
    if stop.during == "driving":
        return next((each for each in stops[position:] if not each.during), None)
    return None if stop.during or stop.location == stops[position - 1].location else stop


def _stock(stops: Sequence[Stop], position: int) -> Iterator[str]:
    """Yield what the trip from this start or reload delivers without having collected it."""
    collected = {stop.item for stop in stops if stop.action == "pickup"}
    for stop in stops[position + 1 :]:
        if stop.action == "reload":
            return
        if stop.item and stop.item not in collected:
            yield stop.item
