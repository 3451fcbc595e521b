"""Solomon's text format, which Gehring and Homberger's instances use too."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.validation.travel import MAX_LOCATIONS
from tdvrp.warning import warn


def read_solomon(path: Path, text: str, rounding: Rounding) -> Problem:
    """Fewest tours, then least distance."""
    name, *rows = read.rows_of(text)
    rows = [row for row in rows if not row[1][0].upper().startswith(("VEHICLE", "NUMBER", "CUST"))]
    if not rows:
        raise InputError("the file ends before the number and the capacity of the vehicles")
    stops = stop_table(rows[1:], width=6)
    read.refuse_negative(stops[:, 2], rows[1:], "a demand")
    if not text.rstrip(" \t").endswith("\n"):
        _check_last_service(path, rows[2:])
    items = parts.deliveries(stops[:, 2], stops[:, 5], stops[:, 3:5])
    problem = fewest_tours(read.numbers(rows[0], 2), stops, items, rounding)
    return replace(problem, name=" ".join(name[1]), benchmark="solomon")


def stop_table(rows: Sequence[read.Row], width: int) -> Floats:
    """Rows that begin with x, y, demand, opening, closing and service time. The depot is first."""
    if not rows:
        raise InputError("the file ends before the depot's row")
    read.whole(len(rows), "the number of locations", 1, MAX_LOCATIONS)
    stops = read.table(rows, width, first=0)
    read.refuse_negative(stops[:, 3:6], rows, "a time")
    return stops


def fewest_tours(
    fleet: Sequence[float], stops: Floats, items: Sequence[Item], rounding: Rounding
) -> Problem:
    """The problem on a `stop_table`. `fleet` holds the vehicles' number and capacity."""
    vehicle = replace(
        parts.vehicle(read.whole(fleet[0], "the number of vehicles", least=1), fleet[1]),
        shift=parts.window_at(0, stops[0, 3:5].tolist()),
    )
    return replace(in_the_plane(stops[:, :2], vehicle, items, rounding), tours_first=True)


def in_the_plane(
    points: Floats, vehicle: Vehicle, items: Sequence[Item], rounding: Rounding
) -> Problem:
    """The problem in which a leg takes as long as its straight line."""
    distances = parts.euclidean(points, rounding.apply)
    return Problem(
        Travel(times=distances, distances=distances),
        [vehicle],
        items,
        parts.plane_locations(points),
        hour=parts.UNKNOWN_UNIT,
        tolerance=parts.ROUNDING_ERROR,
        rounding=rounding.name,
    )


def _check_last_service(path: Path, customers: Sequence[read.Row]) -> None:
    """Refuse, or warn of, a last service time that may lack digits. Usually all are the same."""
    *others, last = [words[-1] for _, words in customers] or [""]
    longer = {other for other in others if other != last and other.startswith(last)}
    if longer and len(set(others)) == 1:
        cause = f"the file seems cut short, as its last service time is {last} and not {others[0]}"
        raise InputError(
            f"line {customers[-1][0]}: {cause}. If it is whole, end it with a new line"
        )
    if last not in others:
        warn(f"{path}: the last line may be cut short")
