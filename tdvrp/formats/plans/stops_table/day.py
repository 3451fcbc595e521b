"""The plan in the `stops.csv` of a day under way, after a dispatcher has changed it by hand.

A table cannot hold the past exactly, and the past cannot be changed anyway. So it comes from the
day's log, and each tour's first rows only have to agree with that. The rows after them are read
as routes of the remaining problem.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tdvrp.checker.tours import tour_of
from tdvrp.day.day import Day
from tdvrp.day.fleet import Member
from tdvrp.errors import InputError
from tdvrp.formats.plans.stops_table.parts import with_part_ids
from tdvrp.formats.plans.stops_table.routes import RouteReader
from tdvrp.formats.plans.stops_table.rows import Names, Row, read_tours
from tdvrp.model.docks import scarce_docks
from tdvrp.model.plan import Plan, Route, Stop
from tdvrp.model.step import PLACED
from tdvrp.model.wording import clock

_MARKS = ("start", "position", "end")


def read_day(day: Day, path: Path, earlier: bool = False) -> Plan:
    """Return the table's plan. An `earlier` one loses the items that are gone."""
    tours, shares = with_part_ids(day.ledger.problem, read_tours(path, bool(day.remaining.days)))
    reader = _DayReader(day := day.as_cut(shares), earlier)
    routes = [reader.route(rows) for rows in tours if any(map(_is_work, rows))]
    for member in reader.unseen:
        if made := _tasks(member):
            raise InputError(
                f"{path}: tour {member.number} is missing, but {reader.taken_place(made[0])}"
            )
        if member.id in day.reduction.loaded:
            routes.append(reader.route_of(member, str(member.number), []))
    reader.whole.warn(path)
    reader.rest.warn(path)
    listed = [route for route in routes if route]
    if not (plan := day.timed(listed)).violations:
        return plan
    return day.timed([_as_driven(day, route) for route in listed])


def _as_driven(day: Day, route: Route) -> Route:
    """Return the route, or the same work as planned if only its pauses or docks are valid."""
    if not (tour_of(day.remaining, route)[1] or scarce_docks(day.remaining)):
        return route
    same = (each for _, each in day.carrying_on() if _work(each) == _work(route))
    valid = (each for each in same if not tour_of(day.remaining, each)[1])
    return replace(next(valid, route), name=route.name)


def _work(route: Route) -> tuple[int, list[tuple[str, int]]]:
    return route.vehicle, [(s.action, s.index) for s in route.steps if s.action not in PLACED]


class _DayReader:
    """`whole` knows the vehicles as the table names them, and `rest` the remaining problem."""

    def __init__(self, day: Day, earlier: bool) -> None:
        self.whole = RouteReader(day.ledger.problem, earlier)
        self.rest = RouteReader(day.remaining, earlier)
        self.unseen = [member for member in day.members if member.id is not None]
        self._reduction = day.reduction
        self._made = {s.item: s for member in day.members for s in _tasks(member) if s.item}
        self._carriers = {
            item.id: name for name, each in day.reduction.loaded.items() for item in each.due
        }
        self._names = Names({*self._made, *self.rest.items})

    def route(self, rows: Sequence[Row]) -> Route | None:
        """A tour goes by its vehicle's name, or else by its number."""
        index, name = self.whole.vehicle(rows)
        kind, label = self.whole.problem.vehicles[index], rows[0].tour
        for member in self.unseen:
            same = member.name == name if name else kind.count == 1 or str(member.number) == label
            if same and member.kind is kind:
                self.unseen = [each for each in self.unseen if each is not member]
                return self.route_of(member, label, self._ahead(member, rows))
        rows = [row for row in rows if row.action not in _MARKS]
        self._require_open(None, rows)
        return self.rest.route_for(self._index(kind.id, name or kind.id, rows), name, rows)

    def route_of(self, member: Member, label: str, rows: Sequence[Row]) -> Route | None:
        """The route of a member that is singled out. It begins by restating what is aboard."""
        assert member.id is not None
        self._require_open(member.id, rows)
        loaded, blank = self._reduction.loaded.get(member.id), Row(*[""] * len(Row._fields))
        if loaded is None and not any(map(_is_work, rows)):
            return None
        tasks = loaded.opening if loaded else ()
        opening = [blank._replace(tour=label, action=action, item=item) for action, item in tasks]
        index = self._index(member.id, member.label, rows)
        return self.rest.route_for(index, None, [*opening, *rows])

    def taken_place(self, stop: Stop) -> str:
        what = f"the {stop.action} of {stop.item}" if stop.item else "a reload"
        return f"{what} has taken place at {clock(self.whole.problem, stop.start)}"

    def _ahead(self, member: Member, rows: Sequence[Row]) -> list[Row]:
        """The rows that the member's past does not hold."""
        made = _tasks(member)
        past = Counter[str](stop.action for stop in (member.past.stops if member.past else ()))
        ahead = []
        for row in rows:
            if row.action in PLACED and past[row.action]:
                past[row.action] -= 1
            elif made and _is_work(row):
                stop = made.pop(0)
                if row.action not in (stop.action, "") or self._names.find(row.item) != stop.item:
                    raise self._changed_past(row, stop)
            elif row.action not in _MARKS:
                ahead.append(row)
        if made:
            raise self._changed_past(rows[-1], made[0])
        return ahead

    def _changed_past(self, row: Row, stop: Stop) -> InputError:
        return InputError(
            f"{row.place}: {self.taken_place(stop)}, so its row must stay in this place of tour "
            f"{row.tour}. Only the rows after a tour's past can be changed"
        )

    def _require_open(self, vehicle: str | None, rows: Sequence[Row]) -> None:
        """Refuse rows for what is done, or is aboard another vehicle."""
        for row in rows:
            name = self._names.find(row.item) or ""
            if name in self._made and name not in self.rest.items:
                raise InputError(f"{row.place}: {self.taken_place(self._made[name])}")
            if (carrier := self._carriers.get(name, vehicle)) != vehicle:
                raise InputError(f"{row.place}: {name} is aboard {carrier}, which must deliver it")

    def _index(self, vehicle: str, label: str, rows: Sequence[Row]) -> int:
        if vehicle not in self._reduction.vehicles:
            raise InputError(
                f"{rows[0].place}: {label} can take on no more work: it is broken, its day is "
                "over, or it has another tour"
            )
        return self._reduction.vehicles[vehicle]


def _tasks(member: Member) -> list[Stop]:
    stops = member.past.stops if member.past else ()
    return [stop for stop in stops if stop.item or stop.action == "reload"]


def _is_work(row: Row) -> bool:
    return row.action not in (*_MARKS, *PLACED)
