"""The routes in a firm's own sheet, with the vehicles, breaks and starts that suit them best.

So a plan in use is judged at its best, and a saving against it is not overstated.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from math import isfinite
from pathlib import Path

import numpy as np

from tdvrp.checker.tours import tour_of
from tdvrp.errors import InputError
from tdvrp.formats.plans.own_sheet_rows import SheetRow, read_sheet_tours
from tdvrp.formats.plans.stops_table.routes import RouteReader
from tdvrp.formats.plans.stops_table.rows import Row
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.wording import listing
from tdvrp.warning import warn

_FAULT = 1e12  # in choosing vehicles, a broken rule weighs more than any cost
_BLANK = Row(*[""] * len(Row._fields))


def read_own_sheet(
    problem: Problem, path: Path, columns: Mapping[str, str] | None = None, earlier: bool = False
) -> dict[str, Route]:
    """Return the routes by the sheet's names for them.

    `columns` gives headings by role. An `earlier` plan may name items that the problem lacks.
    """
    if (problem.days or 1) > 1:
        cause = "a plan of several days needs the columns of a stops.csv, with day and visit"
        raise InputError(f"{path}: {cause}")
    reader = RouteReader(problem, earlier)
    tours = read_sheet_tours(path, reader.item_names, columns or {})
    if not tours:
        raise InputError(f"{path}: no row has both a tour and an item")
    tours = _without_unreachable(reader, tours, path)
    options = {name: _options(reader, rows) for name, rows in tours.items()}
    reader.doubts.clear()  # they are about breaks, which such a sheet does not state
    reader.warn(path)
    options = {name: routes for name, routes in options.items() if routes[0].steps}
    return dict(zip(options, _assigned(problem, list(options.values())), strict=True))


def _without_unreachable(
    reader: RouteReader, tours: Mapping[str, Sequence[SheetRow]], path: Path
) -> dict[str, list[SheetRow]]:
    """Leave out the items that no plan can serve: the legs to them have no time and no length."""
    find, unreachable = reader.item_names.find, reader.problem.unreachable
    named = {find(row.item) for rows in tours.values() for row in rows}
    if lost := [name for name in unreachable if name in named]:
        warn(f"{path}: no plan can serve {listing(lost)}, so those rows are left out")
    kept = {
        name: [row for row in rows if find(row.item) not in unreachable]
        for name, rows in tours.items()
    }
    return {name: rows for name, rows in kept.items() if rows}


def _options(reader: RouteReader, rows: Sequence[SheetRow]) -> list[Route]:
    """Return the route of the vehicle that the rows name, or else one for each type of vehicle."""
    steps, vehicles = list(_steps(reader, rows)), reader.problem.vehicles
    cells = (*(row.vehicle for row in rows), rows[0].tour)
    named = (cell for cell in cells if not cell.isdecimal() or cell == rows[0].vehicle)
    if vehicle := next(filter(None, map(reader.vehicle_names.find, named)), None):
        index = reader.vehicles[vehicle]
        return [reader.route_for(index, vehicle if vehicle in vehicles[index].ids else None, steps)]
    routes = []
    for index in range(len(vehicles)):
        with suppress(InputError):  # this type cannot reload
            routes.append(reader.route_for(index, None, steps))
    return routes or [reader.route_for(0, None, steps)]


def _steps(reader: RouteReader, rows: Sequence[SheetRow]) -> Iterator[Row]:
    """Yield the rows as `stops.csv` has them. A depot or a new trip between orders is a reload."""
    problem, find = reader.problem, reader.item_names.find
    starts = {each.start for each in problem.vehicles if each.start >= 0}
    depots = {problem.locations[place].id.casefold() for place in starts if problem.locations}
    visits = Counter(find(row.item) for row in rows)
    _refuse_repeated_turns(reader, rows)
    trips = groupby(
        rows, lambda row: (not find(row.item) and row.item.casefold() in depots, row.trip)
    )
    for number, trip in enumerate(list(each) for (is_depot, _), each in trips if not is_depot):
        if number:
            yield _BLANK._replace(place=trip[0].place, tour=trip[0].tour, action="reload")
        for row in trip:
            item = problem.items[reader.items[name]] if (name := find(row.item)) else None
            if item and None not in (item.pickup, item.delivery) and visits[name] < 2:
                raise InputError(
                    f"{row.place}: {name} needs a row for its pickup, and one to deliver"
                )
            cells = {"tour": row.tour, "item": row.item, "action": row.action.lower()}
            yield _BLANK._replace(place=row.place, **cells)


def _refuse_repeated_turns(reader: RouteReader, rows: Sequence[SheetRow]) -> None:
    """Refuse one number for stops at different places: two trips would be shuffled into one."""
    places: dict[tuple[str, str], set[int | None]] = {}
    for row in rows:
        if row.stop.isdecimal() and (name := reader.item_names.find(row.item)):
            item = reader.problem.items[reader.items[name]]
            own = {item.pickup, item.delivery} - {None}
            if not places.setdefault((row.trip, row.stop), own) & own:
                raise InputError(
                    f"{row.place}: tour {row.tour} has two stops with the number {row.stop}; "
                    "number them through, or add a column Trip"
                )


def _assigned(problem: Problem, options: Sequence[Sequence[Route]]) -> list[Route]:
    """Choose an option for each tour within the fleet: by broken rules first, and then by cost."""
    if all(len(routes) == 1 for routes in options):
        return [routes[0] for routes in options]
    from scipy.optimize import linear_sum_assignment

    tours = len(options)
    prices = np.full((tours, len(problem.vehicles), tours), np.inf)
    for own, routes in zip(prices, options, strict=True):
        for route in routes:
            tour, faults = tour_of(problem, replace(route, start=None))
            own[route.vehicle] = _FAULT * len(faults) + (
                tour.cost if isfinite(tour.cost) else _FAULT
            )
    for index, vehicle in enumerate(problem.vehicles):
        prices[:, index, tours if vehicle.count is None else vehicle.count :] += _FAULT
    chosen = linear_sum_assignment(prices.reshape(tours, -1))[1] // tours
    return [
        next(route for route in routes if route.vehicle == index)
        for routes, index in zip(options, chosen, strict=True)
    ]
