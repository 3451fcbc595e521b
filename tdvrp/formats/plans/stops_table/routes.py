"""The routes in a `stops.csv`, after a dispatcher has moved its rows about in a spreadsheet.

Only who does what, and in which order, is read. All times are found afresh, so stale cells do no
harm. Breaks and charges stay where the sheet has them, unless the tour is valid only with them
elsewhere.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from tdvrp.checker.routes import vehicle_indices
from tdvrp.checker.rules.register import route_faults
from tdvrp.checker.timing.visits import SERVICES, Driver, services
from tdvrp.checker.tours import tour_of
from tdvrp.errors import InputError
from tdvrp.formats.plans.clock import read_clock_time
from tdvrp.formats.plans.faulty_routes import with_due_breaks
from tdvrp.formats.plans.stops_table.parts import with_part_ids
from tdvrp.formats.plans.stops_table.rows import Names, Row, number_in, read_tours
from tdvrp.hints import suggestion
from tdvrp.model.docks import scarce_docks
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.restating import pinned
from tdvrp.model.links.staff import as_member
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step, Vehicle
from tdvrp.model.shares.cutting import cut
from tdvrp.model.step import PLACED
from tdvrp.model.wording import listing, place_id
from tdvrp.warning import warn

_NO_STEPS = ("start", "end")
_ACTIONS = ("pickup", "delivery", "reload", "break", "charge", *_NO_STEPS)


def read_stops(problem: Problem, path: Path, earlier: bool = False) -> list[Route]:
    """Return the table's routes. Those of an `earlier` plan lose the items that are gone.

    A problem with split items must be cut as the table has them.
    """
    reader = RouteReader(problem, earlier)
    tours, _ = with_part_ids(problem, read_tours(path, bool(problem.days)))
    for row in chain.from_iterable(tours):
        if row.outcome or row.past or row.action == "position":
            raise InputError(
                f"{row.place}: this row is in the past of a day that was planned again, and that "
                "past is in the run's solution.json. Keep the table in the run's folder"
            )
    routes = [reader.route(rows) for rows in tours]
    reader.warn(path)
    return [route for route in routes if route.steps]


def as_cut_by_table(problem: Problem, path: Path) -> Problem:
    """Return the problem with its split items cut as a `stops.csv` has them."""
    return cut(problem, with_part_ids(problem, read_tours(path, bool(problem.days)))[1])


class RouteReader:
    """Turns the rows of each tour into a route, and collects what the user should be told."""

    def __init__(self, problem: Problem, earlier: bool) -> None:
        self.problem, self.earlier = problem, earlier
        self.vehicles = vehicle_indices(problem)
        self.items = {item.id: index for index, item in enumerate(problem.items)}
        self.vehicle_names, self.item_names = Names(self.vehicles), Names(self.items)
        self.doubts: list[str] = []
        self.gone: dict[str, None] = {}
        self._staffed: dict[str, dict[str, int]] = {}

    def route(self, rows: Sequence[Row]) -> Route:
        return self.route_for(*self.vehicle(rows), rows)

    def route_for(self, index: int, name: str | None, rows: Sequence[Row]) -> Route:
        """The route of the vehicle with this index and name, whichever the rows name."""
        numbers = [number for row in rows if (number := number_in(row.stop)) is not None]
        if numbers != sorted(numbers):
            self.doubts.append(
                f"tour {rows[0].tour} is read in the order of its rows, which is not that of the "
                "column stop. If you meant the column, sort by it"
            )
        steps = list(self._steps(self.problem.vehicles[index], rows))
        listed = Route(index, steps, name=name)
        if not linked_steps(self.problem).isdisjoint(steps):
            route = replace(self._linked(listed, rows), start=None)
        else:
            route = self._with_breaks(listed, rows[0].tour)
        return self._docked(listed, route, rows) if scarce_docks(self.problem) else route

    def _docked(self, listed: Route, route: Route, rows: Sequence[Row]) -> Route:
        """Return the route with the rows' times at docks, and with their breaks if those fit."""
        from tdvrp.formats.plans.stops_table.docks import with_turns

        work = [r for r in rows if r.action == "reload" or (r.action not in PLACED and r.item)]
        times = [read_clock_time(self.problem, row.start) for row in (rows[0], *work)]
        times[0] = times[0] if rows[0].action == "start" else None
        best, own = (with_turns(self.problem, each, times) for each in (route, listed))
        return best if _outline(best) == _outline(own) or tour_of(self.problem, own)[1] else own

    def _linked(self, listed: Route, rows: Sequence[Row]) -> Route:
        """Return a route whose times depend on other tours, with breaks for the rows' times.

        Those times are only a first try: `evaluate` times the tours together.
        """
        problem, half = self.problem, self.problem.hour / 7200
        served = (
            row for row in rows if self.item_names.find(row.item) and row.action in (*SERVICES, "")
        )
        steps = (step for step in listed.steps if step.action in SERVICES)
        times = {
            step: read_clock_time(problem, row.start)
            for step, row in zip(steps, served, strict=True)
        }
        pins = {
            step: (time - half, time + half)
            for step, time in times.items()
            if time is not None and step in linked_steps(problem)
        }
        work = [step for step in pinned(listed.steps, pins) if step.action not in PLACED]
        held = best_timetable(problem, replace(listed, steps=work)) if pins else None
        return held or self._with_breaks(listed, rows[0].tour)

    def _member(self, name: str, row: Row) -> str:
        """Return who of an item's staff a row means. Without a number, its tours take turns."""
        if row.staff_member or self.problem.items[self.items[name]].staff_member != 1:
            return name
        tours = self._staffed.setdefault(name, {})
        member = as_member(name, tours.setdefault(row.tour, len(tours) + 1))
        return member if member in self.items else name

    def warn(self, path: Path) -> None:
        gone = [f"the problem has no {listing(self.gone)}, so those rows are left out"]
        for doubt in self.doubts + gone * bool(self.gone):
            warn(f"{path}: {doubt}")

    def vehicle(self, rows: Sequence[Row]) -> tuple[int, str | None]:
        """The first row decides, since a row that was moved here may still name its old vehicle."""
        first, found = rows[0], []
        for cell in filter(None, (first.vehicle, first.vehicle_name)):
            if (name := self.vehicle_names.find(cell)) is None:
                hint = suggestion(cell, self.vehicles)
                raise InputError(f"{first.place}: the problem has no vehicle {cell!r:.60}{hint}")
            found.append(name)
        if not found:
            raise InputError(f"{first.place}: the first row of a tour must name its vehicle")
        index = self.vehicles[found[0]]
        named = {name for name in found if name in self.problem.vehicles[index].ids}
        if self.vehicles[found[-1]] != index or len(named) > 1:
            raise InputError(f"{first.place}: vehicle and vehicle_name are not the same vehicle")
        if others := {row.vehicle for row in rows} - {first.vehicle, ""}:
            self.doubts.append(
                f"tour {first.tour} is driven by {found[0]}, as its first row says, "
                f"though other rows name {listing(sorted(others))}"
            )
        return index, next(iter(named), None)

    def _steps(self, vehicle: Vehicle, rows: Sequence[Row]) -> Iterator[Step]:
        """Yield the rows' steps. Breaks that interrupt something are left for `_with_breaks`."""
        begun: set[int] = set()
        untaken = sorted(range(len(vehicle.breaks)), key=lambda k: tuple(vehicle.breaks[k].window))
        untaken = [k for k in untaken if not vehicle.breaks[k].repeats]
        for position, row in enumerate(rows):
            if row.action not in (*_ACTIONS, ""):
                raise InputError(f"{row.place}: action must be one of {', '.join(_ACTIONS)}")
            if row.action == "reload":
                if vehicle.reload is None:
                    raise InputError(f"{row.place}: vehicle {vehicle.id!r} cannot reload")
                yield Step("reload")
            elif row.action == "charge":
                yield self._charge(vehicle, row)
            elif row.action == "break":
                if untaken and not row.during:
                    yield Step("break", untaken.pop(0), _is_ahead(rows, position))
            elif row.action not in _NO_STEPS and (step := self._service(row, begun)):
                begun.add(step.index)
                yield step

    def _charge(self, vehicle: Vehicle, row: Row) -> Step:
        places = vehicle.battery.charge_at if vehicle.battery else ()
        stations = [place_id(self.problem, place) or "" for place in places]
        if (name := Names(stations).find(row.location)) is None:
            only = f", only at {listing(stations)}" if stations else ""
            where = f"vehicle {vehicle.id!r} cannot charge at {row.location!r:.60}"
            raise InputError(f"{row.place}: {where}{only}")
        return Step("charge", stations.index(name))

    def _service(self, row: Row, begun: set[int]) -> Step | None:
        """Return the row's step. Without an action, an item's first row is its pickup, if any."""
        name = self.item_names.find(row.item)
        if name is None and self.earlier and row.item:
            self.gone[row.item] = None
            return None
        if name is None:
            hint = suggestion(row.item, self.items)
            raise InputError(f"{row.place}: the problem has no item {row.item!r:.60}{hint}")
        steps = services(self.problem, self.items[name := self._member(name, row)])
        if not row.action:
            return steps[-1 if self.items[name] in begun else 0]
        for step in steps:
            if step.action == row.action:
                return step
        raise InputError(f"{row.place}: {name!r} has no {row.action}")

    def _with_breaks(self, listed: Route, label: str) -> Route:
        """The route with the best timetable for its breaks, unless the sheet validly has others."""
        problem, vehicle = self.problem, self.problem.vehicles[listed.vehicle]
        work = [step for step in listed.steps if step.action not in PLACED]
        if not work or not (vehicle.breaks or vehicle.battery):
            return replace(listed, steps=work)
        best = best_timetable(problem, replace(listed, steps=work))
        if best is None:
            return with_due_breaks(problem, listed)
        if any(rest.repeats or rest.interrupts for rest in vehicle.breaks):
            return best
        if _outline(best) == _outline(listed):
            return best
        if not tour_of(problem, listed)[1]:
            return listed
        placed = ["breaks"] * bool(vehicle.breaks) + ["charges"] * bool(vehicle.battery)
        self.doubts.append(
            f"the {' and '.join(placed)} of tour {label} were placed anew, so that they fit"
        )
        return best


def _outline(route: Route) -> list[tuple[str, int]]:
    """Return a route's actions, with the station of each charge."""
    return [(step.action, step.index * (step.action == "charge")) for step in route.steps]


def best_timetable(problem: Problem, route: Route) -> Route | None:
    """The search's own placing of breaks, or None if the route breaks a rule with any."""
    from tdvrp.day.pricing import Pricer

    driver = Driver(problem, problem.vehicles[route.vehicle])
    served = [step for step in route.steps if step.action != "reload"]
    if len(set(served)) < len(served) or any(route_faults(driver, driver.visits(route.steps))):
        return None  # the kernels trust that a route is well formed
    best = Pricer(problem, route.vehicle, {step.index for step in served}, served).route(
        route.steps
    )
    return best and replace(best, name=route.name)


def _is_ahead(rows: Sequence[Row], position: int) -> bool:
    """Whether a break is taken at the next stop's place, rather than at the last one's."""
    before = [row for row in rows[:position] if row.action not in ("break", "start")]
    after = [row for row in rows[position:] if row.action not in ("break", "end")]
    if not before or not after:
        return not before
    return before[-1].location != rows[position].location == after[0].location
