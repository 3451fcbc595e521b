"""`tdvrp matrix`: the arrival time functions between addresses on a map, for other solvers."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.config.map_options import MapOptions
from tdvrp.cli.terminal.display import Display
from tdvrp.cli.terminal.loading import telling
from tdvrp.cli.terminal.messages import count, listing
from tdvrp.errors import InputError
from tdvrp.model.problem import Location
from tdvrp.model.travel.matrices import Travel
from tdvrp.option import option
from tdvrp.warning import warn

USAGE = """
usage: tdvrp matrix (FILE | map=FILE locations=TABLE) out=FILE [key=value ...]

Writes the arrival time functions between all locations of a problem with a map, or of a table.
The name of `out` chooses the format: NAME.npz is tdvrp's, and NAME.atf.json.gz is MAMUT's.

  tdvrp matrix city/problem.yaml out=city.npz
  tdvrp matrix map=city.osm.pbf locations=places.csv span=07:00-19:00 out=city.atf.json.gz
"""

Tell = Callable[[str], None]


@dataclass
class Options(MapOptions):
    out: Path = option("NAME.npz, NAME.atf.json or NAME.atf.json.gz")
    instance: Path | None = option("a problem file with a map; its shifts give the span", None)
    map: Path | None = option("an OpenStreetMap file, in place of a problem file", None)
    locations: Path | None = option("a CSV or Excel table with id, lat and lon", None)
    span: str | None = option("the departure times to cover (default: 00:00-24:00)", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["instance"])
    from tdvrp.formats.matrices.mamut_writer import SUFFIXES, write_mamut_arcs
    from tdvrp.formats.matrix_file import write_matrix

    mamut = options.out.name.endswith(SUFFIXES)
    if not mamut and options.out.suffix != ".npz":
        raise InputError(f"out={options.out}: expected a name that ends in .npz or {SUFFIXES[1]}")
    with Display() as display:
        if options.instance is not None:
            ids, travel = _of_problem(options.instance, options, telling(display))
        else:
            ids, travel = _of_table(options, telling(display))
        display.show(f"writing {options.out}")
        checksum = ""
        if mamut:
            checksum = f"; its atf_sha256 is {write_mamut_arcs(ids, travel, options.out)}"
        else:
            write_matrix(ids, travel, options.out)
    print(f"Wrote {options.out}, with {count(len(ids), 'location')}{checksum}")
    return 0


def _of_problem(path: Path, options: Options, tell: Tell) -> tuple[list[str], Travel]:
    from tdvrp.formats.detect import read_problem

    for key in (
        "map",
        "locations",
        "span",
        "speeds",
        "traffic",
        "traces",
        "trace_columns",
        "timezone",
    ):
        if getattr(options, key):
            raise InputError(f"{key}= does not go with a problem file, which says that itself")
    problem = read_problem(path, tell)
    if problem.roads is None:
        raise InputError(f"{path}: this problem has no map under 'travel'")
    vehicles = {vehicle.kind: vehicle for vehicle in problem.vehicles}
    kind = options.kind or (problem.vehicles[0].kind if len(vehicles) == 1 else None)
    if kind not in vehicles:
        raise InputError(f"{path}: choose one of its kinds: kind={' or kind='.join(vehicles)}")
    _warn_of_far(sorted(set(problem.unreachable.values())))
    return [location.id for location in problem.locations], problem.travel_of(vehicles[kind])


def _of_table(options: Options, tell: Tell) -> tuple[list[str], Travel]:
    import numpy as np

    from tdvrp.roads.notes import reporting_to
    from tdvrp.roads.prepare import point_of, snap_all, too_far
    from tdvrp.roads.prepared import Prepared

    if options.map is None or options.locations is None:
        raise InputError(f"give a problem file, or map= and locations=\n{USAGE.splitlines()[1]}")
    span, locations = _span(options.span or "00:00-24:00"), _locations(options.locations)
    source, kind = options.source(options.map)
    with reporting_to(tell):
        prepared = Prepared(source, kind, points=np.array([point_of(at) for at in locations]))
        addresses = snap_all(prepared, locations)
        travel = prepared.matrix(addresses, span)
    pairs = zip(locations, addresses, strict=True)
    _warn_of_far([too_far(at, address, source) for at, address in pairs if not address.sides])
    return [location.id for location in locations], travel


def _warn_of_far(reasons: list[str]) -> None:
    if reasons:
        message = f"these locations have no arcs:\n{listing(reasons)}"
        warn(message)


def _span(text: str) -> tuple[float, float]:
    from tdvrp.formats.problem_file.times.clock import DAY, parse_moment

    try:
        start, end = (parse_moment(part.strip()).seconds for part in text.split("-"))
    except ValueError:
        raise InputError(f"span={text}: expected two times, such as 07:00-19:00") from None
    return start, end if end > start else end + DAY * (1 + (start - end) // DAY)


def _locations(path: Path) -> list[Location]:
    from tdvrp.formats.problem_file import read_locations
    from tdvrp.model.validation.travel import MAX_LOCATIONS

    locations = read_locations(path)
    if not 2 <= len(locations) <= MAX_LOCATIONS:
        raise InputError(f"{path}: expected 2 to {MAX_LOCATIONS:,} locations")
    return locations
