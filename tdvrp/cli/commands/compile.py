"""`tdvrp compile`: fills the cache with kernels, so that no later run has to wait for them.

The engine's kernels declare their types, and are simply all compiled. Those of maps are compiled
for the types that they are called with, so a day is planned on a map of a few streets.
"""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import tdvrp
from tdvrp.cli.commands import quote, solve
from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.messages import say
from tdvrp.files import cache_folder, write_text
from tdvrp.kernels.compiler.link import compile_ahead, link_all
from tdvrp.option import option

USAGE = """
usage: tdvrp compile

Compiles the kernels on all cores into TDVRP_CACHE, by default ~/.cache/tdvrp. A first run does
that for what it needs; this does it ahead, for an image or a shared server.
"""
_STREETS = range(4)
_ONCE = "iterations=10", "workers=1"


@dataclass
class Options:
    maps: bool = option("whether to compile the kernels for maps too", True)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE)
    import_kernels()
    if options.maps:
        say("Planning a day on a tiny map, which compiles what is not in the cache")
        compile_ahead()
        _plan_on_a_map(cache_folder() / "tiny_map")
    link_all()
    print(f"The kernels are in {cache_folder()}")
    return 0


def import_kernels() -> None:
    """Import each module of tdvrp that declares a linked kernel."""
    package = Path(tdvrp.__file__).parent
    for file in sorted(package.rglob("*.py")):
        if b"\n@linked\n" in file.read_bytes().replace(b"\r", b""):
            import_module(".".join(file.relative_to(package.parent).with_suffix("").parts))


def _plan_on_a_map(folder: Path) -> None:
    """Plan twice, since a prepared map that is opened again has other types than a new one."""
    write_text(folder / "streets.osm", _streets())
    places = [{"id": f"at{k}", "lat": k / 1000, "lon": 10.0005} for k in _STREETS]
    problem = {
        "travel": {"map": "streets.osm"},
        "locations": places,
        "vehicles": [{"id": "van", "start": "at0", "end": "at0", "shift": "08:00-18:00"}],
        "items": [{"id": place["id"], "delivery": place["id"]} for place in places[1:]],
    }
    day = str(folder / "day.json")
    write_text(Path(day), json.dumps(problem))
    quiet = io.StringIO()
    with TemporaryDirectory() as plan, redirect_stdout(quiet), redirect_stderr(quiet):
        solve.main([day, *_ONCE, f"out={plan}"])
        solve.main([day, *_ONCE, f"out={plan}", "shrink=0.01"])
        quote.main([day, plan, "order=new", "delivery=0.001,10.0025", "windows=09:00-12:00"])


def _streets() -> str:
    """Return a grid of streets on the equator, as XML that no run has prepared before."""
    lines = [
        f'<node id="{10 * row + column + 1}" lat="{row / 1000}" lon="{10 + column / 1000}"/>'
        for row, column in product(_STREETS, _STREETS)
    ]
    for way, (street, (across, along)) in enumerate(product(_STREETS, [(10, 1), (1, 10)]), 1):
        nodes = "".join(f'<nd ref="{across * street + along * k + 1}"/>' for k in _STREETS)
        lines.append(f'<way id="{way}">{nodes}<tag k="highway" v="residential"/></way>')
    return "\n".join([f'<osm version="0.6" generator="{uuid4()}">', *lines, "</osm>"])
