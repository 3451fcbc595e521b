"""`tdvrp generate`: the city benchmark of Blauth et al. (2024), on any map."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.config.map_options import MapOptions
from tdvrp.cli.terminal.display import Display
from tdvrp.cli.terminal.loading import telling
from tdvrp.cli.terminal.messages import count
from tdvrp.errors import InputError
from tdvrp.option import option

USAGE = """
usage: tdvrp generate map=FILE out=DIR [key=value ...]

Draws customers from a map's shops, with the windows and costs of the BonnTour paper, and writes
DIR/problem.yaml. Every item can be served, and the same seed gives the same problem.

  tdvrp generate map=city.osm.pbf customers=500 seed=0 out=city
  tdvrp generate map=city.osm.pbf pickups=shops speeds=movement.csv out=city
"""


@dataclass
class Options(MapOptions):
    map: Path = option("an OpenStreetMap file: .osm.pbf or .osm")
    out: Path = option("the folder for problem.yaml")
    customers: int = option("the number of customers, each with one item", 500)
    seed: int = option("the seed of all random choices", 0)
    pickups: Literal["depot", "shops"] = option(
        "depot: all items come from there; shops: 80% come from a shop, and 20% go to one", "depot"
    )
    depot: tuple[float, ...] = option("LAT,LON (default: in the middle of the shops)", ())


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["map"])
    from tdvrp.formats.city_file import write_city
    from tdvrp.roads.generator import Generator
    from tdvrp.roads.notes import reporting_to
    from tdvrp.roads.prepared import Prepared

    _validate(options)
    source, kind = options.source(options.map)
    depot = (options.depot[0], options.depot[1]) if options.depot else None
    with Display() as display, reporting_to(telling(display)):
        generator = Generator(Prepared(source, kind), options.seed)
        city = generator.draw(options.customers, options.pickups == "shops", depot)
    parts = [options.map.name.split(".")[0], options.customers, options.pickups, options.seed]
    path = options.out / "problem.yaml"
    write_city(city, source, kind, "-".join(map(str, parts)), path)
    print(f"Wrote {path}, with {count(len(city.orders), 'item')}")
    return 0


def _validate(options: Options) -> None:
    from tdvrp.model.validation.travel import MAX_COMPUTED_LOCATIONS as LOCATIONS

    most = LOCATIONS - 1 if options.pickups == "depot" else int((LOCATIONS - 2) / 1.05)
    if not 1 <= options.customers <= most:
        raise InputError(f"customers={options.customers}: expected 1 to {most:,}")
    if options.seed < 0:
        raise InputError(f"seed={options.seed}: expected at least 0")
    depot = options.depot
    if depot and not (len(depot) == 2 and abs(depot[0]) <= 90 and abs(depot[1]) <= 180):
        raise InputError("depot: expected LAT,LON in degrees, such as depot=43.73,7.42")
