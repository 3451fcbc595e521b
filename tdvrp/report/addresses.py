"""The table of matched addresses, which users correct and then name under `travel.addresses`."""

from itertools import count
from pathlib import Path

from tdvrp.model.problem import Problem
from tdvrp.report.tables import write_csv
from tdvrp.roads.addresses.matches import AddressMatch

_ORDER = ("unknown", "ambiguous", "unsure", "kept", "exact")


def write_addresses(problem: Problem, path: Path) -> None:
    """Write the matches of the addresses that were looked up, if any, the doubtful ones first.

    A table that is there already may hold the user's corrections, so if it differs it is renamed.
    """
    from tdvrp.roads.road_map import road_map_of

    roads = road_map_of(problem)
    if not (matches := roads.source.matches if roads else ()):
        return
    before = path.read_bytes() if path.exists() else None
    rows = sorted(matches, key=lambda match: _ORDER.index(match.match))
    write_csv(path, AddressMatch._fields, rows, mark="\ufeff")
    if before is not None and before != path.read_bytes():
        names = (path.with_name(f"{path.stem}-{k}{path.suffix}") for k in count(1))
        next(name for name in names if not name.exists()).write_bytes(before)
